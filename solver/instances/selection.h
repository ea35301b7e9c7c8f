/* Axiom selection (SInE; Hoder and Voronkov). A goal needs a handful of its hundreds of axioms, and
 * the others only make terms.
 *
 * An axiom is taken to be about its rarest symbols. Starting from the goal, each round admits the
 * axioms that are about a symbol met so far. Nothing marks the goal, so it is guessed. */
#pragma once

#include "core/term.h"

enum { SELECTION_COUNT = 5 };

/* The conjunction of some of the formula's conjuncts, for each `number` in another way. 0 if that
 * would leave out too few to matter. */
Term select_axioms(Context *context, Term formula, size_t number);
