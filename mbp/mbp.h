/* MBP-QEL: model-based projection over arithmetic, datatypes, arrays and functions, from "Fast
 * Approximations of Quantifier Elimination". It is the game's only way to remove variables. */
#pragma once

#include "core/model.h"

typedef struct {
  const Map *own; /* the bound variables to remove */
  const Map
      *names;     /* optional: value -> a term with it, for a variable that must be instantiated */
  Map *witnesses; /* optional: gets a term for each variable that matters */
  bool is_algebraic; /* the literals are polynomial, over the reals; then there are no witnesses */
} ProjectionSettings;

/* `literals` hold in the model. Appends to `cube` literals without the variables that hold in the
 * model and imply that `literals` have a solution. The model may gain fresh variables.
 *
 * Returns true if that cube is one of finitely many for these literals. It is not when a variable
 * sits where no rule can remove it, such as under a function, and was replaced by a term. */
bool project(Model *model, const ProjectionSettings *settings, const Terms *literals, Terms *cube);
