/* Large constants seen as unknowns.
 *
 * A loop that runs to 4,096 tempts an engine to count, where one that runs to n does not. So each
 * predicate gets one more argument for each scale, and a constant near a small multiple of a scale
 * is written over that argument. The view sets it to the scale again. */
#pragma once

#include "solver/horn/abstraction.h"

/* False if this variant does not apply. */
bool abstract_constants(Abstraction *abstraction, HornSystem *system, int variant);
