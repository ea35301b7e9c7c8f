/* Axiom selection (SInE; Hoder and Voronkov). A goal needs a handful of its hundreds of axioms, and
 * the others only make terms.
 *
 * An axiom is taken to be about its rarest symbols. Starting from the goal, each round admits the
 * axioms that are about a symbol met so far. Nothing marks the goal, so it is guessed. */
#pragma once

#include "core/term.h"
#include "solver/schedule/transform.h"

enum { SELECTION_COUNT = 5 };
/* Each variant keeps other conjuncts. It does not apply if it would leave out too few to matter. */
extern const Transform axiom_selection;
