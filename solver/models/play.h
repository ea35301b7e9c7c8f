/* The game as a method. It finds models, but none when each instance brings a new element. */
#pragma once

#include "solver/schedule/method.h"

extern const Method game_method;
/* The same, only on a problem that needs no instances, and so is sure to be decided. */
extern const Method decision_method;
/* Looks for models in which each declared sort has at most one element, then two, and so on. */
extern const Method finite_model_method;
/* The game over polynomials, for real algebra without division. Variants are orders of variables.
 */
extern const Method covering_method;
