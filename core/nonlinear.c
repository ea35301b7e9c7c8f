#include "core/nonlinear.h"

enum { NUMBER_BIT_LIMIT = 1 << 24, MONOMIAL_LIMIT = 64, DEGREE_LIMIT = 16 };

bool scaling_overflows(const Context *context, Term term, const fmpq *factor) {
  const TermInfo *info = term_info(context, term);
  flint_bitcnt_t bits = 0;
  for (size_t i = 0; info->kind == OP_SUM && i < info->children.count + 2; i++)
    if (!integer_is_small(info->numbers[i]) && fmpz_bits(info->numbers + i) > bits)
      bits = fmpz_bits(info->numbers + i);
  return bits && bits + fmpz_bits(&factor->num) + fmpz_bits(&factor->den) > NUMBER_BIT_LIMIT;
}

static Sort common_sort(const Context *context, Term left, Term right) {
  return term_sort(context, left) == SORT_REAL ? SORT_REAL : term_sort(context, right);
}

static Term scale(Context *context, Term term, const fmpq *factor, Sort sort) {
  if (!scaling_overflows(context, term, factor)) return term_scale(context, term, factor, sort);
  context->budget.stop = STOP_MEMORY;
  return term_small_number(context, 0, sort);
}

static void insert_factors(const Context *context, Term term, Terms *factors) {
  const TermInfo *info = term_info(context, term);
  if (info->kind == OP_NONLINEAR && info->symbol == SYMBOL_PRODUCT &&
      info->children.count < DEGREE_LIMIT) {
    EACH (factor, info->children) insert_factors(context, factor, factors);
    return;
  }
  PUSH(*factors, term);
  for (size_t i = factors->count - 1; i && factors->items[i - 1] > term; i--)
    SWAP(factors->items[i - 1], factors->items[i]);
}

static Term monomial(Context *context, Term left, Term right) {
  SCOPED Terms factors = {0};
  insert_factors(context, left, &factors);
  insert_factors(context, right, &factors);
  return term_intern(context, OP_NONLINEAR, common_sort(context, left, right), SYMBOL_PRODUCT,
                     factors.items, factors.count, NULL);
}

static size_t width(const Context *context, Term term) {
  return term_kind(context, term) == OP_SUM ? term_info(context, term)->children.count + 1 : 1;
}

static Term distribute(Context *context, Term sum, Term factor) {
  const TermInfo *info = term_info(context, sum);
  const fmpz *denominator = info->numbers + info->children.count + 1;
  LINEAR(form);
  linear_append_term(context, &form, factor, denominator - 1, denominator);
  EACH (leaf, info->children)
    linear_append_term(context, &form, term_multiply(context, leaf, factor),
                       info->numbers + leaf_index, denominator);
  linear_sort(&form);
  return term_sum(context, &form, common_sort(context, sum, factor));
}

Term term_multiply(Context *context, Term left, Term right) {
  if (term_is_numeral(context, left)) SWAP(left, right);
  if (term_is_numeral(context, right)) {
    RATIONAL(factor);
    term_numeral_value(context, right, factor);
    return scale(context, left, factor, common_sort(context, left, right));
  }
  if (term_kind(context, left) != OP_SUM) SWAP(left, right);
  bool small = width(context, left) * width(context, right) <= MONOMIAL_LIMIT;
  return term_kind(context, left) == OP_SUM && small ? distribute(context, left, right)
                                                     : monomial(context, left, right);
}

Term term_remainder(Context *context, Term term, const fmpz *divisor) {
  INTEGER(factor);
  fmpz_neg(factor, divisor);
  return term_add(context, term, factor, term_divide(context, term, divisor));
}

Term term_quotient(Context *context, Symbol operation, Term dividend, Term divisor) {
  if (!term_is_numeral(context, divisor))
    return term_intern(context, OP_NONLINEAR, term_sort(context, dividend), operation,
                       (Term[]){dividend, divisor}, 2, NULL);
  RATIONAL(value);
  term_numeral_value(context, divisor, value);
  if (!value->num) return term_apply(context, operation - SYMBOL_DIV + SYMBOL_DIV_ZERO, &dividend);
  if (operation != SYMBOL_DIVIDE)
    return (operation == SYMBOL_DIV ? term_divide : term_remainder)(context, dividend, &value->num);
  fmpq_inv(value, value);
  return scale(context, dividend, value, SORT_REAL);
}

Term term_power(Context *context, Term base, Term exponent) {
  const fmpz *count =
      term_is_numeral(context, exponent) ? term_info(context, exponent)->numbers : NULL;
  Term power = term_small_number(context, 1, SORT_INT);
  if (count && integer_sign(count) <= 0) return power;
  const fmpz *value =
      count && term_is_numeral(context, base) ? term_info(context, base)->numbers : NULL;
  if (value && fmpz_bits(value) <= 1) return !*value || fmpz_is_odd(count) ? base : power;
  if (!count || fmpz_cmp_ui(count, value ? NUMBER_BIT_LIMIT / fmpz_bits(value) : DEGREE_LIMIT) > 0)
    return term_intern(context, OP_NONLINEAR, SORT_INT, SYMBOL_POWER, (Term[]){base, exponent}, 2,
                       NULL);
  RATIONAL(result);
  if (value) fmpz_pow_ui(&result->num, value, (ulong)*count);
  for (slong left = value ? 0 : *count; left; left--) power = term_multiply(context, power, base);
  return value ? term_number(context, result, SORT_INT) : power;
}

Term term_nonlinear(Context *context, Symbol operation, const Terms *arguments) {
  assert(arguments->count);
  Term result = arguments->items[0];
  if (operation == SYMBOL_POWER) return term_power(context, result, arguments->items[1]);
  for (size_t i = 1; i < arguments->count; i++)
    result = operation == SYMBOL_PRODUCT
                 ? term_multiply(context, result, arguments->items[i])
                 : term_quotient(context, operation, result, arguments->items[i]);
  return result;
}

Term term_cofactor(Context *context, Term product, size_t left_out) {
  SCOPED Terms factors = {0};
  EACH (factor, term_info(context, product)->children)
    if (factor_index != left_out) PUSH(factors, factor);
  return term_nonlinear(context, SYMBOL_PRODUCT, &factors);
}
