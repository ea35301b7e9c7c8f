#include "solver/api/ground_method.h"

#include "solver/api/incremental.h"

typedef struct {
  const Problem *problem;
  Incremental *incremental;
} Attempt;

static void *create(const Problem *problem, const void *settings, int variant) {
  (void)settings, (void)variant;
  if (term_has(problem->context, problem->formula, HAS_QUANTIFIER)) return NULL;
  Attempt *attempt = NEW(Attempt);
  *attempt = (Attempt){problem, incremental_create(problem->context)};
  return attempt;
}

/* It has one question, so only the budget ends its turn. What it has learned stays. */
static Outcome advance(void *state, uint64_t until) {
  Attempt *attempt = state;
  const Problem *problem = attempt->problem;
  (void)until;
  Verdict verdict = incremental_check(attempt->incremental, TERMS(problem->formula),
                                      &(Integers){&(int32_t){0}, 1, 0}, problem->assumptions,
                                      problem->model, problem->core);
  return out_of_budget(problem->context) ? OUTCOME_PAUSED
         : verdict == VERDICT_SAT        ? OUTCOME_SAT
         : verdict                       ? OUTCOME_UNSAT
                                         : OUTCOME_EXHAUSTED;
}

static void destroy(void *state) {
  incremental_destroy(((Attempt *)state)->incremental);
  free(state);
}

const Method ground_method = {
    create, advance, destroy, {.first = 20000, .growth = 2, .overtime = 1}};
