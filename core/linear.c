#include "core/linear.h"

void linear_release(Linear *form) {
  for (size_t i = 0; i < form->count; i++) fmpz_clear(&form->items[i].coefficient);
  fmpz_clear(&form->constant);
  fmpz_clear(&form->denominator);
  free(form->items);
}

void linear_append(Linear *form, Term leaf, const fmpz *coefficient) {
  PUSH(*form, {leaf, 0});
  integer_set(&LAST(*form).coefficient, coefficient);
}

Linear linear_copy(const Linear *form) {
  Linear copy = {.strict = form->strict};
  EACH (item, *form) linear_append(&copy, item.leaf, &item.coefficient);
  integer_set(&copy.constant, &form->constant);
  integer_set(&copy.denominator, &form->denominator);
  return copy;
}

Linear linear_inside(const Context *context, Term term) {
  const TermInfo *info = term_info(context, term);
  Linear form = {0};
  EACH (leaf, info->children) linear_append(&form, leaf, info->numbers + leaf_index);
  integer_set(&form.constant, info->numbers + form.count);
  integer_set(&form.denominator, info->numbers + form.count + 1);
  return form;
}

static void negate_row(Linear *row, bool integral) {
  linear_scale(row, SMALL(-1));
  if (integral) integer_add_product(&row->constant, SMALL(1), SMALL(1));
  else row->strict = !row->strict;
}

Linear linear_of_literal(const Context *context, Term literal) {
  assert(term_kind(context, literal) == OP_AT_MOST);
  Linear row = linear_inside(context, literal);
  if (literal < 0) negate_row(&row, term_has(context, literal, IS_INTEGRAL));
  return row;
}

Linear linear_floor_bound(const Context *context, Term floor, bool upper) {
  Linear row = linear_inside(context, floor);
  linear_scale(&row, SMALL(-1));
  linear_append(&row, floor, &row.denominator);
  if (!upper) {
    fmpz_add(&row.constant, &row.constant, &row.denominator);
    negate_row(&row, term_has(context, floor, IS_INTEGRAL));
  }
  fmpz_one(&row.denominator);
  return row;
}

Linear linear_difference(const Context *context, Term left, Term right) {
  Linear form = LINEAR_ZERO;
  linear_append_term(context, &form, left, SMALL(1), SMALL(1));
  linear_append_term(context, &form, right, SMALL(-1), SMALL(1));
  linear_sort(&form);
  return form;
}

void linear_scale(Linear *form, const fmpz *factor) {
  if (*factor == 1) return;
  for (size_t i = 0; i < form->count; i++)
    integer_multiply(&form->items[i].coefficient, &form->items[i].coefficient, factor);
  integer_multiply(&form->constant, &form->constant, factor);
}

/* Brings `form` and factor / denominator to a common denominator. */
static void align(Linear *form, fmpz *factor, fmpz *denominator) {
  INTEGER(common);
  integer_set(common, denominator);
  integer_refine_divisor(common, &form->denominator);
  integer_divide(denominator, common);
  integer_multiply(factor, factor, &form->denominator);
  integer_divide(factor, common);
  linear_scale(form, denominator);
  integer_multiply(&form->denominator, &form->denominator, denominator);
}

void linear_append_term(const Context *context, Linear *form, Term term, const fmpz *numerator,
                        const fmpz *denominator) {
  const TermInfo *info = term_info(context, term);
  INTEGER(factor);
  INTEGER(below);
  integer_set(factor, numerator);
  integer_multiply(below, denominator,
                   info->kind == OP_SUM ? info->numbers + info->children.count + 1 : SMALL(1));
  if (*below != 1 || form->denominator != 1) align(form, factor, below);
  if (info->kind != OP_SUM) {
    linear_append(form, term, factor);
    return;
  }
  EACH (leaf, info->children) {
    linear_append(form, leaf, factor);
    integer_multiply(&LAST(*form).coefficient, factor, info->numbers + leaf_index);
  }
  integer_add_product(&form->constant, factor, info->numbers + info->children.count);
}

static int compare_leaves(const void *first, const void *second) {
  return ((const Monomial *)first)->leaf - ((const Monomial *)second)->leaf;
}

