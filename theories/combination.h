/* All the theories together: those that follow the search, and the final check, which decides a set
 * of relevant literals over functions, datatypes, arrays and arithmetic. The final check has an
 * egraph of its own, with only the terms of those literals; it shares the tableau with the search.
 *
 * The egraph and arithmetic must agree on which numbers are equal. What the egraph derives goes to
 * arithmetic. The other way is model-based (de Moura and Bjorner): numbers that arithmetic happens
 * to make equal are assumed equal in the egraph, and an equation between them becomes an atom only
 * when a conflict needs it:
 *
 *     x <= y,  y <= x,  f(x) != f(y)     x and y get one value, so x = y is assumed and clashes;
 *                                        the lemma is  x = y => f(x) = f(y).
 *
 * The egraph keeps the longest prefix of the last literals that are all still there, so stable ones
 * drift to the front. Pure arithmetic never touches it. Bit-vectors are shared as numbers are, by
 * the values that the SAT solver gives their bits.
 *
 * The literals must be complete in this sense: for each `ite` in them, they hold its equation with
 * a branch, or over bit-vectors its condition; for each formula that is an argument, that or its
 * negation; for each floor or quotient, what defines it. */
#pragma once

#include "core/model.h"
#include "theories/arith/arithmetic.h"
#include "theories/array/array.h"
#include "theories/bits/bits.h"
#include "theories/poly/relaxation.h"
#include "theories/sharing.h"

typedef struct {
  Term literal;
  size_t mark; /* of the egraph, before it */
} Asserted;

typedef struct {
  const Theory *theory;
  void *state;
} Member;

typedef struct {
  Context *context;
  Member members[THEORY_COUNT];
  Equality *equality;
  Sharing *sharing;
  bool is_final; /* arithmetic has a level for the last final check */
  Egraph *egraph;
  Arithmetic *arithmetic;
  Bits *bits;
  Relaxation relaxation;
  Arrays arrays;
  Lemmas lemmas;
  const Model *closed;  /* if set, uninterpreted sorts have just the elements of this model */
  bool has_theories;    /* among the registered atoms */
  uint64_t refinements; /* how many more rounds may end in lemmas about products */
  VECTOR(Asserted) asserted;
  size_t asserted_mark; /* of the egraph, after those */
  Map expanded;         /* the literals that have had their lemma */
  /* Of this round: */
  Terms distinct, nonlinear; /* literals; terms */
  Map exported;              /* equations that arithmetic has got from the egraph */
  Terms numbers; /* by node: the numeral that arithmetic or the circuits give it, or 0 */
} Combination;

Combination *combination_create(Context *context, const Model *closed, SatSolver sat);
void combination_destroy(Combination *combination);
/* Call it for each atom before it is asserted. Sets each member's number for it, and may add
 * conflicts to the lemmas. */
void combination_register(Combination *combination, Term atom, int32_t numbers[THEORY_COUNT]);
/* Call it before the conflicts are read. */
void combination_complete_conflicts(Combination *combination);
/* Takes back what the last final check has assumed. Call it before the members go on. */
void combination_resume(Combination *combination);
/* The final check of the literals that the members have been given, and have found no conflict in.
 * VERDICT_SAT fills `model`, and leaves the egraph true to it. VERDICT_UNSAT means that there are
 * lemmas; they need not rule these literals out, but each is new. Products may be wrong in the
 * model once `refinements` is used up. If `model` is NULL, VERDICT_SAT is only very likely. */
Verdict combination_check(Combination *combination, const Terms *literals, Model *model);

static inline Term combination_number(const Combination *combination, Node node) {
  return (size_t)node < combination->numbers.count ? combination->numbers.items[node] : 0;
}
