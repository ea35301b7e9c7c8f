/* Polynomials with integer coefficients, on FLINT, and the way between them and terms.
 *
 * A variable stands for a *leaf*: any numeric term but a sum or a product. A ring has two spare
 * variables after those. Once the budget is spent, results mean nothing. */
#pragma once

#include "core/algebraic.h"

#include <flint/fmpz_mpoly.h>

typedef struct {
  Context *context;
  Terms leaves;
  Map places; /* leaf -> 1 + its variable */
  fmpz_mpoly_ctx_t flint;
} Ring;

typedef struct {
  fmpz_mpoly_t of;
  const Ring *ring;
} Polynomial;

/* Appends the leaves of a term, or of an atom's sides, that are not in `seen` yet. */
void list_leaves(const Context *context, Term term, Map *seen, Terms *leaves);
void ring_initialize(Ring *ring, Context *context, const Terms *leaves);
void ring_release(Ring *ring);
static inline size_t ring_spare(const Ring *ring) { return ring->leaves.count; }

Polynomial polynomial_zero(const Ring *ring);
void polynomial_release(Polynomial *polynomial);
#define POLYNOMIAL(name, ring)                                                                     \
  __attribute__((cleanup(polynomial_release))) Polynomial name = polynomial_zero(ring)

/* The term is the result over `denominator`, which is positive. Of an inequality or an equation,
 * it takes the left side less the right. */
void polynomial_of_term(Polynomial *result, fmpz *denominator, Term term);
/* Of sort Real. It has no spare variable. */
Term polynomial_term(const Polynomial *polynomial);

/* -1 for the polynomial 0. */
static inline slong polynomial_degree(const Polynomial *polynomial, size_t variable) {
  return fmpz_mpoly_degree_si(polynomial->of, (slong)variable, polynomial->ring->flint);
}
static inline bool polynomial_is_constant(const Polynomial *polynomial) {
  return fmpz_mpoly_is_fmpz(polynomial->of, polynomial->ring->flint);
}
/* In all of these, the result may be an argument. */
void polynomial_set(Polynomial *result, const Polynomial *source);
void polynomial_multiply(Polynomial *result, const Polynomial *left, const Polynomial *right);
/* result += factor * left * right */
void polynomial_add_product(Polynomial *result, slong factor, const Polynomial *left,
                            const Polynomial *right);
/* result = result * variable + coefficient */
void polynomial_shift_in(Polynomial *result, size_t variable, const Polynomial *coefficient);
void polynomial_coefficient(Polynomial *result, const Polynomial *source, size_t variable,
                            slong degree);
void polynomial_derivative(Polynomial *result, const Polynomial *source, size_t variable);
void polynomial_resultant(Polynomial *result, const Polynomial *left, const Polynomial *right,
                          size_t variable);
void polynomial_discriminant(Polynomial *result, const Polynomial *source, size_t variable);

/* Of an OP_ROOT_BOUND: a positive multiple of its polynomial, in the first spare variable. */
void polynomial_of_root_bound(Polynomial *result, Term atom);
