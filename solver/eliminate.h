/* Quantifier elimination, from the game's cubes.
 *
 * Points are played until true and false cubes cover everything. Either kind then describes the
 * formula, and the other kind is what lets each cube be widened by dropping literals. */
#pragma once

#include "solver/game/game.h"

/* An equivalent term without quantifiers; or 0, with the cause in `error` or in the budget. */
Term eliminate_quantifiers(Game *game, Context *context, Term term, Text *error);
/* The conjunction of the literals, with opposite inequalities joined into equations. */
Term readable_cube(Context *context, const Terms *literals);
