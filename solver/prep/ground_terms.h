/* Variable elimination by sufficient ground terms (see term_sets.h): a universal variable whose set
 * is finite is replaced by a conjunction over that set. */
#pragma once

#include "solver/schedule/transform.h"

extern const Transform ground_term_instantiation;
