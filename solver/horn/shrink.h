/* Makes the invariants of a solved system small, for a person to read.
 *
 * They stay inductive and keep ruling out the goal. `effort` is the steps that the search took, of
 * which this spends a part. */
#pragma once

#include "solver/horn/system.h"

/* Drops the lemmas, and the parts of lemmas, that the proof does not need. */
void shrink_invariants(HornSystem *system, uint64_t effort);
/* Also tries the simplest guess in their place. Returns whether anything has changed. */
bool simplify_invariants(HornSystem *system, uint64_t effort);
