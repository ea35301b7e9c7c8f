/* Cubes over the parameters of a predicate: how they are made from a model, and compared. */
#pragma once

#include "solver/horn/system.h"

/* Appends a cube over the parameters of the call's predicate, by model-based projection. It holds
 * of the call's value in the model, and each of its points extends to a solution of `formula`. */
void project_onto_call(const HornSystem *system, Model *model, Term formula, Term call,
                       Terms *cube);
/* Rewrites a cube so that each literal says as little as possible: an equation between numbers
 * becomes two bounds, and one with a constructor speaks of each field. */
void cube_split(Context *context, Terms *cube);
/* Whether the literals are bounds on one sum, from the same side; or are the same. */
bool literals_are_parallel(const Context *context, Term first, Term second);
/* By their form alone. */
bool literal_implies(const Context *context, Term first, Term second);
bool cube_implies(const Context *context, const Terms *first, const Terms *second);
/* Drops each literal that another implies. */
void cube_tidy(const Context *context, Terms *cube);
