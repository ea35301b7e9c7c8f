/* The part of evaluation that meets irrational numbers. A model uses it only where one is involved.
 */
#pragma once

#include "core/model.h"

/* Whether an operand of this numeric term or atom may be irrational. */
bool has_irrational_operand(Model *model, Term term);
/* Of the left side less the right, in an inequality or an equation. */
int irrational_sign(Model *model, Term atom);
/* Of a sum, product, quotient or floor. */
Term irrational_value(Model *model, Term term);
bool root_bound_holds(Model *model, Term atom);
/* The model's value for a leaf of a polynomial, with the sort Real. */
Term model_coordinate(Model *model, Term leaf);
