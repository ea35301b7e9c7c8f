/* Removing real columns: by an equation if there is one; by Fourier-Motzkin if that gives few rows;
 * else by the bound that is tightest in the model (Loos and Weispfenning's test point). */
#include "mbp/arith/shadow.h"

enum { RESOLVENT_LIMIT = 4 };

static void substitute_equation(Shadow *shadow, const Linear *equation) {
  Term column = 0;
  EACH (item, *equation)
    if (shadow_is_column(shadow, item.leaf) && term_sort(shadow->context, item.leaf) == SORT_REAL)
      column = item.leaf;
  const fmpz *coefficient = linear_coefficient(equation, column);
  LINEAR(form);
  form = linear_copy(equation);
  linear_remove(&form, column);
  linear_scale(&form, SMALL(-integer_sign(coefficient)));
  fmpz_abs(&form.denominator, coefficient);
  shadow_substitute(shadow, column, &form);
}

static Term cheapest_column(const Shadow *shadow, Bounds *bounds) {
  Term best = 0;
  size_t best_cost = SIZE_MAX;
  EACH (column, shadow->columns) {
    if (term_sort(shadow->context, column) != SORT_REAL || !best_cost) continue;
    shadow_bounds(shadow, column, bounds);
    size_t cost = bounds->side[0].count * bounds->side[1].count;
    if (cost >= best_cost) continue;
    best = column;
    best_cost = cost;
  }
  return best;
}

static void resolve(const Linear *bound, const Bounds *bounds, int other_side, Term column,
                    Rows *rows) {
  EACH (other, bounds->side[other_side]) {
    PUSH(*rows, row_cancel(bound, other, column));
    LAST(*rows).strict = bound->strict || other->strict;
  }
}

static void eliminate(Shadow *shadow, Term column, Bounds *bounds) {
  ROWS(rows);
  shadow_bounds(shadow, column, bounds);
  size_t lower_count = bounds->side[0].count, upper_count = bounds->side[1].count;
  if (lower_count * upper_count <= RESOLVENT_LIMIT || lower_count == 1 || upper_count == 1) {
    EACH (lower, bounds->side[0]) resolve(lower, bounds, 1, column, &rows);
  } else {
    int side = lower_count > upper_count;
    const Linear *tightest = shadow_tightest(shadow, column, bounds, side);
    resolve(tightest, bounds, !side, column, &rows);
    EACH (looser, bounds->side[side]) {
      if (looser == tightest) continue;
      PUSH(rows, row_cancel(looser, tightest, column));
      LAST(rows).strict = looser->strict && !tightest->strict;
    }
    bounds->side[side].items[0] = tightest;
    bounds->side[side].count = 1;
  }
  shadow_eliminate(shadow, column, bounds, &rows);
}

void shadow_project_reals(Shadow *shadow) {
  BOUNDS(bounds);
  for (Term column;
       (column = cheapest_column(shadow, &bounds)) && !out_of_budget(shadow->context);) {
    const Linear *equation = shadow_find_equation(shadow, SORT_REAL);
    if (equation) substitute_equation(shadow, equation);
    else eliminate(shadow, column, &bounds);
    shadow_tidy(shadow);
  }
}
