/* Choosing the case split of an integer projection. */
#pragma once

#include "mbp/arith/shadow.h"

/* Picks a row along which the solutions, at the model's outer values, are thinnest, and moves the
 * columns to a solution where its slack is least. Few slacks are ever least, so few cubes follow.
 * Returns NULL if no row has a slack below the rows' largest coefficient. */
const Linear *shadow_least_slack(Shadow *shadow);
