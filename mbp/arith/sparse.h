/* The easy part of a large arithmetic projection, in linear time.
 *
 * Most variables of a program's step only name a sum, or have a bound or two. Each of those has an
 * exact projection that touches its own rows alone. shadow.h, which looks at all rows for each
 * variable, gets the rest. */
#pragma once

#include "core/model.h"

/* Replaces the literals by ones with the same projection. They are inequalities, and equations and
 * disequations between numbers. */
void project_easy_variables(Context *context, const Map *own, Terms *literals);
