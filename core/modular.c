#include "core/modular.h"

#include "core/nonlinear.h"

/* Longer ones stay whole, since flattening would undo the sharing of their circuits. */
enum { FLAT_SUM_LIMIT = 12, FLAT_PRODUCT_LIMIT = 3 };

/* If the term is another, shifted left by a numeral, that other; else 0. */
static Term shifted_term(const Context *context, Term term) {
  if (term_kind(context, term) != OP_CONCAT) return 0;
  const TermInfo *high = term_info(context, term_child(context, term, 0));
  const fmpz *low = bits_value(context, term_child(context, term, 1));
  return low && !*low && high->kind == OP_EXTRACT && !extract_low(high) &&
                 term_sort(context, high->children.items[0]) == term_sort(context, term)
             ? high->children.items[0]
             : 0;
}

void modular_append(const Context *context, Linear *form, Term term, const fmpz *factor) {
  const TermInfo *info = term_info(context, term);
  INTEGER(product);
  if (info->kind == OP_BITS_NOT) {
    fmpz_neg(product, factor);
    fmpz_add(&form->constant, &form->constant, product);
    modular_append(context, form, info->children.items[0], product);
  } else if (shifted_term(context, term)) {
    fmpz_mul_2exp(product, factor, term_width(context, info->children.items[1]));
    modular_append(context, form, shifted_term(context, term), product);
  } else if (info->kind == OP_BITS_SUM && info->children.count <= FLAT_SUM_LIMIT) {
    EACH (leaf, info->children) {
      integer_multiply(product, factor, info->numbers + leaf_index);
      linear_append(form, leaf, product);
    }
    integer_add_product(&form->constant, factor, info->numbers + info->children.count);
  } else {
    linear_append(form, term, factor);
  }
}

void modular_reduce(Linear *form, size_t width) {
  size_t kept = 0;
  linear_sort(form);
  fmpz_fdiv_r_2exp(&form->constant, &form->constant, width);
  EACH_PLACE (item, *form) {
    fmpz_fdiv_r_2exp(&item->coefficient, &item->coefficient, width);
    if (item->coefficient) form->items[kept++] = *item;
  }
  form->count = kept;
}

Term modular_sum(Context *context, Linear *form, size_t width) {
  modular_reduce(form, width);
  if (form->count == 1 && !form->constant && form->items[0].coefficient == 1)
    return form->items[0].leaf;
  if (form->count == 1 && fmpz_popcnt(&form->constant) == width &&
      integer_equal(&form->constant, &form->items[0].coefficient))
    return bits_not(context, form->items[0].leaf);
  SCOPED Terms leaves = {0};
  SCOPED VECTOR(fmpz) numbers = {0};
  EACH (item, *form) {
    PUSH(leaves, item.leaf);
    PUSH(numbers, item.coefficient);
  }
  PUSH(numbers, form->constant);
  PUSH(numbers, 1);
  return term_intern(context, OP_BITS_SUM, bits_sort(context, width), 0, leaves.items, leaves.count,
                     numbers.items);
}

void modular_signed(fmpz *result, const fmpz *value, size_t width) {
  fmpz_fdiv_r_2exp(result, value, width);
  if (fmpz_tstbit(result, width - 1)) fmpz_cdiv_r_2exp(result, result, width);
}

bool modular_are_apart(const Context *context, Term left, Term right) {
  LINEAR(difference);
  modular_append(context, &difference, left, SMALL(1));
  modular_append(context, &difference, right, SMALL(-1));
  modular_reduce(&difference, term_width(context, left));
  return !difference.count && difference.constant;
}

Term bits_add(Context *context, Term left, slong factor, Term right) {
  LINEAR(form);
  modular_append(context, &form, left, SMALL(1));
  modular_append(context, &form, right, SMALL(factor));
  return modular_sum(context, &form, term_width(context, left));
}

Term bits_offset(Context *context, Term term, slong offset) {
  return bits_add(context, term, offset, bits_small(context, 1, term_width(context, term)));
}

static Term scale(Context *context, Term term, const fmpz *factor) {
  LINEAR(form);
  modular_append(context, &form, term, factor);
  return modular_sum(context, &form, term_width(context, term));
}

Term bits_negate(Context *context, Term term) { return scale(context, term, SMALL(-1)); }

/* The term is the product of what this adds to `factors` and to `coefficient`. */
static void gather_factors(const Context *context, Term term, Terms *factors, fmpz *coefficient) {
  const TermInfo *info = term_info(context, term);
  if (info->kind == OP_BITS_SUM && info->children.count == 1 && !info->numbers[1]) {
    integer_multiply(coefficient, coefficient, info->numbers);
    gather_factors(context, info->children.items[0], factors, coefficient);
  } else if (bits_value(context, term)) {
    integer_multiply(coefficient, coefficient, bits_value(context, term));
  } else if (info->kind == OP_BITS_PRODUCT && info->depth <= FLAT_PRODUCT_LIMIT) {
    EACH (factor, info->children) gather_factors(context, factor, factors, coefficient);
  } else {
    PUSH(*factors, term);
    for (size_t i = factors->count - 1; i && factors->items[i - 1] > term; i--)
      SWAP(factors->items[i - 1], factors->items[i]);
  }
}

