/* The witnesses of a recorded game, joined into a winning strategy. */
#pragma once

#include "solver/game/game.h"

/* A `define-fun` for each existential variable, over the universal ones before it. The arguments
 * are those of `print_certificate`. */
void print_strategy(Text *text, Term formula, Step *last, Model *model);
