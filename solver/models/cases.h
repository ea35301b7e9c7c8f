/* Reads an axiom as one case of a function's definition:
 *
 *     forall k.  k < n  =>  f(1, k + 5) = g(k)
 *
 * says that f(x, y) = g(y - 5) where x = 1 and y - 5 < n. */
#pragma once

#include "core/rewrite.h"

/* For all values of the head's arguments, which are distinct variables: guard => head = value. The
 * guard and the value have no other variable, no quantifier, and not the head's function. */
typedef struct {
  Term head, guard, value;
} Case;

/* Appends formulas whose conjunction is this one; an axiom with several claims gives one for each.
 */
void split_axioms(Context *context, Term formula, Terms *axioms);
/* One that is equivalent to the axiom, or all zero. */
Case read_case(Context *context, Term axiom);
