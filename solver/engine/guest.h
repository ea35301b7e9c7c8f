/* A guest takes part in the sparse search: it follows the relevant literals and the egraph, and
 * adds valid clauses on the way. That is how instances of quantifiers enter.
 *
 * A clause stays in the SAT solver for good. But it is *in force*, and so makes its terms relevant,
 * only until the decision is undone under which the guest enforced it. */
#pragma once

#include "theories/combination.h"

typedef struct Ground Ground;

typedef struct {
  /* A new search, which has none of the clauses of the last. */
  void (*arrive)(void *state, Ground *ground);
  void (*take)(void *state, Term literal);
  /* The theories have found nothing more. True if it has enforced a clause. */
  bool (*propagate)(void *state);
  /* Nor has their final check. The same; false ends the search with VERDICT_SAT. */
  bool (*check)(void *state);
  void (*push)(void *state);
  void (*pop)(void *state);
} Guest;

Egraph *ground_egraph(const Ground *ground);
/* Adds `guard => formula`, and returns a number for that, which is not 0. */
int32_t ground_add_clauses(Ground *ground, Term guard, Term formula);
/* From `propagate` or `check` alone. */
void ground_enforce(Ground *ground, int32_t number);
/* Positive if the formula is chosen at present, negative if its negation is; else 0. */
int ground_truth(const Ground *ground, Term formula);
/* From `check`: between these two, the guest may change the search's egraph as it likes. */
void ground_suppose(Ground *ground);
void ground_retract(Ground *ground);
/* Whether all assumptions are decided, so that what is enforced now will not outlive them. */
bool ground_has_assumed(const Ground *ground);
