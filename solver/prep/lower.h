/* Brings one level of a formula into the form that a search takes. Neither function looks inside
 * the quantifiers that it leaves.
 *
 * Both may add variables, which the player must own: the result has a solution in them just when
 * the input holds. They have `flags`, and are appended to `fresh`. */
#pragma once

#include "core/rewrite.h"

/* For solver/engine/search.h: no `ite` and no equation between numbers is left. The
 * result means nothing if the budget is over. */
Term lower_arithmetic(Context *context, Term formula, unsigned flags, Terms *fresh);
/* For solver/engine/ground.h: every quantifier left is a `forall` in the Boolean skeleton. */
Term lower_quantifiers(Context *context, Term formula, unsigned flags, Terms *fresh);
