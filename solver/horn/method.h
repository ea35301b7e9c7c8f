/* The engines for Horn clauses, which take turns on the system of a problem.
 *
 * They share lemmas through the invariants of its predicates. An engine may append to those only
 * what is inductive given the ones that are there, so that all together always are. OUTCOME_SAT
 * means that the invariants, with its property if it has one, rule out the goal; OUTCOME_UNSAT,
 * that the system has a derivation of it. */
#pragma once

#include "solver/horn/abstraction.h"
#include "solver/schedule/method.h"

/* Their questions are small, and an invariant that one finds helps the others at once. */
#define HORN_PACE                                                                                  \
  { .first = 3000, .growth = 8, .overtime = 4 }

extern const Method spacer_method, guess_method, unroll_method, leap_method, k_induction_method;

/* The settings of `guess_method` list these, up to one of degree 0. Without any, it is linear. */
typedef struct {
  enum { CUT_NOWHERE, CUT_AT_CONDITIONS, CUT_AT_ATOMS } cuts;
  bool congruences;
  int degree; /* of the equations */
} Shape;
extern const Shape polynomial_shapes[];

/* The first two, on an abstraction. Its settings say which. */
extern const Method abstraction_method;
typedef struct {
  bool (*abstract)(Abstraction *abstraction, HornSystem *concrete, int variant);
  /* Only if it is exact, clause for clause: the argument of a fact, from that of the view's. */
  Term (*concretize)(Context *context, Term value, Term parameter);
  bool nests; /* the view's arrays may be seen through cells in turn */
} Abstracter;
extern const Abstracter cell_abstraction, fold_abstraction, integer_abstraction,
    constant_abstraction;
