/* The table of methods, and deciding one quantified problem with them. */
#pragma once

#include "solver/horn/horn.h"
#include "solver/schedule/schedule.h"

/* False, with the names that there are in `error`, unless the option `engine` may have this value.
 */
bool methods_check_name(const char *name, Text *error);

typedef struct {
  size_t axioms;    /* in the problem's `standing`: how many formulas need instances */
  bool is_declared; /* as Horn clauses, so that other methods wait until those for them give up */
  const char *only; /* optional: the name of the one row to run */
  /* Optional. They call for the problem as Horn clauses, if it is such, and as one formula. */
  Horn *(*read_horn)(void *state);
  void (*pose)(void *state, Problem *problem);
  void *state;
} Request;

/* The answer has the model or the core, unless a Horn engine gave it; then the clauses have the
 * evidence.
 */
Answer methods_solve(Problem problem, const Request *request);
/* Whether a formula with these flags has no quantifier, and yet other methods than the search may
 * suit it. */
bool needs_portfolio(unsigned flags);
bool row_is_for_horn(const Row *row);
bool row_is_standing(const Row *row);
/* For a question on the side: whether the formula is shown to have no model. */
bool methods_refute(Context *context, Term formula);
/* A formula by itself, outside any session. */
Verdict methods_decide(Context *context, Term formula, Model *model);
