/* The end of MBP-QEL: from the saturated egraph back to literals. */
#pragma once

#include "mbp/rules/projection.h"

/* Appends literals that imply the projection's, once its variables have their witnesses. The only
 * variables left in them are numbers and Booleans, as project_arithmetic takes them. Those
 * that had to be pinned go to `values`. */
void extract_literals(Projection *projection, Terms *literals, Map *values);
