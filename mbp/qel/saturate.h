/* T-QEL's completion: merging the classes of a deep egraph that a theory proves equal.
 * Each function returns false if it finds the egraph inconsistent. */
#pragma once

#include "mbp/qel/qel.h"
#include "theories/egraph/egraph.h"

/* Runs the theories that the settings ask for, until none has more to say or the fuel is gone. */
bool saturate_theories(Egraph *egraph, const QelSettings *settings);
/* Where a sum shares its class, solves that equation for the `own` variables in the sum. */
bool solve_linear_classes(Egraph *egraph, const Map *own);
