/* Model-based projection for polynomials over the reals. A variable goes by virtual substitution
 * while a root of degree 1 or 2 will do, and the rest by the model's cylindrical cell. Either has
 * finitely many outcomes. It needs `algebra_start`. */
#pragma once

#include "core/model.h"

/* `literals` are atoms of theories/poly/covering.h, or Boolean variables, and hold in the model.
 * The own variables are real. Appends to `cube` literals without them that hold in the model, and
 * imply that `literals` have a solution. */
void project_polynomials(Model *model, const Map *own, const Terms *literals, Terms *cube);
