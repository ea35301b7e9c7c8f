/* Removing integer columns. Best first:
 *  1. an equation, by unimodular steps and one floor;
 *  2. the exact shadow, or the dark shadow if the model lies in it (Pugh's Omega test);
 *  3. the tightest bound rounded inwards, if that holds no other column;
 *  4. a case split that turns one row into an equation, at the slack that the model gives it.
 * Each step has finitely many outcomes, so a node has finitely many cubes. */
#include <math.h>

#include "mbp/arith/shadow.h"
#include "mbp/arith/slack.h"

enum {
  RESOLVENT_LIMIT = 6,
  COST_ONE_BOUND = 100,
  COST_LOSSY = 1000,
  COST_ROUNDING = 5000,
  COST_SPLIT = 10000
};

typedef enum { METHOD_SHADOW, METHOD_ROUNDING, METHOD_SPLIT } Method;

typedef struct {
  double cost;
  Method method;
  Term column;
  const Linear *bound;
  Rows rows;
} Plan;

/* whole + real <= 0 says whole + ceiling(real) <= 0. */
static void round_real_part(Context *context, Linear *row) {
  LINEAR(real);
  int sign = row->strict ? 1 : -1;
  EACH (item, *row)
    if (term_sort(context, item.leaf) == SORT_REAL)
      linear_append(&real, item.leaf, &item.coefficient);
  if (!real.count) return;
  linear_combine(row, SMALL(1), &real, SMALL(-1));
  linear_scale(&real, SMALL(sign));
  linear_append_term(context, row, term_floor(context, &real), SMALL(sign), SMALL(1));
  linear_sort(row);
}

/* Case splits give floors that differ only in their constant, and each would be one more integer
 * variable for the parent. So floor(n + c) is written as floor(n) + k, with the model's k. Where
 * that is not the floor, the bound itself rules it out or it is as good a value. */
static void share_floor(Shadow *shadow, const Linear *argument, Linear *value) {
  Context *context = shadow->context;
  LINEAR(base);
  RATIONAL(offset);
  RATIONAL(number);
  base = linear_copy(argument);
  fmpz_zero(&base.constant);
  linear_append_term(context, value, term_floor(context, &base), SMALL(1), SMALL(1));
  shadow_evaluate(shadow, argument, number);
  shadow_evaluate(shadow, value, offset);
  fmpz_fdiv_q(&number->num, &number->num, &argument->denominator);
  fmpz_sub(&number->num, &number->num, &offset->num);
  fmpz_add(&value->constant, &value->constant, &number->num);
}

/* Sets the column to the extreme value that `bound`, which holds no other column, allows. */
static void substitute_rounded(Shadow *shadow, Term column, const Linear *bound) {
  const fmpz *coefficient = linear_coefficient(bound, column);
  LINEAR(rest);
  LINEAR(value);
  rest = linear_copy(bound);
  linear_remove(&rest, column);
  linear_scale(&rest, SMALL(-1));
  fmpz_abs(&rest.denominator, coefficient);
  if (shadow->has_split) share_floor(shadow, &rest, &value);
  else
    linear_append_term(shadow->context, &value, term_floor(shadow->context, &rest), SMALL(1),
                       SMALL(1));
  linear_scale(&value, SMALL(integer_sign(coefficient)));
  shadow_substitute(shadow, column, &value);
}

/* One step of Euclid's algorithm on the equation's columns, as a change of variables. */
static void shear(Shadow *shadow, Linear *equation, Term column) {
  LINEAR(form);
  INTEGER(pivot);
  INTEGER(quotient);
  integer_set(pivot, linear_coefficient(equation, column));
  EACH (item, *equation) {
    if (!shadow_is_column(shadow, item.leaf)) continue;
    integer_nearest(quotient, &item.coefficient, pivot);
    if (item.leaf != column) {
      rational_add_product(shadow_value(shadow, column), quotient, shadow_value(shadow, item.leaf));
      fmpz_neg(quotient, quotient);
    }
    if (*quotient) linear_append(&form, item.leaf, quotient);
  }
  shadow_substitute(shadow, column, &form);
  linear_remove(equation, column);
  linear_combine(equation, SMALL(1), &form, pivot);
}

static void solve_equation(Shadow *shadow, const Linear *row) {
  LINEAR(equation);
  equation = linear_copy(row);
  for (;;) {
    const Monomial *least = NULL;
    EACH_PLACE (item, equation)
      if (shadow_is_column(shadow, item->leaf) &&
          (!least || fmpz_cmpabs(&item->coefficient, &least->coefficient) < 0))
        least = item;
    assert(least);
    Term column = least->leaf;
    if (fmpz_is_pm1(&least->coefficient)) {
      linear_scale(&equation, SMALL(-least->coefficient));
      linear_remove(&equation, column);
      shadow_substitute(shadow, column, &equation);
      return;
    }
    if (!shadow_has_column(shadow, &equation, column)) {
      /* The rounded value meets the row; meeting its opposite too is divisibility. */
      PUSH(shadow->rows, linear_copy(&equation));
      linear_scale(&LAST(shadow->rows), SMALL(-1));
      substitute_rounded(shadow, column, &equation);
      return;
    }
    shear(shadow, &equation, column);
  }
}

static void offer(Plan *best, Plan *plan) {
  if (plan->cost >= 0 && (!best->column || plan->cost < best->cost)) SWAP(*best, *plan);
  rows_release(&plan->rows);
}