Term bits_multiply(Context *context, Term left, Term right) {
  if (term_width(context, left) == 1) return bits_combine(context, OP_BITS_AND, left, right);
  SCOPED Terms factors = {0};
  INTEGER(coefficient);
  fmpz_one(coefficient);
  gather_factors(context, left, &factors, coefficient);
  gather_factors(context, right, &factors, coefficient);
  if (!factors.count) return bits_numeral(context, coefficient, term_width(context, left));
  Term product = factors.items[0];
  for (size_t i = 1; i < factors.count; i++)
    product = term_intern(context, OP_BITS_PRODUCT, term_sort(context, left), 0,
                          (Term[]){product, factors.items[i]}, 2, NULL);
  return *coefficient == 1 ? product : scale(context, product, coefficient);
}

static Term divide_by_power(Context *context, Operator kind, Term dividend, size_t exponent) {
  size_t width = term_width(context, dividend);
  if (kind == OP_BITS_QUOTIENT)
    return bits_shift(context, OP_SHIFT_RIGHT, dividend,
                      bits_small(context, (slong)exponent, width));
  return exponent ? bits_extend(context, bits_extract(context, dividend, 0, exponent), width, false)
                  : bits_small(context, 0, width);
}

Term bits_divide(Context *context, Operator kind, Term dividend, Term divisor) {
  size_t width = term_width(context, dividend);
  const fmpz *above = bits_value(context, dividend), *below = bits_value(context, divisor);
  bool is_quotient = kind == OP_BITS_QUOTIENT;
  if (below && !*below) return is_quotient ? bits_small(context, -1, width) : dividend;
  if (above && below) {
    INTEGER(value);
    (is_quotient ? fmpz_fdiv_q : fmpz_fdiv_r)(value, above, below);
    return bits_numeral(context, value, width);
  }
  if (below && fmpz_popcnt(below) == 1)
    return divide_by_power(context, kind, dividend, fmpz_val2(below));
  if (!is_quotient && (dividend == divisor || (above && !*above)))
    return bits_small(context, 0, width);
  return term_intern(context, kind, term_sort(context, dividend), 0, (Term[]){dividend, divisor}, 2,
                     NULL);
}

Term bits_multiples(Context *context, Term term) {
  return bits_combine(context, OP_BITS_OR, term, bits_negate(context, term));
}

static int compare_values(const fmpz *left, const fmpz *right, size_t width, bool is_signed) {
  int signs = is_signed ? fmpz_tstbit(right, width - 1) - fmpz_tstbit(left, width - 1) : 0;
  return signs ? signs : fmpz_cmp(left, right);
}

/* A numeral stands on the right, so that a bound and its opposite are one atom. */
Term bits_at_most(Context *context, Term left, Term right, bool is_signed) {
  size_t width = term_width(context, left);
  const fmpz *first = bits_value(context, left), *second = bits_value(context, right);
  if (first && second)
    return term_signed(TERM_TRUE, compare_values(first, second, width, is_signed) <= 0);
  if (left == right) return TERM_TRUE;
  if (first || second) {
    Term least = is_signed ? bits_power(context, width - 1, width) : bits_small(context, 0, width);
    if (left == least || right == bits_not(context, least)) return TERM_TRUE;
    if (first) return -bits_at_most(context, right, bits_offset(context, left, -1), is_signed);
  }
  return term_intern(context, is_signed ? OP_SIGNED_AT_MOST : OP_BITS_AT_MOST, SORT_BOOL, 0,
                     (Term[]){left, right}, 2, NULL);
}

Term power_of_two(Context *context, size_t exponent, slong offset) {
  RATIONAL(value);
  fmpz_setbit(&value->num, exponent);
  fmpz_add_si(&value->num, &value->num, offset);
  return term_number(context, value, SORT_INT);
}

Term integer_fits(Context *context, Term integer, size_t width) {
  Term above = term_at_most(context, term_small_number(context, 0, SORT_INT), integer);
  return term_and(context, above, term_at_most(context, integer, power_of_two(context, width, -1)));
}

/* Adding 2 ^ (width - 1) turns the signed order into the unsigned one. */
Term bits_to_integer(Context *context, Term term, bool is_signed) {
  size_t width = term_width(context, term);
  if (is_signed) {
    Term biased = bits_add(context, term, 1, bits_power(context, width - 1, width));
    biased = bits_to_integer(context, biased, false);
    return term_add(context, biased, SMALL(-1), power_of_two(context, width - 1, 0));
  }
  const TermInfo *info = term_info(context, term);
  if (bits_value(context, term))
    return term_number(context, &(fmpq){*bits_value(context, term), 1}, SORT_INT);
  if (info->kind == OP_FROM_INTEGER)
    return term_quotient(context, SYMBOL_MOD, info->children.items[0],
                         power_of_two(context, width, 0));
  const fmpz *padding =
      info->kind == OP_CONCAT ? bits_value(context, info->children.items[0]) : NULL;
  return padding && !*padding ? bits_to_integer(context, info->children.items[1], false)
                              : term_intern(context, OP_TO_INTEGER, SORT_INT, 0, &term, 1, NULL);
}

Term bits_from_integer(Context *context, Term integer, size_t width) {
  const TermInfo *info = term_info(context, integer);
  if (info->kind == OP_TO_INTEGER) {
    Term inner = info->children.items[0];
    return width < term_width(context, inner) ? bits_extract(context, inner, 0, width)
                                              : bits_extend(context, inner, width, false);
  }
  if (info->kind != OP_SUM)
    return term_intern(context, OP_FROM_INTEGER, bits_sort(context, width), 0, &integer, 1, NULL);
  LINEAR(form);
  assert(info->numbers[info->children.count + 1] == 1);
  integer_set(&form.constant, info->numbers + info->children.count);
  EACH (leaf, info->children)
    modular_append(context, &form, bits_from_integer(context, leaf, width),
                   info->numbers + leaf_index);
  return modular_sum(context, &form, width);
}
