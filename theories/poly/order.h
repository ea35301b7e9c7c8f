/* The order of the variables, on which the cost of a decomposition depends more than on anything
 * else. No rule is best, so there are variants. */
#pragma once

#include "core/polynomial.h"

/* Sorts the leaves of the atoms: first those that are `fixed`, and within each group the hardest
 * first, so that they are projected last. Variant 0 is Brown's rule. */
void order_leaves(Context *context, const Terms *atoms, const Map *fixed, int variant,
                  Terms *leaves);
