/* The table of methods, and deciding one quantified problem with them. */
#pragma once

#include "solver/horn/horn.h"
#include "solver/schedule/schedule.h"

/* False, with the names that there are in `error`, unless the option `engine` may have this value.
 */
bool methods_check_name(const char *name, Text *error);

typedef struct {
  Horn *horn;       /* optional: the problem, read as Horn clauses */
  bool is_declared; /* as such, so that other methods wait until those for Horn clauses give up */
  const char *only; /* optional: the name of the one row to run */
  /* Calls for the problem as one formula, which the Horn engines never need. */
  void (*pose)(void *state, Problem *problem);
  void *state;
} Request;

/* The answer has the model or the core, unless a Horn engine gave it; then `horn` has the evidence.
 */
Answer methods_solve(Problem problem, const Request *request);
bool row_is_for_horn(const Row *row);
/* For a question on the side: whether the formula is shown to have no model. */
bool methods_refute(Context *context, Term formula);
