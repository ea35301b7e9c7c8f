/* Removes the constants that a conjunction defines for its own use.
 *
 *     (or (and (= t (+ x 1)) (= y t)) ...)    becomes    (or (= y (+ x 1)) ...)
 *
 * if `t` stands nowhere else and the conjunction only helps the formula by being true. Generated
 * input is full of such names, and they hide that two branches say the same of x and y. The whole
 * formula is a conjunction too, so this also solves the equations at the top. */
#pragma once

#include "core/model.h"
#include "solver/schedule/transform.h"

/* The result is what `formula` says once the removed variables are bound by `exists`. They are not
 * among `frozen`. Each is appended to `definitions`, and then a term for it over the others. */
Term eliminate_locals(Context *context, Term formula, const Map *frozen, Terms *definitions);
/* Turns a model of the result into one of the input. */
void locals_extend_model(const Terms *definitions, Model *model);
/* It always applies, and keeps the assumptions. */
/* The same, for a transform whose state is the definitions. */
void locals_restore_model(void *state, Model *model);
extern const Transform local_elimination;
