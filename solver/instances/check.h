/* Deciding one formula, from preprocessing to a model of the input. */
#pragma once

#include "solver/game/game.h"

/* `model` starts empty, and `assumptions` are Boolean constants. `cache` is that of
 * prep/simplify.h. */
Verdict check_formula(Game *game, Term formula, const Terms *assumptions, Map *cache, Model *model,
                      Terms *core);
/* Writes the model into the formula and decides that in a game of its own. VERDICT_UNKNOWN if
 * it cannot be written in, or that game is not decided. */
Verdict check_model(Model *model, Term formula);
