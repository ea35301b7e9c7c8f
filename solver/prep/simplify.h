/* Simplifies quantifiers, innermost first, into an equivalent formula: QEL removes the variables
 * that have definitions, records.h those that only wrap others, and what is left is narrowed to the
 * parts of the body that need it. */
#pragma once

#include "core/rewrite.h"
#include "solver/schedule/transform.h"

/* `cache` remembers results from call to call, under the same options. */
Term simplify(Context *context, Term term, Map *cache);
extern const Transform simplification;
/* Simplifies the conjuncts of a formula, given those among them that are Horn clauses over
 * functions: T-QEL removes the variables that those force to equal a term. */
extern const Transform axiom_simplification;
