#include "mbp/arith/shadow.h"

void bounds_release(Bounds *bounds) {
  free(bounds->side[0].items);
  free(bounds->side[1].items);
}

void shadow_bounds(const Shadow *shadow, Term column, Bounds *bounds) {
  bounds->side[0].count = bounds->side[1].count = 0;
  EACH_PLACE (row, shadow->rows) {
    const fmpz *coefficient = linear_coefficient(row, column);
    if (coefficient) PUSH(bounds->side[integer_sign(coefficient) > 0], row);
  }
}

void shadow_evaluate(const Shadow *shadow, const Linear *row, fmpq *value) {
  rational_set_integer(value, &row->constant);
  EACH (item, *row)
    rational_add_product(value, &item.coefficient,
                         shadow_is_column(shadow, item.leaf)
                             ? shadow_value(shadow, item.leaf)
                             : model_number(shadow->model, item.leaf));
}

const Linear *shadow_tightest(const Shadow *shadow, Term column, const Bounds *bounds, int side) {
  const Linear *best = NULL;
  RATIONAL(value);
  RATIONAL(best_value);
  EACH (row, bounds->side[side]) {
    shadow_evaluate(shadow, row, value);
    fmpq_div_fmpz(value, value, linear_coefficient(row, column));
    int order = best ? (side ? 1 : -1) * fmpq_cmp(value, best_value) : 1;
    if (order < 0 || (!order && !row->strict)) continue;
    best = row;
    fmpq_swap(value, best_value);
  }
  return best;
}

bool shadow_has_column(const Shadow *shadow, const Linear *row, Term except) {
  EACH (item, *row)
    if (item.leaf != except && shadow_is_column(shadow, item.leaf)) return true;
  return false;
}

/* The sign of left * |right's leader| - sign * right * |left's leader|. */
static int compare_scaled(const Linear *first, const fmpz *left, const Linear *second,
                          const fmpz *right, int sign) {
  const fmpz *first_leader = &first->items[0].coefficient,
             *second_leader = &second->items[0].coefficient;
  INTEGER(difference);
  INTEGER(factor);
  integer_multiply(factor, second_leader, SMALL(integer_sign(second_leader)));
  integer_multiply(difference, left, factor);
  integer_multiply(factor, first_leader, SMALL(sign == integer_sign(first_leader) ? -1 : 1));
  integer_add_product(difference, right, factor);
  return integer_sign(difference);
}

/* Whether the coefficients of one row are a multiple, of this sign, of the other's. */
static bool are_parallel(const Linear *first, const Linear *second, int sign) {
  if (first->count != second->count) return false;
  for (size_t i = first->count; i--;)
    if (first->items[i].leaf != second->items[i].leaf ||
        integer_sign(&first->items[i].coefficient) !=
            sign * integer_sign(&second->items[i].coefficient))
      return false;
  for (size_t i = 1; i < first->count; i++)
    if (compare_scaled(first, &first->items[i].coefficient, second, &second->items[i].coefficient,
                       sign))
      return false;
  return true;
}

void rows_tidy(const Context *context, Rows *rows) {
  size_t kept = 0;
  EACH (row, *rows) {
    linear_normalize(context, &row);
    assert(row.count || integer_sign(&row.constant) <= 0);
    size_t twin = 0;
    while (row.count && twin < kept && !are_parallel(&row, &rows->items[twin], 1)) twin++;
    if (row.count && twin == kept) {
      rows->items[kept++] = row;
      continue;
    }
    int order = row.count ? compare_scaled(&row, &row.constant, &rows->items[twin],
                                           &rows->items[twin].constant, 1)
                          : -1;
    if (order > 0 || (!order && row.strict)) SWAP(row, rows->items[twin]);
    linear_release(&row);
  }
  rows->count = kept;
}

void shadow_tidy(Shadow *shadow) {
  size_t kept = 0;
  EACH (row, shadow->rows) {
    if (shadow_has_column(shadow, &row, 0)) shadow->rows.items[kept++] = row;
    else PUSH(shadow->finished, row);
  }
  shadow->rows.count = kept;
  rows_tidy(shadow->context, &shadow->rows);
}

static bool has_column_of_sort(const Shadow *shadow, const Linear *row, Sort sort) {
  EACH (item, *row)
    if (shadow_is_column(shadow, item.leaf) && term_sort(shadow->context, item.leaf) == sort)
      return true;
  return false;
}

const Linear *shadow_find_equation(const Shadow *shadow, Sort sort) {
  for (size_t i = 0; i < shadow->rows.count; i++)
    for (size_t k = 0; k < i; k++) {
      const Linear *row = &shadow->rows.items[i], *other = &shadow->rows.items[k];
      if (are_parallel(row, other, -1) &&
          !compare_scaled(row, &row->constant, other, &other->constant, -1) &&
          has_column_of_sort(shadow, row, sort))
        return row;
    }
  return NULL;
}

