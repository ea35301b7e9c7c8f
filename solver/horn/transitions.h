/* Transition systems: one predicate, one clause that leads from it to itself, and no clause with
 * two calls. For them an invariant may be k-inductive: it follows from itself in the last k states.
 *
 * "No path of fewer than k steps leaves it" is then inductive in the plain sense. That has a
 * quantifier, but one instance is enough to check it: the path from a state is its step, and then
 * the path from the next state. */
#pragma once

#include "solver/horn/system.h"

/* The clause of the step, or NULL if this is no transition system. */
const Clause *transition_clause(const HornSystem *system);
/* That a copy of the clause, with new variables, leads from one call to the other. `from` is 0 for
 * a clause without a body. */
Term clause_step(const HornSystem *system, const Clause *clause, Term from, Term to);
/* Over the parameters: that every path of fewer than `depth` steps through `known` keeps
 * `property`.
 */
Term look_ahead(const HornSystem *system, Term known, Term property, int32_t depth);
/* `formula` says that `step` breaks such an invariant, and `skolems` are the path that does.
 * Appends the instance that refutes it, as core/journal.h writes them. */
void list_shifted_instance(Context *context, Term formula, const Clause *step, const Terms *skolems,
                           Terms *instances);