/* Adds the dark shadow of two opposite bounds. A negative cost says that the model is outside. */
static void add_dark_shadow(const Shadow *shadow, Plan *plan, const Linear *first,
                            const Linear *second, bool *lossy) {
  Linear row = row_cancel(first, second, plan->column);
  INTEGER(left);
  INTEGER(right);
  LINEAR(real);
  RATIONAL(value);
  fmpz_abs(left, linear_coefficient(first, plan->column));
  fmpz_abs(right, linear_coefficient(second, plan->column));
  if (*left != 1 && *right != 1) {
    real = linear_copy(&row);
    fmpz_sub_ui(left, left, 1);
    fmpz_sub_ui(right, right, 1);
    integer_add_product(&row.constant, left, right);
    linear_normalize(shadow->context, &real);
    linear_normalize(shadow->context, &row);
    *lossy |= row.count && !integer_equal(&row.constant, &real.constant);
    shadow_evaluate(shadow, &row, value);
    if (fmpq_sgn(value) > 0) plan->cost = -1;
  }
  PUSH(plan->rows, row);
}

static void offer_shadow(Plan *best, Plan *plan, bool lossy) {
  if (plan->cost >= 0) plan->cost += (double)plan->rows.count + (lossy ? COST_LOSSY : 0);
  offer(best, plan);
}

static void plan_all_pairs(const Shadow *shadow, Term column, const Bounds *bounds, Plan *best) {
  size_t lower_count = bounds->side[0].count, upper_count = bounds->side[1].count;
  if (lower_count * upper_count > RESOLVENT_LIMIT && lower_count > 1 && upper_count > 1) return;
  Plan plan = {.method = METHOD_SHADOW, .column = column};
  bool lossy = false;
  EACH (lower, bounds->side[0])
    EACH (upper, bounds->side[1]) add_dark_shadow(shadow, &plan, lower, upper, &lossy);
  offer_shadow(best, &plan, lossy);
}

static void plan_tightest(const Shadow *shadow, Term column, const Bounds *bounds, int side,
                          Plan *best) {
  const Linear *tightest = shadow_tightest(shadow, column, bounds, side);
  Plan plan = {.cost = COST_ONE_BOUND, .method = METHOD_SHADOW, .column = column};
  bool lossy = false;
  EACH (opposite, bounds->side[!side]) add_dark_shadow(shadow, &plan, tightest, opposite, &lossy);
  EACH (looser, bounds->side[side])
    if (looser != tightest) PUSH(plan.rows, row_cancel(looser, tightest, column));
  offer_shadow(best, &plan, lossy);
  double size = 1 - 1 / fabs(fmpz_get_d(linear_coefficient(tightest, column)));
  plan = (Plan){
      .cost = COST_ROUNDING + size, .method = METHOD_ROUNDING, .column = column, .bound = tightest};
  if (shadow_has_column(shadow, tightest, column)) {
    plan.method = METHOD_SPLIT;
    plan.cost = COST_SPLIT + size;
  }
  offer(best, &plan);
}

/* Moves the column as near to the bound as it gets: the slack is then below its coefficient. */
static void approach(Shadow *shadow, Term column, const Linear *bound) {
  const fmpz *coefficient = linear_coefficient(bound, column);
  RATIONAL(value);
  shadow_evaluate(shadow, bound, value);
  fmpz_tdiv_q(&value->num, &value->num, coefficient);
  rational_add_product(shadow_value(shadow, column), SMALL(-1), value);
}

static void split(Shadow *shadow, const Plan *plan) {
  shadow->context->statistics.case_splits++;
  shadow->has_split = true;
  const Linear *bound = shadow_least_slack(shadow);
  if (!bound) {
    bound = plan->bound;
    approach(shadow, plan->column, bound);
  }
  LINEAR(equation);
  RATIONAL(value);
  shadow_evaluate(shadow, bound, value);
  equation = linear_copy(bound);
  fmpz_sub(&equation.constant, &equation.constant, &value->num);
  solve_equation(shadow, &equation);
}

static void eliminate(Shadow *shadow, Plan *plan) {
  BOUNDS(bounds);
  if (shadow->witnessing) shadow_bounds(shadow, plan->column, &bounds);
  shadow_eliminate(shadow, plan->column, &bounds, &plan->rows);
}

static void remove_one_column(Shadow *shadow) {
  Plan best = {0};
  BOUNDS(bounds);
  EACH (column, shadow->columns) {
    shadow_bounds(shadow, column, &bounds);
    plan_all_pairs(shadow, column, &bounds, &best);
    if (best.column && best.cost <= 1) break;
    for (int side = 0; side < 2 && (!best.column || best.cost > COST_ONE_BOUND); side++)
      plan_tightest(shadow, column, &bounds, side, &best);
  }
  if (best.method == METHOD_SHADOW) eliminate(shadow, &best);
  else if (best.method == METHOD_ROUNDING) substitute_rounded(shadow, best.column, best.bound);
  else split(shadow, &best);
  rows_release(&best.rows);
}

void shadow_project_integers(Shadow *shadow) {
  for (size_t i = 0; i < shadow->rows.count; i++)
    round_real_part(shadow->context, &shadow->rows.items[i]);
  EACH (row, shadow->rows)
    EACH (item, row)
      if (fmpz_cmpabs(&item.coefficient, &shadow->largest) > 0)
        fmpz_abs(&shadow->largest, &item.coefficient);
  for (shadow_tidy(shadow); shadow->columns.count && !out_of_budget(shadow->context);
       shadow_tidy(shadow)) {
    const Linear *equation = shadow_find_equation(shadow, SORT_INT);
    if (equation) solve_equation(shadow, equation);
    else remove_one_column(shadow);
  }
}
