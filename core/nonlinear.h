/* Products of unknowns, division by one, and powers with one as the exponent.
 *
 * These are OP_NONLINEAR terms, which turn linear as soon as substitution or evaluation makes
 * enough of their arguments numerals. Small products are multiplied out into sorted monomials, so
 * that (x + 1) * y and y * x + y are one term. */
#pragma once

#include "core/build.h"

static inline bool shape_is_product(const TermInfo *info) {
  return info->kind == OP_NONLINEAR && info->symbol == SYMBOL_PRODUCT;
}
static inline bool shape_is_quotient(const TermInfo *info) {
  return info->kind == OP_NONLINEAR && info->symbol != SYMBOL_PRODUCT &&
         info->symbol != SYMBOL_POWER;
}
/* Of sort Real if either is. A number too large to hold spends the budget, as a lack of memory. */
Term term_multiply(Context *context, Term left, Term right);
/* `operation` is SYMBOL_DIV or SYMBOL_MOD, on integers, or SYMBOL_DIVIDE, on reals. */
Term term_quotient(Context *context, Symbol operation, Term dividend, Term divisor);
/* Of integers. It is 1 unless the exponent is positive. */
Term term_power(Context *context, Term base, Term exponent);
/* `operation` is any of the five. */
Term term_nonlinear(Context *context, Symbol operation, const Terms *arguments);
/* The product of all its factors but one. */
Term term_cofactor(Context *context, Term product, size_t left_out);
/* SMT-LIB's `mod`, for a divisor other than zero. */
Term term_remainder(Context *context, Term term, const fmpz *divisor);
/* Whether scaling the term would pass the limit of 2^24 bits, beyond which GMP may abort. */
bool scaling_overflows(const Context *context, Term term, const fmpq *factor);
