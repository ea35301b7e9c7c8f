/* From assertions to Horn clauses.
 *
 * The negation of an assertion is brought into disjunctive form as far as predicates reach. Each
 * disjunct is a clause, if it denies at most one call. Every function and Boolean constant counts
 * as a predicate; any other free symbol, or an uninterpreted sort, means that it is no Horn system.
 */
#pragma once

#include "solver/horn/system.h"

/* Returns why the formulas are not Horn clauses, or NULL. Then each clause has the position of its
 * formula as its origin, and `symbols` has the input's symbol for each predicate, or 0.
 *
 * While there is a journal, `sources` gets a tuple for each clause: the clause, packed, over the
 * variables that stand for those of the assertion, and then all such variables so far. It gets 0 if
 * a quantifier had to be eliminated. */
const char *normalize_clauses(HornSystem *system, const Terms *formulas, Symbols *symbols,
                              Terms *sources);
