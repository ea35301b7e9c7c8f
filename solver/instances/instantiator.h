/* Instantiation, for the quantifiers that projection cannot remove. */
#pragma once

#include "solver/game/game.h"

typedef struct Instances Instances;

/* Becomes the instantiator of `root`, if that has a use for one; else returns NULL. Unless
 * `universe_bound` is 0, the player then looks only for models with at most that many elements of
 * each uninterpreted sort, and its VERDICT_UNSAT says no more than that there are none. */
Instances *instances_create(Player *root, size_t universe_bound);
void instances_destroy(Instances *instances);
