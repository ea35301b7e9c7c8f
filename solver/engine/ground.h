/* The ground solver: quantifier-free formulas over all the theories, by lemmas on demand.
 *
 * The theories see only the literals that justify the formulas in each SAT model. A quantifier may
 * stand as an atom, and is then just a Boolean variable. */
#pragma once

#include "core/model.h"
#include "theories/egraph/egraph.h"

typedef struct Ground Ground;

/* If `closed` is given, uninterpreted sorts have exactly its elements. */
Ground *ground_create(Context *context, const Model *closed);
void ground_destroy(Ground *ground);
void ground_assert(Ground *ground, Term formula);
/* VERDICT_SAT overwrites `model`. VERDICT_UNSAT appends the assumptions to blame to `core`. */
Verdict ground_solve(Ground *ground, Model *model, const Terms *assumptions, Terms *core);
/* After VERDICT_SAT: the terms that mattered, in the classes of the model. */
const Egraph *ground_egraph(const Ground *ground);
