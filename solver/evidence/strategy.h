/* The witnesses of a recorded game, joined into a winning strategy. */
#pragma once

#include "solver/game/game.h"

/* A `define-fun` for each existential variable, over the universal ones before it. The arguments
 * are those of `print_certificate`. False if some step rests on instances, and so has no cube. */
bool print_strategy(Text *text, Term formula, Step *last, Model *model);
