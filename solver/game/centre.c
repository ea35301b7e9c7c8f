#include "solver/game/centre.h"

#include "core/build.h"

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

/* The leaf is a variable, or a field of one. */
static void place(Model *model, Term leaf, const fmpq *value) {
  Context *context = model->context;
  if (term_kind(context, leaf) == OP_VARIABLE) {
    model_assign_number(model, leaf, value);
    return;
  }
  Symbol selector = term_info(context, leaf)->symbol,
         constructor = symbol_info(context, selector)->constructor;
  const TermInfo *record = term_info(context, model_value(model, term_child(context, leaf, 0)));
  SCOPED Terms fields = {0};
  APPEND(fields, record->children);
  if (record->symbol != constructor || !fields.count) return;
  fields.items[selector - constructor_selector(constructor, 0)] =
      term_number(context, value, SORT_REAL);
  model_assign(model, term_child(context, leaf, 0), term_apply(context, constructor, fields.items));
}

static void centre_leaf(Model *model, Term leaf, const Terms *kept) {
  Context *context = model->context;
  Term variable = term_kind(context, leaf) == OP_VARIABLE ? leaf : term_child(context, leaf, 0);
  SCOPED Terms affected = {0};
  double range[2] = {-INFINITY, INFINITY};
  RATIONAL(old);
  RATIONAL(value);
  EACH (literal, *kept) {
    if (!term_mentions_variable(context, literal, variable)) continue;
    PUSH(affected, literal);
    if (term_kind(context, literal) == OP_AT_MOST) narrow(model, literal, leaf, range);
  }
  if (!propose(range[0], range[1], value)) return;
  fmpq_set(old, model_number(model, leaf));
  if (fmpq_equal(old, value)) return;
  place(model, leaf, value);
  if (!model_holds_all(model, &affected)) place(model, leaf, old);
}

/* Appends literals that keep a true formula true. Any will do, so this is quicker than
 * `implicant`. */
static void support(Model *model, Term formula, Terms *inequalities) {
  const TermInfo *info = term_info(model->context, formula);
  if (info->kind == OP_AT_MOST ||
      (info->kind != OP_AND && info->kind != OP_EXISTS && (info->flags & HAS_THEORY)) ||
      (info->kind == OP_EQUAL && !term_is_equivalence(model->context, formula)))
    PUSH(*inequalities, formula);
  if (info->kind != OP_AND) return;
  EACH (child, info->children) {
    if (formula < 0 && model_holds(model, child)) continue;
    support(model, term_signed(child, formula > 0), inequalities);
    if (formula < 0) return;
  }
}

static void find_real_leaves(Model *model, Term variable, Terms *leaves) {
  Context *context = model->context;
  if (term_sort(context, variable) == SORT_REAL) PUSH(*leaves, variable);
  if (term_sort_kind(context, variable) != KIND_DATATYPE) return;
  Symbol constructor = term_info(context, model_value(model, variable))->symbol;
  EACH (sort, symbol_info(context, constructor)->domain)
    if (sort == SORT_REAL) PUSH(*leaves, term_field(context, constructor, sort_index, variable));
}

void centre_point(Model *model, const Terms *variables, const Terms *literals,
                  const Terms *lessons) {
  SCOPED Terms inequalities = {0};
  SCOPED Terms reals = {0};
  EACH (variable, *variables) find_real_leaves(model, variable, &reals);
  if (!reals.count) return;
  EACH (literal, *literals) support(model, literal, &inequalities);
  EACH (lesson, *lessons) support(model, lesson, &inequalities);
  EACH (leaf, reals) centre_leaf(model, leaf, &inequalities);
}
