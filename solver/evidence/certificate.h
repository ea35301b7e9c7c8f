/* The steps of a recorded game, written out as a certificate. The formula must be as the reader
 * built it, so that each quantifier is one of the input. See docs/certificates.md. */
#pragma once

#include "solver/game/game.h"

/* Lists and numbers `step` and the steps that it depends on, premises first. */
void order_steps(Step *step, Steps *steps);
void release_order(Steps *steps);
/* The witnesses of `last` come from `model`. It never fails. */
bool print_certificate(Text *text, Term formula, Step *last, Model *model);