Linear row_cancel(const Linear *first, const Linear *second, Term column) {
  const fmpz *other = linear_coefficient(second, column);
  Linear sum = linear_copy(first);
  INTEGER(keep);
  INTEGER(add);
  integer_multiply(keep, other, SMALL(integer_sign(other)));
  integer_multiply(add, linear_coefficient(first, column), SMALL(-integer_sign(other)));
  linear_combine(&sum, keep, second, add);
  return sum;
}

static Term stand_in(Shadow *shadow, Term leaf) {
  Term known = map_get(&shadow->stand_ins, leaf);
  if (known || !shadow_is_column(shadow, leaf) || term_kind(shadow->context, leaf) == OP_VARIABLE)
    return known ? known : leaf;
  return map_set(&shadow->stand_ins, leaf,
                 term_variable(shadow->context, NULL, SORT_INT, HAS_BOUND));
}

/* sign * form without `column`, over the stand-ins */
static Linear over_stand_ins(Shadow *shadow, const Linear *form, Term column, int sign) {
  Linear renamed = linear_copy(form);
  linear_remove(&renamed, column);
  for (size_t i = 0; i < renamed.count; i++)
    renamed.items[i].leaf = stand_in(shadow, renamed.items[i].leaf);
  linear_sort(&renamed);
  linear_scale(&renamed, SMALL(sign));
  return renamed;
}

/* The tightest bound on one side, as a term; rounded inwards for an integer. 0 if there is none. */
static Term extreme_bound(Shadow *shadow, Term column, const Bounds *bounds, int side) {
  Context *context = shadow->context;
  bool integer = term_sort(context, column) == SORT_INT;
  Term extreme = 0;
  EACH (row, bounds->side[side]) {
    LINEAR(rest);
    rest = over_stand_ins(shadow, row, column, -1);
    fmpz_abs(&rest.denominator, linear_coefficient(row, column));
    Term bound = integer ? term_floor(context, &rest) : term_sum(context, &rest, SORT_REAL);
    if (!side) bound = term_scale(context, bound, &(fmpq){-1, 1}, term_sort(context, column));
    Term tighter = !extreme ? TERM_TRUE
                   : side   ? term_at_most(context, bound, extreme)
                            : term_at_most(context, extreme, bound);
    extreme = term_ite(context, tighter, bound, extreme);
  }
  return extreme;
}

static bool is_closed(const Bounds *bounds, int side) {
  EACH (row, bounds->side[side])
    if (row->strict) return false;
  return bounds->side[side].count;
}

/* Each bound that a witness compares is a case for whoever checks it, so it takes the fewest. */
static Term value_between(Shadow *shadow, Term column, const Bounds *bounds) {
  Context *context = shadow->context;
  Sort sort = term_sort(context, column);
  size_t lower_count = bounds->side[0].count, upper_count = bounds->side[1].count;
  if (!lower_count && !upper_count) return term_small_number(context, 0, sort);
  if (is_closed(bounds, 1) && (!is_closed(bounds, 0) || upper_count < lower_count))
    return extreme_bound(shadow, column, bounds, 1);
  if (is_closed(bounds, 0)) return extreme_bound(shadow, column, bounds, 0);
  assert(sort == SORT_REAL);
  Term lower = extreme_bound(shadow, column, bounds, 0),
       upper = extreme_bound(shadow, column, bounds, 1);
  if (lower && upper)
    return term_scale(context, term_add(context, lower, SMALL(1), upper), &(fmpq){1, 2}, sort);
  return term_add(context, lower ? lower : upper, SMALL(lower ? 1 : -1),
                  term_small_number(context, 1, sort));
}

static void retire(Shadow *shadow, Term column) {
  map_set(&shadow->positions, column, 0);
  EACH (other, shadow->columns)
    if (other == column) shadow->columns.items[other_index] = POP(shadow->columns);
}

void shadow_eliminate(Shadow *shadow, Term column, const Bounds *bounds, Rows *replacement) {
  if (shadow->witnessing) {
    PUSH(shadow->definitions, stand_in(shadow, column));
    PUSH(shadow->definitions, value_between(shadow, column, bounds));
  }
  size_t kept = 0;
  EACH (row, shadow->rows) {
    if (linear_coefficient(&row, column)) linear_release(&row);
    else shadow->rows.items[kept++] = row;
  }
  shadow->rows.count = kept;
  APPEND(shadow->rows, *replacement);
  replacement->count = 0;
  retire(shadow, column);
}

void shadow_substitute(Shadow *shadow, Term column, const Linear *form) {
  Context *context = shadow->context;
  if (shadow->witnessing) {
    LINEAR(definition);
    PUSH(shadow->definitions, stand_in(shadow, column));
    map_set(&shadow->stand_ins, column,
            term_variable(context, NULL, term_sort(context, column), HAS_BOUND));
    definition = over_stand_ins(shadow, form, 0, 1);
    PUSH(shadow->definitions, term_sum(context, &definition, term_sort(context, column)));
  }
  INTEGER(factor);
  EACH_PLACE (row, shadow->rows) {
    if (!linear_coefficient(row, column)) continue;
    integer_set(factor, linear_coefficient(row, column));
    linear_remove(row, column);
    linear_combine(row, &form->denominator, form, factor);
  }
  if (!linear_coefficient(form, column)) retire(shadow, column);
}
