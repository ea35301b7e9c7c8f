/* Instances from all the terms that an engine relies on, oldest first [Reynolds, Barbosa, Fontaine
 * 2018]. It is the fallback for a quantifier whose trigger is missing from the problem. */
#pragma once

#include "solver/instances/source.h"

typedef struct {
  Map terms;     /* sort -> a tuple of its terms, one for each class */
  size_t tuples; /* how many each quantifier gets */
  size_t rounds;
} Enumeration;

/* Whether to enumerate in this round: in one of `period`, and whenever nothing else is on offer. If
 * so it gathers the terms, and goes further than the last time. */
bool enumeration_is_due(Enumeration *enumeration, Pool *pool, size_t period);
/* Offers the first tuples for the pool's `quantifier`. */
void enumeration_offer(const Enumeration *enumeration, Pool *pool);
