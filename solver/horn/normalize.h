/* From assertions to Horn clauses.
 *
 * The negation of an assertion is brought into disjunctive form as far as predicates reach. Each
 * disjunct is a clause, if it denies at most one call. Every function and Boolean constant counts
 * as a predicate; any other free symbol, or an uninterpreted sort, means that it is no Horn system.
 */
#pragma once

#include "solver/horn/system.h"

/* False if the formulas are not Horn clauses. Otherwise each clause has the position of its
 * formula as its origin, and `symbols` has the input's symbol for each predicate, or 0. */
bool normalize_clauses(HornSystem *system, const Terms *formulas, Symbols *symbols);
