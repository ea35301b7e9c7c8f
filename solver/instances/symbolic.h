/* Infinite models: functions and arrays as piecewise linear terms.
 *
 * An array that is only read becomes a function. Guarded definitions are joined into an `ite`,
 * which loses no model. What still stands under a quantifier gets a template whose slopes, offsets
 * and bounds are new constants, for the game to find. */
#pragma once

#include "core/model.h"

typedef struct {
  Term formula; /* each of its models gives one of the input; 0 if there is nothing to try */
  Terms macros; /* as in prep/macros.h */
  Terms arrays; /* pairs of an array and its function */
} Symbolic;

enum { TEMPLATE_COUNT = 11 };

/* The templates go from the simplest up, and number 0 is none. */
Symbolic symbolic_create(Context *context, Term formula, int number);
void symbolic_release(Symbolic *symbolic);
void symbolic_extend_model(const Symbolic *symbolic, Model *model);
/* Rewrites reads of the model's infinite arrays, and calls of its recursive functions. 0 if one of
 * them stands where that cannot be done. */
Term symbolic_resolve(Model *model, Term term);
