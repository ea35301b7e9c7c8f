/* The irreducible polynomials that a decomposition has met, each once and with a number from 1, and
 * a sample point. It remembers their projections, and their signs and roots at the sample.
 *
 * The *level* of a polynomial is its last variable. Once the budget is spent, results mean nothing
 * and are not remembered. */
#pragma once

#include "core/point.h"

typedef struct {
  Polynomial polynomial;
  Integers variables; /* ascending */
  size_t level;
  slong degree;     /* in that variable */
  int32_t next;     /* with the same hash */
  Map resultants;   /* other -> its factors, as a place in `runs`; for itself, the discriminant's */
  Map coefficients; /* likewise, by 1 + the degree */
  uint64_t sign_time, roots_time;
  int sign;
  bool vanishes; /* for every value of its last variable */
  Terms roots;
} Irreducible;

/* A polynomial is a number of this sign, times powers of these. */
typedef struct {
  int sign;
  int32_t run; /* the numbers; negated, if the power is even */
} Factors;

typedef struct {
  Ring ring;
  VECTOR(Irreducible *) irreducibles;
  Map buckets;
  Integers runs; /* each is ended by 0 */
  Term *sample;
  uint64_t *times, clock; /* when each coordinate last changed */
} Basis;

Basis *basis_create(Context *context, const Terms *leaves);
void basis_destroy(Basis *basis);
static inline Irreducible *irreducible_of(const Basis *basis, int32_t number) {
  return basis->irreducibles.items[abs(number)];
}
Factors basis_factor(Basis *basis, const Polynomial *polynomial);
/* Of the left side less the right. */
Factors basis_factor_atom(Basis *basis, Term atom);
/* It lasts until something is factored. */
static inline Integers basis_list(const Basis *basis, Factors factors) {
  return integers_next_run(&basis->runs, &(size_t){(size_t)factors.run});
}
/* Appends the factors, unsigned. */
void basis_append(const Basis *basis, Factors factors, Integers *numbers);

/* These append factors too. The two polynomials have one level; for one alone, it is the
 * discriminant. */
void basis_add_resultant(Basis *basis, int32_t first, int32_t second, Integers *numbers);
/* The coefficients from the top down, as far as the first that is not 0 at the sample. */
void basis_add_coefficients(Basis *basis, int32_t number, Integers *numbers);
/* Polynomials on whose cells an OP_ROOT_BOUND keeps its truth. */
void basis_add_root_guards(Basis *basis, Term atom, Integers *numbers);

void basis_move(Basis *basis, size_t variable, Term value);
int basis_sign(Basis *basis, int32_t number);
/* Brings `roots` and `vanishes` up to date. */
const Irreducible *basis_isolate(Basis *basis, int32_t number);
