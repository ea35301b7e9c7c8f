#include "solver/game/centre.h"

#include <math.h>

/* Floating point only proposes a value; evaluation, which is exact, accepts it. */
static const double largest_value = 0x1p40, finest_step = 0x1p-20;

static double approximate(const fmpz *number) { return rational_approximate(&(fmpq){*number, 1}); }

/* Narrows `range` by what an inequality says of `variable`, the other leaves staying as they are.
 */
static void narrow(Model *model, Term literal, Term variable, double range[2]) {
  const TermInfo *info = term_info(model->context, literal);
  double rest = approximate(info->numbers + info->children.count), coefficient = 0;
  EACH (leaf, info->children) {
    if (leaf == variable) coefficient = approximate(info->numbers + leaf_index);
    else
      rest +=
          approximate(info->numbers + leaf_index) * model_number_slot(model, leaf)->approximation;
  }
  if (coefficient == 0) return;
  if ((coefficient > 0) == (literal > 0)) range[1] = fmin(range[1], -rest / coefficient);
  else range[0] = fmax(range[0], -rest / coefficient);
}

/* A short binary fraction in the middle half of the range; false if there is none. */
static bool propose(double low, double high, fmpq *value) {
  double step = 1, point = isinf(high) ? fmax(0, floor(low) + 2) : fmin(0, floor(high) - 1);
  if (!isinf(low) && !isinf(high)) {
    while (step > (high - low) / 2 && step > finest_step) step /= 2;
    point = round((low + high) / 2 / step);
  }
  if (!(low < high && fabs(point) < largest_value)) return false;
  fmpq_set_si(value, (slong)point, (ulong)(1 / step));
  return true;
}

static void centre_variable(Model *model, Term variable, const Terms *inequalities) {
  SCOPED Terms affected = {0};
  double range[2] = {-INFINITY, INFINITY};
  RATIONAL(old);
  RATIONAL(value);
  EACH (literal, *inequalities) {
    if (!term_mentions_variable(model->context, literal, variable)) continue;
    PUSH(affected, literal);
    narrow(model, literal, variable, range);
  }
  if (!propose(range[0], range[1], value)) return;
  fmpq_set(old, model_number(model, variable));
  if (fmpq_equal(old, value)) return;
  model_assign_number(model, variable, value);
  if (!model_holds_all(model, &affected)) model_assign_number(model, variable, old);
}

/* Appends inequalities that keep a true formula true. Any will do, so this is quicker than
 * `implicant`. */
static void support(Model *model, Term formula, Terms *inequalities) {
  const TermInfo *info = term_info(model->context, formula);
  if (info->kind == OP_AT_MOST) PUSH(*inequalities, formula);
  if (info->kind != OP_AND) return;
  EACH (child, info->children) {
    if (formula < 0 && model_holds(model, child)) continue;
    support(model, term_signed(child, formula > 0), inequalities);
    if (formula < 0) return;
  }
}

void centre_point(Model *model, const Terms *variables, const Terms *literals,
                  const Terms *lessons) {
  SCOPED Terms inequalities = {0};
  SCOPED Terms reals = {0};
  EACH (variable, *variables)
    if (term_sort(model->context, variable) == SORT_REAL) PUSH(reals, variable);
  if (!reals.count) return;
  EACH (literal, *literals) support(model, literal, &inequalities);
  EACH (lesson, *lessons) support(model, lesson, &inequalities);
  EACH (variable, reals) centre_variable(model, variable, &inequalities);
}
