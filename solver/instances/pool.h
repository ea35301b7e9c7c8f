/* The pool of instances, which is a guest in an engine's search (solver/engine/guest.h).
 *
 * The engine takes each quantifier for an atom. While one is relevant, its triggers are matched,
 * and each match is an *offer*. An offer is taken at once if it is of an early generation, or if
 * its instance was built before; the others wait for the final check. The instance is then in force
 * until the decision is undone under which it matched, so terms from other branches cause no
 * matches. */
#pragma once

#include "core/journal.h"
#include "solver/engine/engine.h"
#include "solver/instances/matcher.h"
#include "solver/instances/triggers.h"

typedef struct {
  Descent descent;
  uint32_t first; /* in `arguments`: the quantifier, and then its arguments */
} Offer;
typedef VECTOR(Offer) Offers;

typedef struct {
  int32_t clauses; /* the engine's number for it */
  bool is_in_force;
} Instance;

typedef struct {
  size_t waiting, arguments, in_force, kept;
  int32_t applied_quota;
} PoolLevel;

typedef struct {
  TriggerStyle style;
  size_t reach; /* see matcher.h */
  /* Whether what a final check admits stays in force when the search backtracks. That suits
   * guesses, which may not come again; but a verifier's goal has many paths, and each would then
   * bear the instances of all the others. */
  bool keeps;
  /* Called in the final check, to which it adds instances. False if it has none. */
  bool (*finish)(void *state);
  void *state;
} PoolSettings;

typedef struct {
  Context *context;
  PoolSettings settings;
  int32_t eager, last; /* the generations up to which offers are taken at once, and at all */
  Engine *engine;
  Term goal;       /* optional: the last assertion, as the engine has it */
  Map triggers;    /* quantifier -> a tuple of its triggers */
  Map comparands;  /* quantifier -> what pointwise.c has found in it */
  Map joined;      /* a cache */
  Finding finding; /* for the journal */
  /* Of one search: */
  Ground *ground;
  Matcher *matcher;
  Lineage lineage;
  Tuples keys; /* of the instances: a quantifier and its arguments */
  VECTOR(Instance) instances;
  /* Of the trail: */
  Terms literals; /* that the index has yet to get */
  Offers fresh, waiting;
  Terms arguments;
  Integers in_force;
  Map loads;             /* family -> its recurrent instances in force */
  int32_t applied_quota; /* to the offers that wait */
  size_t kept_count;     /* the first of `kept` that are in force */
  VECTOR(PoolLevel) levels;
  /* Of one check: */
  Integers kept; /* instances that stay in force, whatever is undone */
  Map counts;    /* quantifier -> its new instances */
  int32_t deepest;
  int32_t quota; /* of a load */
  /* Of one final check: */
  Offers due;
  Term quantifier; /* whose instances `pool_offer` offers */
} Pool;

/* The pool must not move. */
void pool_initialize(Pool *pool, Context *context, PoolSettings settings);
void pool_release(Pool *pool);
/* The formula in the form that the engine must be given. */
Term pool_prepare(Pool *pool, Term formula);
/* Reports on the instances of a check, and lets go of those that it has kept. */
void pool_end_check(Pool *pool);
/* A tuple of tuples. */
Term pool_triggers(Pool *pool, Term quantifier);

/* The rest is for the final check. This makes the offers that wait due, and no others. */
void pool_recall(Pool *pool);
/* If offers wait for a larger quota, this grants one, and returns true. */
bool pool_raise_quota(Pool *pool);
/* Makes due the matches up to the equalities of the theories' model. The terms of `bystanders`,
 * unless that is 0, count as relevant. */
void pool_match_in_model(Pool *pool, Term bystanders);
/* Makes an instance of the pool's `quantifier` due, unless an argument is missing or private. */
void pool_offer(Pool *pool, const Terms *arguments, int32_t cause, int32_t delay);
static inline Terms pool_arguments(const Pool *pool, const Offer *offer) {
  return (Terms){pool->arguments.items + offer->first + 1,
                 term_children(pool->context, offer->descent.quantifier).count - 1, 0};
}
/* Takes the oldest offers that are due. */
void pool_admit(Pool *pool);
/* Puts a valid formula in force, and keeps it. */
void pool_add_lemma(Pool *pool, Term lemma);
