/* A second look at a model, which shares little with the search that found it. */
#pragma once

#include "core/model.h"

/* Writes the model into the formula and decides that in a game of its own. VERDICT_UNKNOWN if it
 * cannot be written in, or that game is not decided. */
Verdict check_model(Model *model, Term formula);
