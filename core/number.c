#include "core/number.h"

#include <math.h>

/* The hook behind C++'s thread_local. Unlike a pthread key it needs no global, and it keeps the
 * library loaded until it has run. */
// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl*,cppcoreguidelines-avoid-non-const-global-variables)
extern int __cxa_thread_atexit(void (*destructor)(void *), void *object, void *library);
extern void *__dso_handle;
static _Thread_local bool entered;
// NOLINTEND(bugprone-reserved-identifier,cert-dcl*,cppcoreguidelines-avoid-non-const-global-variables)

static void leave_thread(void *unused) {
  (void)unused;
  flint_cleanup();
}

void numbers_enter_thread(void) {
  if (!entered) entered = !__cxa_thread_atexit(leave_thread, NULL, &__dso_handle);
}

static void *allocate_bytes(size_t size) { return reallocate(NULL, size, 1); }
static void *reallocate_bytes(void *block, size_t size) { return reallocate(block, size, 1); }
static void *reallocate_digits(void *block, size_t old_size, size_t size) {
  (void)old_size;
  return reallocate(block, size, 1);
}

void numbers_share_allocation(void) {
  mp_set_memory_functions(allocate_bytes, reallocate_digits, NULL);
  __flint_set_memory_functions(allocate_bytes, allocate, reallocate_bytes, free);
}

static ulong word_gcd(ulong left, ulong right) {
  if (!left || !right) return left | right;
  int twos = __builtin_ctzl(left | right);
  left >>= __builtin_ctzl(left);
  while (right && left != 1) {
    right >>= __builtin_ctzl(right);
    ulong least = left < right ? left : right;
    right = left + right - 2 * least;
    left = least;
  }
  return left << twos;
}

void integer_refine_divisor(fmpz *divisor, const fmpz *value) {
  if (*divisor == 1) return;
  if (integer_is_small(*divisor) && integer_is_small(*value))
    *divisor = (slong)word_gcd((ulong)labs(*divisor), (ulong)labs(*value));
  else fmpz_gcd(divisor, divisor, value);
}

void integer_nearest(fmpz *result, const fmpz *numerator, const fmpz *denominator) {
  INTEGER(top);
  INTEGER(bottom);
  integer_set(top, denominator);
  integer_add_product(top, numerator, SMALL(2));
  integer_multiply(bottom, denominator, SMALL(2));
  fmpz_fdiv_q(result, top, bottom);
}

void integer_print(Text *text, const fmpz *value) {
  SCOPED char *digits = allocate(fmpz_sizeinbase(value, 10) + 2, 1);
  text_add(text, fmpz_get_str(digits, 10, value));
}

fmpz *vector_create(size_t count) { return allocate(count, sizeof(fmpz)); }

void vector_destroy(fmpz *vector, size_t count) {
  for (size_t i = 0; i < count; i++) fmpz_clear(vector + i);
  free(vector);
}

void vector_dot(fmpz *result, const fmpz *left, const fmpz *right, size_t count) {
  fmpz sum = 0;
  for (size_t i = 0; i < count; i++)
    if (left[i] && right[i]) integer_add_product(&sum, left + i, right + i);
  fmpz_clear(result);
  *result = sum;
}

void vector_combine(fmpz *target, const fmpz *keep, const fmpz *other, const fmpz *add,
                    size_t count) {
  for (size_t i = 0; i < count; i++) {
    integer_multiply(target + i, target + i, keep);
    integer_add_product(target + i, other + i, add);
  }
}

void vector_make_primitive(fmpz *vector, size_t count, fmpz *divisor) {
  fmpz_zero(divisor);
  for (size_t i = 0; i < count && *divisor != 1; i++) integer_refine_divisor(divisor, vector + i);
  if (*divisor == 0 || *divisor == 1) return;
  for (size_t i = 0; i < count; i++) integer_divide(vector + i, divisor);
}

void rational_set_integer(fmpq *result, const fmpz *value) {
  integer_set(&result->num, value);
  fmpz_one(&result->den);
}

void rational_add_product(fmpq *result, const fmpz *factor, const fmpq *value) {
  if (value->num == 0) return;
  if (rational_is_integer(result) && rational_is_integer(value)) {
    integer_add_product(&result->num, factor, &value->num);
    return;
  }
  INTEGER(part);
  integer_multiply(part, factor, &value->num);
  if (integer_equal(&result->den, &value->den)) {
    integer_add_product(&result->num, part, SMALL(1));
  } else {
    integer_multiply(&result->num, &result->num, &value->den);
    integer_add_product(&result->num, part, &result->den);
    integer_multiply(&result->den, &result->den, &value->den);
  }
  integer_set(part, &result->den);
  integer_refine_divisor(part, &result->num);
  if (*part == 1) return;
  integer_divide(&result->num, part);
  integer_divide(&result->den, part);
}

void rational_floor(fmpz *result, const fmpq *value) {
  fmpz_fdiv_q(result, &value->num, &value->den);
}

void rational_ceiling(fmpz *result, const fmpq *value) {
  fmpz_cdiv_q(result, &value->num, &value->den);
}

double rational_approximate(const fmpq *value) {
  if (integer_is_small(value->num) && integer_is_small(value->den))
    return (double)value->num / (double)value->den;
  if (fmpz_bits(&value->num) > 400 || fmpz_bits(&value->den) > 400) return NAN;
  return fmpz_get_d(&value->num) / fmpz_get_d(&value->den);
}
