/* Simplifies arithmetic `ite`s, which the search would otherwise split on one by one.
 *
 *     ite(c, a, a - 256)            becomes   a + 256 * ite(c, 0, -1)    so that divisibility shows
 *     ite(c, 1, ite(d, 2, 3)) = 2   becomes   not c and d                with no arithmetic left
 *
 * And in a sum that counts formulas, several that exclude each other count as their disjunction. */
#pragma once

#include "core/rewrite.h"

/* An equivalent formula. It must have no quantifier. */
Term simplify_choices(Context *context, Term formula);
