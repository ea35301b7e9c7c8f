/* Arithmetic's atoms, as bounds on the variables of a tableau.
 *
 * Atoms over the same form share a variable, and so can be put in order. The SAT solver is told of
 * that order at once, since it would cost a round to find each such pair. An equation counts as its
 * two inequalities, which get atoms only when something speaks of them. */
#pragma once

#include "theories/arith/tableau.h"
#include "theories/lemmas.h"

/* It says variable <= limit, or >= if `flipped`; its negation starts at `beyond`. */
typedef struct {
  Term term;
  int32_t number; /* 1 + its place in `atoms` */
  Variable variable;
  bool flipped, integral, equation, registered;
  fmpq limit, beyond;
  Term sides[2]; /* of an equation: its lower and upper bound, once made */
} Atom;

typedef struct {
  Term term;
  VECTOR(Atom *) inequalities; /* its registered inequalities, by ascending limit */
  Atom *lone_equation;         /* a registered one, while it is the only atom */
} Subject;

typedef struct {
  Context *context;
  Tableau tableau;
  VECTOR(Atom *) atoms;
  VECTOR(Subject) subjects; /* by variable */
  Map variable_of, atom_of;
} Atoms;

void atoms_initialize(Atoms *atoms, Context *context);
void atoms_release(Atoms *atoms);
/* Of a leaf, or of a sum without a constant. */
Variable atoms_variable(Atoms *atoms, Term term);
/* Of an inequality or an equation, unsigned. */
Atom *atoms_find(Atoms *atoms, Term term);
/* The bound that a literal of the atom puts on its variable, and on which side. */
static inline Bound atom_bound(const Atom *atom, Term literal, Side *side) {
  *side = atom->flipped == (literal < 0) ? UPPER : LOWER;
  if (literal > 0) return (Bound){&atom->limit, 0, literal};
  return (Bound){&atom->beyond, atom->integral ? 0 : *side == UPPER ? -1 : 1, literal};
}
/* Records the conflicts between the atom and those registered before. */
void atoms_register(Atoms *atoms, Atom *atom, Lemmas *lemmas);
/* The inequality by which an asserted literal bounds its variable on this side. */
Term atoms_inequality(Atoms *atoms, Term literal, Side side, Lemmas *lemmas);
