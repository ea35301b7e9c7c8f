/* Decides a set of assertions that are Horn clauses. An answer is given only once its model or
 * derivation has been checked against the clauses as they were read. */
#pragma once

#include "solver/horn/reduce.h"
#include "solver/horn/schedule.h"

typedef struct {
  HornSystem system; /* the origin of a clause is the position of its assertion */
  Symbols symbols;   /* by predicate */
  Terms sources;     /* by clause; see normalize.h */
  Reduction reduction;
  Schedule *schedule;
  Terms definitions;     /* after VERDICT_SAT; see definitions.h */
  Derivation derivation; /* after VERDICT_UNSAT */
} Horn;

/* NULL if they are not Horn clauses; `*obstacle` then says why. */
Horn *horn_create(Context *context, const Terms *formulas, const char **obstacle);
void horn_destroy(Horn *horn);
/* After an answer: hands it to a context in which its handles mean the same. */
void horn_move(Horn *horn, Context *context);
bool horn_is_recursive(const Horn *horn);
/* May give up after about `steps`, set `*paused`, and be called again. */
Verdict horn_solve(Horn *horn, uint64_t steps, bool *paused);
/* After VERDICT_SAT: defines the predicates and folds. False if the budget is spent. */
bool horn_fill_model(Horn *horn, Model *model);
/* A call as the input would write it; `false` for the goal. */
Term horn_atom(const Horn *horn, Term call);
