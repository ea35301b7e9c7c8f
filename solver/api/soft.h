/* Soft assertions by unsat cores (Narodytska and Bacchus: MaxRes).
 *
 * Each core costs its least weight, and is replaced by wishes that say "no second member fails".
 * Once all wishes can be met together, the model is optimal. Heavy wishes are assumed first. */
#pragma once

#include "solver/api/optimize.h"

/* For an objective that is a sum of choices between numerals. False if a check is not decided. */
bool maximize_by_cores(Session *session, const Terms *assumptions, Objective *objective,
                       Incumbent *incumbent);