static void drop_zeros(Linear *form) {
  size_t kept = 0;
  EACH (item, *form)
    if (item.coefficient) form->items[kept++] = item;
  form->count = kept;
}

void linear_sort(Linear *form) {
  Monomial *items = form->items;
  if (form->count > 32) SORT(*form, compare_leaves);
  for (size_t i = 1; i < form->count; i++)
    for (size_t j = i; j && items[j - 1].leaf > items[j].leaf; j--) SWAP(items[j - 1], items[j]);
  for (size_t i = 1; i < form->count; i++) {
    if (items[i].leaf != items[i - 1].leaf) continue;
    integer_add_product(&items[i].coefficient, &items[i - 1].coefficient, SMALL(1));
    fmpz_zero(&items[i - 1].coefficient);
  }
  drop_zeros(form);
}

/* Merges from the back, so that it needs no second buffer. */
void linear_combine(Linear *form, const fmpz *keep, const Linear *other, const fmpz *add) {
  linear_scale(form, keep);
  integer_add_product(&form->constant, &other->constant, add);
  size_t mine = form->count, theirs = other->count, total = mine + theirs, next = total;
  RESERVE(*form, total);
  while (theirs) {
    const Monomial *added = &other->items[theirs - 1];
    Monomial item = {added->leaf, 0};
    if (mine && form->items[mine - 1].leaf >= added->leaf) item = form->items[--mine];
    if (item.leaf == added->leaf) {
      integer_add_product(&item.coefficient, &added->coefficient, add);
      theirs--;
    }
    form->items[--next] = item;
  }
  while (next > mine) form->items[--next].coefficient = 0;
  form->count = total;
  drop_zeros(form);
}

const fmpz *linear_coefficient(const Linear *form, Term leaf) {
  size_t low = 0, high = form->count;
  while (low < high) {
    size_t middle = (low + high) / 2;
    if (form->items[middle].leaf < leaf) low = middle + 1;
    else high = middle;
  }
  return low < form->count && form->items[low].leaf == leaf ? &form->items[low].coefficient : NULL;
}

void linear_remove(Linear *form, Term leaf) {
  for (size_t i = 0; i < form->count; i++)
    if (form->items[i].leaf == leaf) fmpz_zero(&form->items[i].coefficient);
  drop_zeros(form);
}

bool linear_is_integral(const Context *context, const Linear *form) {
  EACH (item, *form)
    if (term_sort(context, item.leaf) != SORT_INT) return false;
  return true;
}

void linear_sides(const Linear *row, Linear *left, Linear *right) {
  EACH (item, *row)
    linear_append(integer_sign(&item.coefficient) > 0 ? left : right, item.leaf, &item.coefficient);
  bool constant_left = !left->count || (right->count && integer_sign(&row->constant) > 0);
  integer_set(constant_left ? &left->constant : &right->constant, &row->constant);
  linear_scale(right, SMALL(-1));
}

/* Divides the coefficients by what they share with `divisor`, which is left in `divisor`. */
static bool divide_coefficients(Linear *form, fmpz *divisor) {
  for (size_t i = 0; i < form->count && *divisor != 1; i++)
    integer_refine_divisor(divisor, &form->items[i].coefficient);
  if (*divisor == 0 || *divisor == 1) return false;
  for (size_t i = 0; i < form->count; i++) integer_divide(&form->items[i].coefficient, divisor);
  return true;
}

void linear_normalize(const Context *context, Linear *row) {
  INTEGER(divisor);
  fmpz_one(&row->denominator);
  if (!linear_is_integral(context, row)) {
    fmpz_abs(divisor, &row->constant);
  } else if (row->strict) {
    fmpz_add_ui(&row->constant, &row->constant, 1);
    row->strict = false;
  }
  if (divide_coefficients(row, divisor)) fmpz_cdiv_q(&row->constant, &row->constant, divisor);
}

static Term intern_form(Context *context, Operator kind, Sort sort, const Linear *form) {
  enum { SHORT_FORM = 30 };
  fmpz short_numbers[SHORT_FORM + 2];
  Term short_leaves[SHORT_FORM];
  SCOPED fmpz *block = form->count > SHORT_FORM ? allocate(2 * form->count, sizeof(fmpz)) : NULL;
  fmpz *numbers = block ? block : short_numbers;
  Term *leaves = block ? (Term *)(block + form->count + 2) : short_leaves;
  EACH (item, *form) {
    leaves[item_index] = item.leaf;
    numbers[item_index] = item.coefficient;
  }
  numbers[form->count] = form->constant;
  numbers[form->count + 1] = form->denominator;
  return term_intern(context, kind, sort, 0, form->count ? leaves : NULL, form->count, numbers);
}

