/* The interface of the engines for Horn clauses, which take turns on one system.
 *
 * They share lemmas through the invariants of its predicates. An engine may append to those only
 * what is inductive given the ones that are there, so that all together always are. */
#pragma once

#include "solver/horn/system.h"

typedef enum { OUTCOME_PAUSED, OUTCOME_EXHAUSTED, OUTCOME_SAT, OUTCOME_UNSAT } Outcome;

typedef struct {
  /* NULL if it does not apply. `variant` counts from 0 the times that the engine was exhausted. */
  void *(*create)(HornSystem *system, int variant);
  /* Works until about step `until` of the budget. The budget may strike at any point, and be good
   * again at the next call. OUTCOME_SAT means that the invariants rule out the goal. */
  Outcome (*advance)(void *state, uint64_t until, Derivation *derivation);
  void (*destroy)(void *state);
} Method;

static inline bool turn_is_over(Context *context, uint64_t until) {
  return out_of_budget(context) || context->budget.steps >= until;
}

Method spacer_method(void);
Method guess_method(void);
Method unroll_method(void);
