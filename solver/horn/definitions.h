/* Turns the invariants of a reduced system into definitions of the original predicates, and checks
 * them against the original clauses.
 *
 * An inlined predicate is defined as the disjunction of the bodies of its clauses, under `exists`.
 * So those clauses hold by construction. In any other clause the definition stands in the body,
 * where its variables are as good as free, and the check needs no quantifier for it. */
#pragma once

#include "solver/horn/reduce.h"

/* Appends, for each predicate, a formula over its parameters. Its other free variables are to be
 * read as bound by `exists`. */
void define_predicates(const Reduction *reduction, Terms *definitions);
bool definitions_are_valid(const Reduction *reduction, const Terms *definitions);
