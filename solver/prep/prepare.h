/* The preprocessing that most methods share. */
#pragma once

#include "solver/schedule/transform.h"

/* Rewrites the problem into one that is equisatisfiable, for any values of its assumptions. */
Chain prepare(Problem *problem);
/* Whether some quantifier is beyond projection: a bound variable is an argument, an index or an
 * element of a declared sort. */
bool needs_instances(Context *context, Term formula);
bool quantifies_elements(Context *context, Term formula);