/* Cancels the denominator. Under a floor, an integral form's constant may be rounded down. */
static void cancel(Linear *form, bool round_constant) {
  INTEGER(divisor);
  integer_set(divisor, &form->denominator);
  if (!round_constant) integer_refine_divisor(divisor, &form->constant);
  if (!divide_coefficients(form, divisor)) return;
  fmpz_fdiv_q(&form->constant, &form->constant, divisor);
  integer_divide(&form->denominator, divisor);
}

Term term_sum(Context *context, Linear *form, Sort sort) {
  cancel(form, false);
  assert(sort == SORT_REAL || (form->denominator == 1 && linear_is_integral(context, form)));
  if (form->count == 1 && form->items[0].coefficient == 1 && !form->constant &&
      form->denominator == 1 && term_sort(context, form->items[0].leaf) == sort)
    return form->items[0].leaf;
  return intern_form(context, OP_SUM, sort, form);
}

/* Moves all that is an integer for sure from `form` to `whole`. */
static void take_whole_part(const Context *context, Linear *form, Linear *whole) {
  INTEGER(quotient);
  for (size_t i = 0; i < form->count; i++) {
    Monomial *item = &form->items[i];
    if (term_sort(context, item->leaf) != SORT_INT) continue;
    fmpz_neg(quotient, &item->coefficient); /* so that halves go down */
    integer_nearest(quotient, quotient, &form->denominator);
    integer_add_product(&item->coefficient, quotient, &form->denominator);
    fmpz_neg(quotient, quotient);
    if (*quotient) linear_append(whole, item->leaf, quotient);
  }
  fmpz_fdiv_q(&whole->constant, &form->constant, &form->denominator);
  fmpz_submul(&form->constant, &whole->constant, &form->denominator);
  drop_zeros(form);
}

/* Whether floor(n/d) is better written as -floor((d-1-n)/d), for a positive leading coefficient.
 * Coefficients of d/2 decide nothing: they are their own negation modulo d. */
static bool leads_negative(const Linear *form) {
  INTEGER(twice);
  for (size_t i = form->count; i--;) {
    integer_multiply(twice, &form->items[i].coefficient, SMALL(2));
    if (!integer_equal(twice, &form->denominator)) return integer_sign(twice) < 0;
  }
  return false;
}

Term term_floor(Context *context, Linear *form) {
  LINEAR(whole);
  take_whole_part(context, form, &whole);
  if (!form->count) return term_sum(context, &whole, SORT_INT);
  bool integral = linear_is_integral(context, form);
  cancel(form, integral);
  if (integral && leads_negative(form)) {
    linear_scale(form, SMALL(-1));
    fmpz_add(&form->constant, &form->constant, &form->denominator);
    fmpz_sub_ui(&form->constant, &form->constant, 1);
    linear_append_term(context, &whole, term_floor(context, form), SMALL(-1), SMALL(1));
  } else {
    linear_append(&whole, intern_form(context, OP_FLOOR, SORT_INT, form), SMALL(1));
  }
  linear_sort(&whole);
  return term_sum(context, &whole, SORT_INT);
}

/* floor(n/d) + rest <= 0 says n + d * (rest - 1) < 0. */
static Term unwrap_floor(Context *context, Linear *row) {
  LINEAR(inside);
  inside = linear_inside(context, POP(*row).leaf);
  fmpz_sub_ui(&row->constant, &row->constant, 1);
  linear_combine(row, &inside.denominator, &inside, SMALL(1));
  row->strict = true;
  return term_constraint(context, row);
}

/* TERM_TRUE if the row only says that a remainder is in range, TERM_FALSE if it denies that, else
 * 0. */
