/* A small implicant: literals, true in a model, that together imply a formula. */
#pragma once

#include "core/model.h"

/* Appends one to `literals`; the formula must hold in the model. Of each disjunction it takes the
 * cheapest true part: selectors on the wrong constructor cost most, then quantifiers, then atoms
 * with the variables in `own`, then the others, the less the further out their variables are bound.
 */
void implicant(Model *model, Term formula, const Map *own, Terms *literals);
/* Appends a tester for each selector that meets a bound variable in the model's reading of `term`.
 * Returns false if one of them meets another constructor there, whose tester is then left out.
 * `seen` remembers results from call to call; `testers` may be NULL. */
bool selector_guards(Model *model, Term term, Map *seen, Terms *testers);
