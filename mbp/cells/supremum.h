/* The least upper bound of a set of reals that polynomials describe. */
#pragma once

#include "core/model.h"

/* The cube has a solution, and no variable but this one. Returns an algebraic number, or 0 if there
 * is no bound. The model is scratch. */
Term cube_supremum(Model *model, Term cube, Term variable, bool *is_attained);
