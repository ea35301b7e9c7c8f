/* Optimising within one assignment: the simplex, on the inequalities that a model satisfies a
 * formula with. */
#pragma once

#include "core/model.h"

/* Moves the real constants to where the objective is greatest under those inequalities. False, with
 * the model as it was, if there is no such point, or the formula does not hold there. The formula
 * is linear arithmetic without quantifiers. */
bool move_to_best_vertex(Model *model, Term formula, Term objective);
