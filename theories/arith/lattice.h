/* Integer points in a polyhedron, bounded or not: a decision procedure.
 *
 * It tries rounding and the unit cube test (Bromberger and Weidenbach). A polyhedron that fails the
 * test is thin in some direction, which LLL finds as in Lenstra's algorithm: each bounded row is
 * weighted by the inverse of its width, and the few slices along the last vector of the reduced
 * basis are solved in one dimension less. */
#pragma once

#include "theories/arith/simplex.h"

/* `point` is where to start, and the solution on VERDICT_SAT. It must be integral. */
Verdict lattice_solve(Context *context, const Polyhedron *polyhedron, fmpq *point);
/* The same when only the coordinates marked in `integer` must be integers. */
Verdict lattice_solve_mixed(Context *context, const Polyhedron *polyhedron, const bool *integer,
                            fmpq *point);
