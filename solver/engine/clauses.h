/* The Boolean skeleton of formulas, as clauses in a SAT solver.
 *
 * Each subformula is encoded only in the signs in which it occurs (Plaisted and Greenbaum). So a
 * chosen conjunction has all its parts chosen, and a chosen disjunction has one; a formula that is
 * not chosen may be true all the same. Atoms and quantifiers are the leaves. */
#pragma once

#include "core/build.h"
#include "solver/engine/sat.h"

typedef struct {
  Context *context;
  Sat *sat;
  Map variable_of, encoded;
  Terms leaves; /* with the sign in which each was met, in order */
} Clauses;

void clauses_initialize(Clauses *clauses, Context *context);
void clauses_release(Clauses *clauses);
/* Makes sure that choosing the formula has its consequences, and returns its SAT literal. */
int clauses_encode(Clauses *clauses, Term formula);
/* Adds the clause that these formulas do not all hold. */
void clauses_forbid(Clauses *clauses, const Terms *formulas);
/* On VERDICT_UNSAT it appends the assumptions to blame to `core`. */
Verdict clauses_solve(Clauses *clauses, const Terms *assumptions, Terms *core);

static inline bool clauses_chosen(const Clauses *clauses, Term formula) {
  return sat_value(clauses->sat,
                   term_signed(map_get(&clauses->variable_of, abs(formula)), formula > 0));
}
