/* Sample runs: facts that the clauses derive, breadth first, where free choices are small numbers.
 */
#pragma once

#include "solver/horn/system.h"

/* Appends calls at values, each once, and none of the goal. */
void sample_runs(const HornSystem *system, Terms *facts);
