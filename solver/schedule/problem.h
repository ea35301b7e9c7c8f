/* What methods and transforms work on. */
#pragma once

#include "core/model.h"

typedef struct {
  Context *context;
  Term formula;
  const Terms *assumptions; /* Boolean constants, which no transform removes */
  Model *model;             /* gets the model */
  Terms *core;              /* gets the assumptions to blame */
  Map *cache;               /* that of prep/simplify.h */
  Verdict wanted;           /* if set, the answer is known, and the search is for its certificate */
  struct Game *game;        /* optional: one whose lessons outlive this problem */
  struct Standing *standing; /* optional: the assertions, in a refutation that outlives it too */
  struct HornSystem *system; /* if the formula is a set of Horn clauses */
} Problem;

/* The formula, with `true` for each assumption. */
static inline Term problem_assuming_all(const Problem *problem) {
  SCOPED Map truths = {0};
  EACH (assumption, *problem->assumptions)
    map_set(&truths, abs(assumption), term_signed(TERM_TRUE, assumption > 0));
  return problem->assumptions->count ? term_replace(problem->context, problem->formula, &truths)
                                     : problem->formula;
}
