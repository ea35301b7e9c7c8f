/* Teaches the SAT solver equality and congruence over a small finite domain, all at once.
 *
 * The theories see only whole assignments, so on a puzzle over a few named elements they refute one
 * table after another. If the facts say that the constants c, d, ... differ, and atoms compare many
 * terms with them, an atom for each term and constant lets unit propagation evaluate the terms:
 *
 *     t = c  and  f(c) = d   =>   f(t) = d
 *
 * Every clause is valid, whatever the facts are. They are many, so this is for a search that has
 * gone on for long. */
#pragma once

#include "solver/engine/clauses.h"

/* `facts` is the set of asserted formulas. Adds nothing if there is no such domain, or if it is too
 * large. */
void encode_domain(Clauses *clauses, const Map *facts);
