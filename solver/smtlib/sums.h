/* Sums that are still being built.
 *
 * Terms store sums flat, so a chain that adds one variable at each of n steps would cost n^2. Hence
 * a sum over a wide one stays *open*, as a list of its summands, for as long as it only enters
 * further sums, `let`s and definitions without parameters. Whatever else uses it closes it first.
 */
#pragma once

#include "core/linear.h"

/* first + sign * (the others), or sign * first if there are no others. All are of one sort. */
Term sum_open(Context *context, const Terms *summands, int sign);
static inline bool sum_is_open(const Context *context, Term term) {
  return term_kind(context, term) == OP_OPEN_SUM;
}
/* Any other term is returned as it is. */
Term sum_close(Context *context, Term term);
