/* What equations over the integers say of divisibility [Griggio 2012].
 *
 * The equations are solved over the integers, with new parameters where no coefficient is 1. Put in
 * terms of the solution, a bounded sum may turn out to be a constant plus a multiple of some
 * number, and then its bounds move inwards to the nearest such values. */
#pragma once

#include "theories/arith/atoms.h"

/* True if that leaves the tableau without a solution; `core` then has the literals to blame. The
 * bounds are as before when it returns, but the values may have moved. */
bool refute_by_divisibility(Atoms *atoms, Terms *core);
