/* A term for each projected variable, such that the cube implies the literals at those terms. */
#pragma once

#include "mbp/rules/projection.h"

/* After extraction. `solved` has the terms that arithmetic and pinning have found. */
void find_witnesses(Projection *projection, const Map *own, const Map *solved, Map *witnesses);

/* A term for the variable that meets all the disequations, if its sort has more values than those
 * are many, and each rules out at most one; or, for an array under stores, one background. */
Term avoiding_witness(Context *context, Term variable, const Terms *disequations);
