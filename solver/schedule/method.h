/* A method is one way to decide a problem. It keeps its own state, and resumes where it stopped. */
#pragma once

#include "solver/schedule/problem.h"

typedef enum {
  OUTCOME_PAUSED,
  OUTCOME_SAT,
  OUTCOME_UNSAT,
  OUTCOME_NEXT,     /* this variant has no more to try, but the next one may */
  OUTCOME_EXHAUSTED /* nor has any later one */
} Outcome;

/* A turn lasts `first` steps, and one more for every `growth` that the method has had. A method
 * stops between two of its questions; a question that takes `overtime` turns is cut short. */
typedef struct {
  uint64_t first, growth, overtime;
} Pace;

typedef struct {
  /* NULL if it does not apply. The problem outlives the state. Variants count from 0. */
  void *(*create)(const Problem *problem, const void *settings, int variant);
  /* Works until about step `until` of the budget. The budget may strike at any point, and be good
   * again at the next call. An answer must not rest on work that it cut short. */
  Outcome (*advance)(void *state, uint64_t until);
  void (*destroy)(void *state);
  Pace pace;
} Method;

/* For methods whose rounds are dear, and that lose much when one is cut short. */
#define PATIENT_PACE                                                                               \
  { .first = 10000, .growth = 4, .overtime = 16 }

static inline bool turn_is_over(Context *context, uint64_t until) {
  return out_of_budget(context) || context->budget.steps >= until;
}
