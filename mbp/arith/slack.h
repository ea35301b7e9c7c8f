/* Choosing the case split of an integer projection.
 *
 * The slack of a row a <= b is b - a. Fixing it at its value in the model makes the row an
 * equation, which removes a variable exactly; but each value gives another cube. So first move to a
 * solution where the slack is least:
 *
 *     exists x, y.  0 <= n - 6x - 9y <= 100     has 101 slacks, of which only 0, 1 and 2 are ever
 *                                               least; they are the three cases of n mod 3. */
#pragma once

#include "mbp/arith/shadow.h"

/* Picks a row along which the solutions, at the model's outer values, are thinnest, and moves the
 * columns to a solution where its slack is least. Few slacks are ever least, so few cubes follow.
 * Returns NULL if no row has a slack below the rows' largest coefficient. */
const Linear *shadow_least_slack(Shadow *shadow);
