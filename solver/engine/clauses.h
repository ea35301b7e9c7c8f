/* The Boolean skeleton of formulas, as clauses in a SAT solver.
 *
 * Each subformula is a gate, and is encoded only in the signs in which it occurs (Plaisted and
 * Greenbaum). So a chosen conjunction has all its parts chosen, and a chosen disjunction has one; a
 * formula that is not chosen may be true all the same. Atoms and quantifiers are the leaves. */
#pragma once

#include "core/build.h"
#include "solver/engine/cadical.h"

/* The number of a gate, or its negation. */
typedef int32_t Literal;
typedef Integers Literals;

typedef enum { GATE_LEAF, GATE_HIDDEN, GATE_TRUE, GATE_AND, GATE_EQUIVALENCE } GateKind;

typedef struct {
  Term term; /* what its positive literal stands for */
  uint8_t kind;
  bool encoded[2];       /* for its negative and its positive literal */
  uint32_t first, count; /* its children, in `inputs` */
} Gate;

typedef struct {
  Context *context;
  Cadical *sat;
  Map literal_of;
  VECTOR(Gate) gates;
  Literals inputs;
  VECTOR(bool) values; /* by gate, from the last VERDICT_SAT */
  bool has_circuits;
  bool is_observed; /* by a propagator */
  /* During a search CaDiCaL takes clauses only when it asks. Each waits here as a flag that says
   * whether it may be forgotten, its literals, and 0. */
  bool is_searching, has_searched, keeps_trail;
  bool is_cut_short; /* the budget was over in mid-formula; it is then fit only for release */
  size_t overtime;
  Literals waiting;
  size_t handed, sorted; /* the latter is for delivery.h */
  Terms leaves;          /* with the sign in which each was met, in order */
} Clauses;

/* `has_circuits` tunes the SAT solver for few and hard calls. */
void clauses_initialize(Clauses *clauses, Context *context, bool has_circuits);
/* Before anything is encoded. With `keeps_trail`, a call goes on from the levels of the assumptions
 * that it shares with the last. */
void clauses_connect(Clauses *clauses, const Propagator *propagator, void *state, bool keeps_trail);
void clauses_release(Clauses *clauses);
/* Makes sure that choosing the formula has its consequences, and returns its literal. */
Literal clauses_encode(Clauses *clauses, Term formula);
/* A variable that stands for no formula, and that the propagator does not observe. */
Literal clauses_add_hidden(Clauses *clauses);
/* Has clauses go straight to the SAT solver until its next call, even if that costs its trail. */
void clauses_open(Clauses *clauses);
void clauses_add(Clauses *clauses, const Literal *literals, size_t count);
/* Adds the clause that these formulas do not all hold. */
void clauses_forbid(Clauses *clauses, const Terms *formulas, bool forgettable);
/* For the propagator: NULL, or the next clause that waits. */
const Literal *clauses_next_waiting(Clauses *clauses, bool *forgettable);
/* On VERDICT_UNSAT it appends the assumptions to blame to `core`, unless that is NULL. A search
 * that the propagator ends gives VERDICT_UNKNOWN. With a propagator, `values` is not filled. */
Verdict clauses_solve(Clauses *clauses, const Terms *assumptions, Terms *core);

/* 0 for a formula without a gate. */
static inline Literal clauses_literal(const Clauses *clauses, Term formula) {
  return term_signed(map_get(&clauses->literal_of, abs(formula)), formula > 0);
}
static inline Gate *clauses_gate(const Clauses *clauses, Literal literal) {
  return &clauses->gates.items[abs(literal)];
}
static inline bool literal_chosen(const Clauses *clauses, Literal literal) {
  assert(literal && (size_t)abs(literal) < clauses->values.count);
  return clauses->values.items[abs(literal)] == (literal > 0);
}
static inline bool clauses_chosen(const Clauses *clauses, Term formula) {
  return literal_chosen(clauses, clauses_literal(clauses, formula));
}
