/* Inlines the assertions that merely define a function: forall x. f(x) = t, with no f in t. */
#pragma once

#include "core/model.h"

/* Returns an equisatisfiable formula. Each definition adds its application and its body to
 * `macros`. */
Term inline_macros(Context *context, Term formula, Terms *macros);
/* Turns a model of the result into one of the input. */
void macros_extend_model(const Terms *macros, Model *model);
