/* The instances of one refutation: those that the engine has got, and those on offer in this round.
 *
 * A term's generation counts the instances that it took to make it. Instances are taken oldest
 * first, so that a matching loop cannot crowd out the rest. */
#pragma once

#include "core/journal.h"
#include "solver/instances/patterns.h"
#include "solver/instances/triggers.h"

typedef struct {
  Term quantifier, arguments;
  int32_t cost;
} Instance;

typedef struct {
  Context *context;
  Engine *engine;
  TriggerStyle style;
  Map generations; /* term -> 1 + its generation */
  Map triggers;    /* quantifier -> a tuple of its triggers */
  Map comparands;  /* quantifier -> what pointwise.c has found in it */
  Map taken;       /* the tuples of a quantifier and its arguments */
  Map counts;      /* quantifier -> its instances so far */
  size_t total;
  Finding finding; /* for the journal */
  /* Of one round: */
  Index index;
  Map offered;
  VECTOR(Instance) instances;
  Term quantifier; /* whose instances are being offered */
} Pool;

/* A source of instances. It is asked in each round, after those before it. */
typedef struct {
  void *(*create)(Pool *pool, Term formula, int variant);
  /* Adds to the offers, or thins them out. False if the whole refutation is pointless. */
  bool (*offer)(void *state, Pool *pool);
  void (*destroy)(void *state);
} InstanceSource;

extern const InstanceSource trigger_source, enumeration_source, sample_source, conflict_source;

void pool_initialize(Pool *pool, Context *context, Term formula, TriggerStyle style);
void pool_release(Pool *pool);
/* Gives the engine `guard => formula`. */
void pool_add_formula(Pool *pool, Term guard, Term formula, int32_t generation);
/* After the engine's VERDICT_SAT. */
void pool_start_round(Pool *pool);
/* A tuple of tuples. */
Term pool_triggers(Pool *pool, Term quantifier);
/* Offers the instance of the pool's `quantifier`, unless an argument is missing or private. */
void pool_offer(void *state, const Terms *arguments, int32_t generation);
/* Gives the engine the cheapest offers. */
void pool_admit(Pool *pool);
