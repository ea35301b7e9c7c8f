/* From a cube that is blocked to a larger one that is blocked too. */
#pragma once

#include "solver/horn/frames.h"

/* `core` holds the literals to blame, and `*level` is one at which the cube is blocked; it may
 * rise. */
void generalize(Frames *frames, int32_t predicate, Terms *cube, const Map *core, int32_t *level);
/* Global guidance. If the newest lemmas of the predicate differ only in their constants, appends a
 * cube that holds all of that family, and returns how many of them there are; else 0. */
size_t extrapolate(Frames *frames, int32_t predicate, const Terms *lemma, Terms *cube);
