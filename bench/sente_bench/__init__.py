"""Competition-style benchmarking and regression testing for SMT-LIB solvers."""
