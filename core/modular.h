/* Bit-vectors as numbers modulo 2 ^ width: arithmetic, order, and the way to and from integers.
 *
 * A sum is a linear form whose coefficients lie from 0 to below 2 ^ width, and a numeral is a sum
 * without leaves. Short sums and products are flattened and sorted. Division by zero is as SMT-LIB
 * defines it: the quotient is all ones, and the remainder is the dividend. */
#pragma once

#include "core/bits.h"

/* form += factor * term, through sums, complements and shifts to the left. */
void modular_append(const Context *context, Linear *form, Term term, const fmpz *factor);
/* Sorts a form, reduces its numbers, and drops the leaves that vanish. */
void modular_reduce(Linear *form, size_t width);
/* It uses up the form. */
Term modular_sum(Context *context, Linear *form, size_t width);
/* The number that is congruent to `value` and lies from -2 ^ (width - 1) on. */
void modular_signed(fmpz *result, const fmpz *value, size_t width);
/* Whether the difference is a numeral other than 0. */
bool modular_are_apart(const Context *context, Term left, Term right);

/* left + factor * right */
Term bits_add(Context *context, Term left, slong factor, Term right);
Term bits_offset(Context *context, Term term, slong offset);
Term bits_negate(Context *context, Term term);
Term bits_multiply(Context *context, Term left, Term right);
/* `kind` is OP_BITS_QUOTIENT or OP_BITS_REMAINDER; both are unsigned. */
Term bits_divide(Context *context, Operator kind, Term dividend, Term divisor);
/* All the bits from the lowest set one up: those that a multiple of the term may have. */
Term bits_multiples(Context *context, Term term);

Term bits_at_most(Context *context, Term left, Term right, bool is_signed);
static inline Term bits_less(Context *context, Term smaller, Term larger, bool is_signed) {
  return -bits_at_most(context, larger, smaller, is_signed);
}

Term bits_to_integer(Context *context, Term term, bool is_signed);
Term bits_from_integer(Context *context, Term integer, size_t width);
/* Of sort Int: 2 ^ exponent + offset. */
Term power_of_two(Context *context, size_t exponent, slong offset);
/* That an integer is the value of an unsigned bit-vector of this width. */
Term integer_fits(Context *context, Term integer, size_t width);