static Term judge_remainder(const Context *context, const Linear *row) {
  const TermInfo *floor = term_info(context, LAST(*row).leaf);
  const fmpz *coefficient = &LAST(*row).coefficient;
  size_t count = floor->children.count;
  if (row->count != count + 1 || !integer_equal(coefficient, floor->numbers + count + 1)) return 0;
  INTEGER(sum);
  EACH (leaf, floor->children) {
    fmpz_add(sum, &row->items[leaf_index].coefficient, floor->numbers + leaf_index);
    if (row->items[leaf_index].leaf != leaf || *sum) return 0;
  }
  fmpz_add(sum, &row->constant, floor->numbers + count); /* the row says sum <= remainder */
  return integer_sign(sum) <= 0 ? TERM_TRUE : fmpz_cmp(sum, coefficient) >= 0 ? TERM_FALSE : 0;
}

static Term make_atom(Context *context, Linear *row, bool rewrite_floors) {
  linear_normalize(context, row);
  if (!row->count) return term_signed(TERM_TRUE, integer_sign(&row->constant) <= 0);
  bool integral = linear_is_integral(context, row);
  bool negated = integral ? integer_sign(&LAST(*row).coefficient) < 0 : row->strict;
  if (negated) negate_row(row, integral);
  const TermInfo *leader = term_info(context, LAST(*row).leaf);
  Term atom = 0;
  if (rewrite_floors && integral && leader->kind == OP_FLOOR && (leader->flags & IS_INTEGRAL))
    atom = LAST(*row).coefficient == 1 ? unwrap_floor(context, row) : judge_remainder(context, row);
  return term_signed(atom ? atom : intern_form(context, OP_AT_MOST, SORT_BOOL, row), !negated);
}

Term term_constraint(Context *context, Linear *row) { return make_atom(context, row, true); }
Term term_bound(Context *context, Linear *row) { return make_atom(context, row, false); }

Term term_number(Context *context, const fmpq *value, Sort sort) {
  assert(sort == SORT_REAL || rational_is_integer(value));
  return term_intern(context, OP_SUM, sort, 0, NULL, 0, (fmpz[]){value->num, value->den});
}

Term term_small_number(Context *context, slong value, Sort sort) {
  return term_number(context, &(fmpq){value, 1}, sort);
}

void term_numeral_value(const Context *context, Term numeral, fmpq *value) {
  assert(term_is_numeral(context, numeral));
  integer_set(&value->num, term_info(context, numeral)->numbers);
  integer_set(&value->den, term_info(context, numeral)->numbers + 1);
}

Term term_at_most(Context *context, Term left, Term right) {
  LINEAR(row);
  row = linear_difference(context, left, right);
  return term_constraint(context, &row);
}

Term term_less(Context *context, Term left, Term right) {
  return -term_at_most(context, right, left);
}

Term term_add(Context *context, Term left, const fmpz *factor, Term right) {
  LINEAR(form);
  linear_append_term(context, &form, left, SMALL(1), SMALL(1));
  linear_append_term(context, &form, right, factor, SMALL(1));
  linear_sort(&form);
  return term_sum(context, &form,
                  term_sort(context, left) == SORT_REAL ? SORT_REAL : term_sort(context, right));
}

Term term_scale(Context *context, Term term, const fmpq *factor, Sort sort) {
  LINEAR(form);
  linear_append_term(context, &form, term, &factor->num, &factor->den);
  drop_zeros(&form);
  return term_sum(context, &form, sort);
}

Term term_divide(Context *context, Term term, const fmpz *divisor) {
  LINEAR(form);
  INTEGER(magnitude);
  fmpz_abs(magnitude, divisor);
  linear_append_term(context, &form, term, SMALL(1), magnitude);
  return term_scale(context, term_floor(context, &form), &(fmpq){integer_sign(divisor), 1},
                    SORT_INT);
}

Term term_solve(Context *context, const Linear *row, Term leaf) {
  const fmpz *coefficient = linear_coefficient(row, leaf);
  if (!coefficient) return 0;
  LINEAR(rest);
  rest = linear_copy(row);
  linear_remove(&rest, leaf);
  linear_scale(&rest, SMALL(-integer_sign(coefficient)));
  fmpz_abs(&rest.denominator, coefficient);
  cancel(&rest, false);
  Sort sort = term_sort(context, leaf);
  if (sort == SORT_INT && (rest.denominator != 1 || !linear_is_integral(context, &rest))) return 0;
  return term_sum(context, &rest, sort);
}
