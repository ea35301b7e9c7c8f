/* Model-based projection for linear integer and real arithmetic, mixed too. */
#pragma once

#include "core/model.h"

/* `literals` are inequalities, equations and disequations that hold in the model; the `own`
 * variables occur in them only as leaves or under floors. Appends to `cube` literals without
 * those variables that hold in the model and imply that the literals have a solution.
 *
 * If `witnesses` is given, it gets such a solution: for each variable that matters, a term over the
 * other leaves. */
void project_arithmetic(Model *model, const Map *own, const Terms *literals, Terms *cube,
                        Map *witnesses);
