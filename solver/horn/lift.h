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
