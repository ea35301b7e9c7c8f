/* A small implicant: literals, true in a model, that together imply a formula. */
#pragma once

#include "core/model.h"

/* Appends one to `literals`; the formula must hold in the model. Of each disjunction it takes the
 * cheapest true part: quantifiers cost most, then atoms with the variables in `own`, then
 * the others, the less the further out their variables are bound. */
void implicant(Model *model, Term formula, const Map *own, Terms *literals);
