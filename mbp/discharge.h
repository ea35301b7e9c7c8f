/* What is left of the literals once the rules are done. Only what a rule has discharged is dropped.
 */
#pragma once

#include "mbp/rules/projection.h"

/* Appends literals that imply the projection's, once its variables have their witnesses. The only
 * variables left in them are numbers and Booleans, as project_arithmetic takes them. Those
 * that had to be pinned go to `values`. */
void drop_discharged(Projection *projection, Terms *literals, Map *values);
