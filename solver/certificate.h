/* The steps of a recorded game, written out as a certificate or as a strategy. The formula must be as
 * the reader built it, so that each quantifier is one of the input. See docs/certificates.md. */
#pragma once

#include "solver/game/game.h"

/* The steps that `last` depends on, and then `last`, whose witnesses come from `model`. */
void print_certificate(Text *text, Term formula, Step *last, Model *model);
/* A `define-fun` for each existential variable, over the universal ones before it. */
void print_strategy(Text *text, Term formula, Step *last, Model *model);
