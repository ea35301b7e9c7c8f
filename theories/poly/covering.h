/* Decides formulas over polynomials in the reals, by cylindrical algebraic coverings [Abraham,
 * Davenport, England, Kremer 2021].
 *
 * The variables get values one after the other. Where a formula is false, the interval around that
 * value on which it stays false is ruled out. When such intervals cover the line, their projection
 * rules out an interval around the value before. It needs `algebra_start`. */
#pragma once

#include "core/model.h"

typedef struct Covering Covering;

/* Whether it is an inequality, an equation between numbers, or a bound by a root. */
bool is_polynomial_atom(const Context *context, Term atom);

/* It chooses values for the `own` variables, or if that is NULL, for all leaves. Every leaf is
 * taken to be real. `order` is a variant of order.h. */
Covering *covering_create(Context *context, const Map *own, int order);
void covering_destroy(Covering *covering);

typedef struct {
  Integers formulas; /* by their places */
  Terms literals;    /* true in the model, and without the own variables */
} Blame;

/* The formulas have no `ite`. The model gives the other leaves their values, and the other atoms
 * their truth; it is not changed. VERDICT_UNSAT appends to `blame` what cannot hold together. */
Verdict covering_solve(Covering *covering, Model *model, const Terms *formulas, Blame *blame);
/* After VERDICT_SAT: appends pairs of an own leaf and its value, which is rational if the search
 * met such a one. */
void covering_solution(const Covering *covering, Terms *pairs);
