/* The proof of `sat`: the model as definitions, and that the formula holds under them. It does not
 * matter how the model was found, since a game plays the formula again with the model written in.
 */
#pragma once

#include "solver/evidence/proof.h"
#include "solver/game/game.h"

/* The game and the cache of prep/simplify.h are those of the journal. False if the game gives up.
 */
bool prove_satisfaction(Proof *proof, Term formula, Model *model, Game *game, Map *cache);
