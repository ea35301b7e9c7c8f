/* Finds the stores that need less than the whole of read-over-write, so that a tower of n stores
 * does not cost n * n reads.
 *
 * A run is a tower of stores at numerals whose inner arrays have no other use; a single store at
 * any index is a run too. Reads pass from its top to its base in one step. They pass from the base
 * up only if the top is observed: if something but reads and stores could tell what it holds.
 *
 * A later congruence may merge an inner or unobserved store with another. That does no harm, since
 * the other one has its own run. */
#pragma once

#include "theories/egraph/egraph.h"

typedef struct {
  Node top, base;
  bool observed;
  size_t first, count; /* its stores that no later one overwrites, ordered by their index terms */
} Run;

typedef struct {
  Term index;
  Node store;
} Write;

typedef struct {
  VECTOR(Run) runs;
  VECTOR(Write) writes;
} Runs;

/* The literals must have been asserted. */
void runs_find(Runs *runs, const Egraph *egraph);
bool run_writes_at(const Runs *runs, const Run *run, Term index);
