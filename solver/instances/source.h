/* A source of instances beside matching. It is asked in each final check, after those before it. */
#pragma once

#include "solver/instances/pool.h"

typedef struct {
  void *(*create)(Pool *pool, Term formula, int variant);
  /* Adds to the offers that are due, or thins them out. False if the whole refutation is pointless.
   */
  bool (*offer)(void *state, Pool *pool);
  void (*destroy)(void *state);
} InstanceSource;

extern const InstanceSource pointwise_source, enumeration_source, sample_source, conflict_source;

/* By root of the final check's egraph: the oldest member that is not private, or 0. For `free`. */
Node *find_oldest_members(Pool *pool);
