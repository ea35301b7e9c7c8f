/* Exact numbers: FLINT's fmpz and fmpq, with scoped locals and inline paths for one-word values.
 * Nearly all our numbers fit a word, and a call into the shared library would cost more than the
 * arithmetic. Every function allows its result to alias an argument. */
#pragma once

#include <gmp.h>

#include <flint/flint.h>
#include <flint/fmpq.h>
#include <flint/fmpz.h>

#include "core/text.h"

static inline void integer_release(fmpz (*number)[1]) { fmpz_clear(*number); }
static inline void rational_release(fmpq (*number)[1]) { fmpq_clear(*number); }

/* Declare a local that starts as zero and is cleared when it leaves scope. */
#define INTEGER(name) __attribute__((cleanup(integer_release))) fmpz_t name = {0}
#define RATIONAL(name) __attribute__((cleanup(rational_release))) fmpq_t name = {{0, 1}}
/* A read-only one-word constant. */
#define SMALL(value) (&(const fmpz){value})

static inline bool integer_is_small(fmpz number) { return !COEFF_IS_MPZ(number); }
static inline bool fits_word(slong value) { return COEFF_MIN <= value && value <= COEFF_MAX; }

static inline void integer_set(fmpz *result, const fmpz *value) {
  if (integer_is_small(*result) && integer_is_small(*value)) *result = *value;
  else fmpz_set(result, value);
}

static inline int integer_sign(const fmpz *value) {
  return integer_is_small(*value) ? (*value > 0) - (*value < 0) : fmpz_sgn(value);
}

static inline bool integer_equal(const fmpz *left, const fmpz *right) {
  return *left == *right || (!integer_is_small(*left) && fmpz_equal(left, right));
}

static inline void integer_multiply(fmpz *result, const fmpz *left, const fmpz *right) {
  slong product;
  if (integer_is_small(*result) && integer_is_small(*left) && integer_is_small(*right) &&
      !__builtin_mul_overflow(*left, *right, &product) && fits_word(product))
    *result = product;
  else fmpz_mul(result, left, right);
}

/* result += left * right */
static inline void integer_add_product(fmpz *result, const fmpz *left, const fmpz *right) {
  slong product;
  if (integer_is_small(*result) && integer_is_small(*left) && integer_is_small(*right) &&
      !__builtin_mul_overflow(*left, *right, &product) && fits_word(product) &&
      fits_word(product + *result))
    *result += product;
  else fmpz_addmul(result, left, right);
}

/* Divides by a divisor of `value`. */
static inline void integer_divide(fmpz *value, const fmpz *divisor) {
  if (integer_is_small(*value) && integer_is_small(*divisor)) *value /= *divisor;
  else fmpz_divexact(value, value, divisor);
}

/* FLINT keeps spare numbers for each thread. After this, the calling thread frees its own when it
 * ends, whichever thread deletes the solver. */
void numbers_enter_thread(void);

/* Has GMP and FLINT allocate through memory.h, so that a refusal does not abort. That holds for the
 * whole process, so only the program may ask for it. */
void numbers_share_allocation(void);

/* divisor = gcd(divisor, value) */
void integer_refine_divisor(fmpz *divisor, const fmpz *value);
/* The integer nearest to numerator / denominator; halves go up. */
void integer_nearest(fmpz *result, const fmpz *numerator, const fmpz *denominator);
void integer_print(Text *text, const fmpz *value);

fmpz *vector_create(size_t count);
void vector_destroy(fmpz *vector, size_t count);
void vector_dot(fmpz *result, const fmpz *left, const fmpz *right, size_t count);
/* target = keep * target + add * other */
void vector_combine(fmpz *target, const fmpz *keep, const fmpz *other, const fmpz *add,
                    size_t count);
/* Divides by the greatest common divisor, which goes to `divisor` (0 for a zero vector). */
void vector_make_primitive(fmpz *vector, size_t count, fmpz *divisor);

static inline bool rational_is_integer(const fmpq *value) { return value->den == 1; }
static inline int rational_compare(const fmpq *left, const fmpq *right) {
  if (left->den == 1 && right->den == 1 && integer_is_small(left->num) &&
      integer_is_small(right->num))
    return (left->num > right->num) - (left->num < right->num);
  return fmpq_cmp(left, right);
}
static inline void rational_set(fmpq *result, const fmpq *value) {
  integer_set(&result->num, &value->num);
  integer_set(&result->den, &value->den);
}
void rational_set_integer(fmpq *result, const fmpz *value);
/* result += factor * value */
void rational_add_product(fmpq *result, const fmpz *factor, const fmpq *value);
void rational_floor(fmpz *result, const fmpq *value);
void rational_ceiling(fmpz *result, const fmpq *value);
/* Within a few units in the last place, or NaN when out of a double's safe range. */
double rational_approximate(const fmpq *value);
