/* Variable elimination by sufficient ground terms (see term_sets.h): a universal variable whose set
 * is finite is replaced by a conjunction over that set. */
#pragma once

#include "core/model.h"
#include "solver/prep/term_sets.h"

/* Returns an equisatisfiable formula. If that is not `formula`, `*sets` is what `lift_model` needs,
 * and the caller's to destroy. */
Term instantiate_ground_terms(Context *context, Term formula, TermSets **sets);
/* Turns a model of the result into one of the input. */
void lift_model(TermSets *sets, Model *model);
