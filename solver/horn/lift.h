/* Turns a derivation in a reduced system into one in the original, and checks derivations. */
#pragma once

#include "solver/horn/reduce.h"

/* Appends to `lifted`. False if the budget is spent, or the engine gives up. */
bool lift_derivation(const Reduction *reduction, const Derivation *derivation, Derivation *lifted);
/* The general solver: whether it shows that a formula has no model. */
typedef bool Refuter(Context *context, Term formula);
/* Whether it ends in the goal, and each inference is an instance of its clause whatever SMT-LIB
 * leaves unspecified: selectors on the wrong constructor, and division by zero. */
bool derivation_is_valid(const HornSystem *system, const Derivation *derivation, Refuter *refutes);
/* That `clause` makes the inference at `place` again in this round of the leap at `leap`; 0 if its
 * facts do not move in a line, or it rests on what the rounds do not renew. */
Term leap_instance(Context *context, const Derivation *derivation, size_t leap, size_t place,
                   const Clause *clause, Term round);
/* That `round` is one of the leap's. */
Term leap_range(Context *context, const Inference *leap, Term round);
