/* Decides conjunctions of arithmetic literals, one set after another, on one tableau.
 *
 * The simplex decides the reals. For integers it tries a few branches, then repair.h, and at last
 * asks the SAT solver to branch; each such branch lets repair.h take larger parts, so this ends. */
#pragma once

#include "theories/arith/atoms.h"
#include "theories/lemmas.h"

typedef struct {
  Context *context;
  Atoms atoms;
  Terms leaves, blamed;
  Integers integers;        /* the variables of those leaves that are of sort Int */
  VECTOR(uint32_t) tracked; /* by variable: the last round in which it was */
  uint32_t round;
  size_t branches, branching_failures, divisibility_failures;
  uint64_t lattice_due; /* the step of the budget before which it is not tried again */
  unsigned lattice_failures;
  slong scatterings;
} Arithmetic;

Arithmetic *arithmetic_create(Context *context);
void arithmetic_destroy(Arithmetic *arithmetic);
/* Forgets the literals and leaves of the last check. */
void arithmetic_start(Arithmetic *arithmetic);
/* Keeps the literals, and tracks just their leaves. */
void arithmetic_track_bounded(Arithmetic *arithmetic);
/* An inequality, or an equation that is not negated. One that contradicts a single earlier literal
 * is reported and left out. */
void arithmetic_assert(Arithmetic *arithmetic, Term literal, Lemmas *lemmas);
/* The same, without tracking its leaves. */
void arithmetic_bound(Arithmetic *arithmetic, const Atom *atom, Term literal, Lemmas *lemmas);
/* Gives the leaves of a sum, or a leaf, values even if no literal holds them. */
void arithmetic_track(Arithmetic *arithmetic, Term term);
const Terms *arithmetic_leaves(const Arithmetic *arithmetic);
/* Moves the point that the next check starts from, so that few leaves agree by chance. */
void arithmetic_perturb(Arithmetic *arithmetic);
/* Reports up to `limit` conflicts over the reals. More literals may be asserted after either. */
void arithmetic_check_reals(Arithmetic *arithmetic, size_t limit, Lemmas *lemmas);
/* After a check over the reals without a conflict. */
void arithmetic_check_integers(Arithmetic *arithmetic, Lemmas *lemmas);
/* The asserted literals that this round's conflicts rest on. */
const Terms *arithmetic_blamed(const Arithmetic *arithmetic);

/* The rest needs a check that reported nothing. A term's value; false if arithmetic leaves it free.
 */
bool arithmetic_number(Arithmetic *arithmetic, Term term, fmpq *value);
/* The same as a numeral, or 0. */
Term arithmetic_value(Arithmetic *arithmetic, Term term);
/* Tries to move to another solution, in which the term has a value that others are unlikely to. */
bool arithmetic_scatter(Arithmetic *arithmetic, Term term);
/* Moves to a solution where a form is greatest, if no literal is strict: VERDICT_SAT. If there
 * is none, VERDICT_UNSAT, and each `arithmetic_follow_ray` moves to one where it is greater. */
Verdict arithmetic_maximize(Arithmetic *arithmetic, const Linear *objective);
void arithmetic_follow_ray(Arithmetic *arithmetic);
/* Whether an atom holds at the latest point, solution or not. */
bool arithmetic_holds(Arithmetic *arithmetic, Term atom);
