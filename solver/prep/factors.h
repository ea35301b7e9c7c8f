/* Makes products linear by a case for each value of one factor [Borralleras, Larraz, Rodriguez-
 * Carbonell, Oliveras, Rubio 2019]. The other factor may stay unbounded. */
#pragma once

#include "solver/schedule/transform.h"

/* Where the formula keeps a factor to a few values. */
extern const Transform factor_splitting;
/* Everywhere, by keeping factors small. Each variant allows more values. */
extern const Transform factor_restriction;
