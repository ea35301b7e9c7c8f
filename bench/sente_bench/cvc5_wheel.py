"""A command line for cvc5's wheel on PyPI, which has a parser but no program.

usage: python3 cvc5_wheel.py [--OPTION[=VALUE]...] FILE
"""

import sys

import cvc5


def main(options: list[str], file: str) -> None:
    solver = cvc5.Solver(cvc5.TermManager())
    for option in options:
        name, _, value = option.removeprefix("--").partition("=")
        solver.setOption(name, value or "true")
    parser = cvc5.InputParser(solver)
    parser.setFileInput(cvc5.InputLanguage.SMT_LIB_2_6, file)
    while not (command := parser.nextCommand()).isNull():
        reply = command.invoke(solver, parser.getSymbolManager())
        print("unknown\n" if reply.startswith("unknown (") else reply, end="", flush=True)


if __name__ == "__main__":
    if sys.argv[-1] == "--version":
        print("cvc5", cvc5.__version__)
    else:
        main(sys.argv[1:-1], sys.argv[-1])
