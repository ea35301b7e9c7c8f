/* Real algebraic numbers, as terms of sort Real. A rational one is a numeral. Any other is an
 * OP_ALGEBRAIC: the coefficients of its minimal polynomial, lowest first, and its place among the
 * real roots, from 1. So two numbers are equal just when their handles are.
 *
 * Calcium isolates and refines the roots. No irrational number may be made before `algebra_start`
 * has succeeded. */
#pragma once

#include "core/build.h"

#include <flint/fmpz_poly.h>

/* False if Calcium is not installed. */
bool algebra_start(Context *context);
/* Call it before handles change their meaning. */
void algebra_forget(Context *context);
void algebra_destroy(Context *context);

static inline bool is_irrational(const Context *context, Term number) {
  return term_kind(context, number) == OP_ALGEBRAIC;
}
void algebraic_polynomial(const Context *context, Term irrational, fmpz_poly_t minimal);
/* Fills the empty list with the distinct real roots, ascending. The polynomial is not 0. */
void algebraic_roots(Context *context, const fmpz_poly_t polynomial, Terms *roots);
int algebraic_compare(Context *context, Term left, Term right);
/* A simple rational strictly between the two, of which 0 stands for an infinite one. */
Term algebraic_between(Context *context, Term lower, Term upper);
/* The floor of number * factor. */
void algebraic_floor(Context *context, Term number, const fmpz *factor, fmpz *result);

/* A polynomial in irrational numbers: for each monomial, a coefficient and `count` exponents. */
typedef struct {
  const Term *numbers;
  const fmpz *coefficients;
  const ulong *exponents;
  size_t count, length;
} Expansion;
/* Its exact sign. That means nothing once the budget is spent. */
int algebraic_sign(Context *context, Expansion expansion);
