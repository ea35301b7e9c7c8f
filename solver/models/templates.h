/* Infinite models: functions and arrays as piecewise linear terms.
 *
 * An array that is only read becomes a function. Guarded definitions are joined into an `ite`,
 * which loses no model. What still stands under a quantifier gets a template whose slopes, offsets
 * and bounds are new constants, for the game to find. */
#pragma once

#include "core/model.h"
#include "solver/schedule/transform.h"

enum { TEMPLATE_COUNT = 11 };

/* Each variant is a template, from the simplest up; the first has none. */
extern const Transform template_fitting;
/* Rewrites reads of the model's infinite arrays, and calls of its recursive functions. 0 if one of
 * them stands where that cannot be done. */
Term symbolic_resolve(Model *model, Term term);
