/* Moves a point away from the faces of its cube.
 *
 * The simplex ends on a vertex, and each lesson cuts off little more than that vertex; its numbers
 * also grow from move to move. A simple point in the middle avoids both. For integers it does not
 * pay. */
#pragma once

#include "core/model.h"

/* Changes the real variables, and the real fields of the others, so that `literals` and `lessons`,
 * which are clauses over literals, still hold. */
void centre_point(Model *model, const Terms *variables, const Terms *literals,
                  const Terms *lessons);
