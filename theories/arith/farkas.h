/* From a stuck row of the tableau to conflicts.
 *
 * The bounds that block the row, each times a weight, add up to a false inequality (Farkas' lemma).
 * Added up from the oldest leaves to the youngest, the partial sums are what the early steps of a
 * program say of the later ones:
 *
 *     x0 <= 0,  x1 <= x0 + 1   give   x1 <= 1;     with  x2 <= x1 + 1  that gives  x2 <= 2;  ...
 *
 * Those that are short and frequent get atoms of their own, as lemmas.h explains. */
#pragma once

#include "theories/arith/atoms.h"
#include "theories/arith/differences.h"

/* After the tableau has answered VERDICT_UNSAT. Appends the asserted literals to blame. */
void refute_stuck_row(Atoms *atoms, Lemmas *lemmas, Terms *blamed);
/* The same for the negative cycle of a graph, whose edges have the sides of their bounds. */
void refute_cycle(Atoms *atoms, const Differences *graph, Lemmas *lemmas);
