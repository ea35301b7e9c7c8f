/* Reads of a few stores on a constant array become choices, in which no array is left:
 *
 *     select(store(constant 0, i, v), j)    becomes    ite(i = j, v, 0) */
#pragma once

#include "solver/schedule/transform.h"

/* It applies only if there is such a read under a quantifier. */
extern const Transform constant_read_expansion;
