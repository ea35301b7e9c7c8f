/* Quantifier elimination, from the game's cubes.
 *
 * Points where an `exists` holds are played until their cubes cover it; then its complement is, if
 * that takes no more literals. Cubes are widened by dropping literals, and those within others are
 * dropped. */
#pragma once

#include "solver/game/game.h"

/* An equivalent term without quantifiers; or 0, with the cause in `error` or in the budget. */
Term eliminate_quantifiers(Game *game, Context *context, Term term, Text *error);
/* The conjunction of the literals, with opposite inequalities joined into equations. */
Term readable_cube(Context *context, const Terms *literals);
