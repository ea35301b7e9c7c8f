/* Decides a set of assertions that are Horn clauses. An answer is given only once its model or
 * derivation has been checked against the clauses as they were read. */
#pragma once

#include "solver/horn/lift.h"
#include "solver/horn/reduce.h"

typedef struct {
  HornSystem system; /* the origin of a clause is the position of its assertion */
  Symbols symbols;   /* by predicate */
  Terms sources;     /* by clause; see normalize.h */
  Reduction reduction;
  Terms definitions;      /* after VERDICT_SAT; see definitions.h */
  Derivation derivation;  /* after VERDICT_UNSAT */
  uint64_t start, effort; /* of the search, in steps of the budget */
} Horn;

/* NULL if they are not Horn clauses; `*obstacle` then says why. */
Horn *horn_create(Context *context, const Terms *formulas, const char **obstacle);
void horn_destroy(Horn *horn);
/* After an answer: hands it to a context in which its handles mean the same. */
void horn_move(Horn *horn, Context *context);
bool horn_is_recursive(const Horn *horn);
/* The simplified system, for the engines to work on. */
HornSystem *horn_reduce(Horn *horn);
/* After an engine's answer: carries its evidence back to the clauses, and checks it there. */
bool horn_confirm(Horn *horn, Verdict verdict, Refuter *refutes);
/* After VERDICT_SAT: defines the predicates, made small, and the folds. False if the budget is
 * spent. */
bool horn_fill_model(Horn *horn, Model *model);
/* A call as the input would write it; `false` for the goal. */
Term horn_atom(const Horn *horn, Term call);
