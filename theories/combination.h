/* Decides a conjunction of literals over functions, datatypes, arrays and arithmetic.
 *
 * The combination is model-based (de Moura and Bjorner): numbers that arithmetic happens to make
 * equal are assumed equal in the egraph, and an equation between them becomes an atom only when a
 * conflict needs it.
 *
 * The literals must be complete in this sense: for each `ite` in them, they hold its equation with
 * a branch; for each formula that is an argument, that or its negation; for each floor, its bounds.
 */
#pragma once

#include "core/model.h"
#include "theories/arith/arithmetic.h"
#include "theories/array/array.h"

typedef struct {
  Context *context;
  Egraph *egraph;
  Arithmetic *arithmetic;
  Arrays arrays;
  Lemmas lemmas;
  Map numbers;         /* node -> the numeral that arithmetic gives it */
  const Model *closed; /* if set, uninterpreted sorts have just the elements of this model */
} Combination;

Combination *combination_create(Context *context);
void combination_destroy(Combination *combination);
/* VERDICT_SAT fills `model`, and leaves the egraph true to it. VERDICT_UNSAT means that there are
 * lemmas; they need not rule these literals out, but each is new. */
Verdict combination_check(Combination *combination, const Terms *literals, Model *model);
