#include "theories/arith/tableau.h"

enum { PIVOTS_BEFORE_BLAND = 200, SUSPECT_WINDOW = 128, NUDGE_ATTEMPTS = 3 };

#define at tableau_at

void tableau_initialize(Tableau *tableau, Context *context) {
  *tableau = (Tableau){.context = context, .infinitesimal = {1, 1}};
  PUSH(tableau->variables, NULL);
}

static void extended_release(Extended *value) {
  fmpq_clear(&value->real);
  fmpq_clear(&value->tiny);
}
#define EXTENDED(name) __attribute__((cleanup(extended_release))) Extended name = {{0, 1}, {0, 1}}

void tableau_release(Tableau *tableau) {
  while (tableau->variables.count > 1) {
    VariableInfo *info = POP(tableau->variables);
    extended_release(&info->value);
    linear_release(&info->definition);
    linear_release(&info->row);
    RELEASE(&info->column, &info->users);
    free(info);
  }
  fmpq_clear(&tableau->infinitesimal);
  RELEASE(&tableau->variables, &tableau->bounded, &tableau->suspects, &tableau->moved,
          &tableau->touched, &tableau->trail, &tableau->scratch);
}

Variable tableau_add(Tableau *tableau, Linear *definition, bool integer) {
  Variable variable = (Variable)tableau->variables.count;
  VariableInfo *info = NEW(VariableInfo);
  *info = (VariableInfo){
      .value = {{0, 1}, {0, 1}}, .integer = integer, .present = !definition, .stale = definition};
  if (definition) SWAP(info->definition, *definition);
  EACH (item, info->definition) PUSH(at(tableau, item.leaf)->users, variable);
  PUSH(tableau->variables, info);
  return variable;
}

static int compare_bounds(const Bound *left, const Bound *right) {
  int order = rational_compare(left->real, right->real);
  return order ? order : left->tiny - right->tiny;
}

/* Negative outside the bound on this side, zero on it, and positive inside or without one. */
static inline int room_within(const VariableInfo *info, Side side, const Bound *bound) {
  if (!bound->real) return 1;
  int order = rational_compare(&info->value.real, bound->real);
  if (!order) order = rational_compare(&info->value.tiny, &(fmpq){bound->tiny, 1});
  return side == LOWER ? order : -order;
}

static inline int room(const VariableInfo *info, Side side) {
  return room_within(info, side, &info->bounds[side]);
}

static inline bool is_violated(const VariableInfo *info) {
  return room(info, LOWER) < 0 || room(info, UPPER) < 0;
}
static Side violated_side(const VariableInfo *info) {
  return room(info, LOWER) < 0 ? LOWER : UPPER;
}
static bool is_bounded(const VariableInfo *info) {
  return info->bounds[LOWER].real || info->bounds[UPPER].real;
}

static void touch(Tableau *tableau, Variable variable) {
  if (!at(tableau, variable)->touched) PUSH(tableau->touched, variable);
  at(tableau, variable)->touched = true;
}

void tableau_touch_bounded(Tableau *tableau) {
  EACH (variable, tableau->bounded) touch(tableau, variable);
}

void tableau_undo(Tableau *tableau, size_t count) {
  while (tableau->trail.count > count) {
    const BoundChange *change = &POP(tableau->trail);
    VariableInfo *info = at(tableau, change->variable);
    if (!info->bounds[change->side].real)
      touch(tableau, change->variable); /* it had been dropped */
    info->bounds[change->side] = change->old;
    info->listed = !change->is_first;
    tableau->bounded.count -= change->is_first;
  }
}

static void change_bound(Tableau *tableau, Variable variable, Side side, Bound bound) {
  VariableInfo *info = at(tableau, variable);
  PUSH(tableau->trail, {variable, side, !info->listed, info->bounds[side]});
  if (!info->listed) PUSH(tableau->bounded, variable);
  info->listed = true;
  info->bounds[side] = bound;
  touch(tableau, variable);
}

void tableau_drop_bound(Tableau *tableau, Variable variable, Side side) {
  change_bound(tableau, variable, side, (Bound){0});
}

bool tableau_bound(Tableau *tableau, Variable variable, Side side, Bound bound) {
  const Bound *same = &at(tableau, variable)->bounds[side],
              *opposite = &at(tableau, variable)->bounds[!side];
  int sign = side == UPPER ? 1 : -1;
  if (opposite->real && sign * compare_bounds(&bound, opposite) < 0) return false;
  if (!same->real || sign * compare_bounds(&bound, same) < 0)
    change_bound(tableau, variable, side, bound);
  return true;
}

/* Drops the stale entries of a column, which rows leave behind rather than search for. */
static const Integers *column_of(Tableau *tableau, Variable variable) {
  Integers *column = &at(tableau, variable)->column;
  size_t kept = 0;
  tableau->visit++;
  EACH (basic, *column) {
    VariableInfo *info = at(tableau, basic);
    if (info->visit == tableau->visit || basic == variable ||
        !linear_coefficient(&info->row, variable))
      continue;
    info->visit = tableau->visit;
    column->items[kept++] = basic;
  }
  column->count = kept;
  return column;
}

static void suspect(Tableau *tableau, Variable variable) {
  if (!at(tableau, variable)->suspect) PUSH(tableau->suspects, variable);
  at(tableau, variable)->suspect = true;
}

/* target += step * above / below */
static inline void add_scaled(fmpq *target, const fmpq *step, const fmpz *above,
                              const fmpz *below) {
  if (!step->num) return;
  if (target->den == 1 && step->den == 1 && (*below == 1 || *below == -1) &&
      integer_is_small(*above)) {
    integer_add_product(&target->num, &step->num, SMALL(*above * *below));
    return;
  }
  RATIONAL(part);
  integer_multiply(&part->num, &step->num, SMALL(integer_sign(below)));
  integer_multiply(&part->den, &step->den, below);
  if (integer_sign(below) < 0) integer_multiply(&part->den, &part->den, SMALL(-1));
  rational_add_product(target, above, part);
}

static void add_extended(Extended *target, const Extended *step, const fmpz *above,
                         const fmpz *below) {
  add_scaled(&target->real, &step->real, above, below);
  add_scaled(&target->tiny, &step->tiny, above, below);
}

static void note_move(Tableau *tableau, Variable variable) {
  VariableInfo *info = at(tableau, variable);
  if (!info->users.count || info->moved) return;
  info->moved = true;
  PUSH(tableau->moved, variable);
}

/* Moves a variable that is not basic by -fall, and the basic ones with it. */
static void lower_by(Tableau *tableau, Variable variable, const Extended *fall) {
  add_extended(&at(tableau, variable)->value, fall, SMALL(-1), SMALL(1));
  note_move(tableau, variable);
  const Integers *column = column_of(tableau, variable);
  EACH (basic, *column) {
    VariableInfo *info = at(tableau, basic);
    add_extended(&info->value, fall, linear_coefficient(&info->row, variable),
                 linear_coefficient(&info->row, basic));
    note_move(tableau, basic);
    if (is_bounded(info)) suspect(tableau, basic);
  }
}

/* Moves `moved` so that `target`, which is itself or basic, rises by `rise`. */
static void raise_through(Tableau *tableau, Variable target, Variable moved, const Extended *rise) {
  const Linear *row = &at(tableau, target)->row;
  EXTENDED(fall);
  if (moved == target) add_extended(&fall, rise, SMALL(-1), SMALL(1));
  else add_extended(&fall, rise, linear_coefficient(row, target), linear_coefficient(row, moved));
  lower_by(tableau, moved, &fall);
}

static void reach_bound(Tableau *tableau, Variable target, Side side, Variable moved) {
  const VariableInfo *info = at(tableau, target);
  EXTENDED(gap);
  rational_set(&gap.real, info->bounds[side].real);
  gap.tiny.num = info->bounds[side].tiny;
  add_extended(&gap, &info->value, SMALL(-1), SMALL(1));
  raise_through(tableau, target, moved, &gap);
}

static void make_primitive(Linear *row, const fmpz *member) {
  INTEGER(divisor);
  integer_refine_divisor(divisor, member);
  for (size_t i = 0; i < row->count && *divisor != 1; i++)
    integer_refine_divisor(divisor, &row->items[i].coefficient);
  for (size_t i = 0; i < row->count && *divisor != 1; i++)
    integer_divide(&row->items[i].coefficient, divisor);
}

/* row = keep * row + add * source, for the row of `basic`, whose new entries join their columns. */
static void merge_rows(Tableau *tableau, Variable basic, const fmpz *keep, const Linear *source,
                       const fmpz *add) {
  Linear *row = &at(tableau, basic)->row, *sum = &tableau->scratch;
  RESERVE(*sum, row->count + source->count);
  Monomial *mine = row->items, *end = mine + row->count, *next = sum->items;
  if (*keep != 1) linear_scale(row, keep);
  EACH_PLACE (added, *source) {
    while (mine < end && mine->leaf < added->leaf) *next++ = *mine++;
    if (mine < end && mine->leaf == added->leaf) {
      *next = *mine++;
    } else {
      *next = (Monomial){added->leaf, 0};
      PUSH(at(tableau, added->leaf)->column, basic);
    }
    integer_add_product(&next->coefficient, &added->coefficient, add);
    next += next->coefficient != 0;
  }
  while (mine < end) *next++ = *mine++;
  row->count = (size_t)(next - sum->items);
  RESERVE(*row, row->count);
  memcpy(row->items, sum->items, row->count * sizeof(Monomial));
}

/* Removes the basic variable `removed` from the row of `basic`. */
static void eliminate(Tableau *tableau, Variable basic, Variable removed) {
  Linear *row = &at(tableau, basic)->row;
  const Linear *source = &at(tableau, removed)->row;
  const fmpz *theirs = linear_coefficient(source, removed);
  INTEGER(keep);
  INTEGER(add);
  INTEGER(common);
  integer_multiply(keep, theirs, SMALL(integer_sign(theirs)));
  integer_multiply(add, linear_coefficient(row, removed), SMALL(-integer_sign(theirs)));
  integer_set(common, keep);
  integer_refine_divisor(common, add);
  integer_divide(keep, common);
  integer_divide(add, common);
  merge_rows(tableau, basic, keep, source, add);
  make_primitive(row, linear_coefficient(row, basic));
  budget_charge(&tableau->context->budget, row->count / 64);
}

static void register_row(Tableau *tableau, Variable basic) {
  EACH (item, at(tableau, basic)->row) {
    Integers *column = &at(tableau, item.leaf)->column;
    if (column->count > 64 && column->count == column->capacity) column_of(tableau, item.leaf);
    PUSH(*column, basic);
  }
}

/* A form without bounds needs no row, and to drop that is cheaper than to keep it up to date. */
static bool drop_idle_row(VariableInfo *info) {
  if (!info->definition.count || is_bounded(info) || info->is_objective) return false;
  while (info->row.count) fmpz_clear(&POP(info->row).coefficient);
  info->present = false;
  info->stale = true;
  return true;
}

static void pivot(Tableau *tableau, Variable leaving, Variable entering) {
  tableau->context->statistics.pivots++;
  SWAP(at(tableau, leaving)->row, at(tableau, entering)->row);
  register_row(tableau, entering);
  const Integers *column = column_of(tableau, entering);
  budget_charge(&tableau->context->budget, column->count / 8);
  EACH (basic, *column)
    if (!drop_idle_row(at(tableau, basic))) eliminate(tableau, basic, entering);
  at(tableau, entering)->column.count = 0;
  suspect(tableau, entering);
}

static void evaluate_form(const Tableau *tableau, VariableInfo *form) {
  fmpq_zero(&form->value.real);
  fmpq_zero(&form->value.tiny);
  EACH (item, form->definition)
    add_extended(&form->value, &at(tableau, item.leaf)->value, &item.coefficient, SMALL(1));
  form->stale = false;
}

static void add_row(Tableau *tableau, Variable variable) {
  VariableInfo *info = at(tableau, variable);
  info->present = true;
  linear_combine(&info->row, SMALL(1), &info->definition, SMALL(1));
  linear_append(&info->row, variable, SMALL(-1));
  register_row(tableau, variable);
  EACH (item, info->definition)
    if (at(tableau, item.leaf)->row.count) eliminate(tableau, variable, item.leaf);
  suspect(tableau, variable);
}

static void mark_stale_forms(Tableau *tableau) {
  while (tableau->moved.count) {
    VariableInfo *leaf = at(tableau, POP(tableau->moved));
    leaf->moved = false;
    budget_charge(&tableau->context->budget, leaf->users.count / 128);
    EACH (user, leaf->users) {
      VariableInfo *form = at(tableau, user);
      form->stale = true;
      if (form->listed && !form->present) touch(tableau, user);
    }
  }
}

/* Brings the touched variables that are not basic within their bounds. With `admit`, it also gives
 * a row to each form that has none and breaks a bound; else those stay touched. */
static void mend_touched(Tableau *tableau, bool admit) {
  size_t kept = 0;
  if (admit) mark_stale_forms(tableau);
  EACH (variable, tableau->touched) {
    VariableInfo *info = at(tableau, variable);
    info->touched = !admit && !info->present && info->listed;
    if (info->touched) tableau->touched.items[kept++] = variable;
    if (info->touched || !info->listed) continue;
    if (!info->present && info->stale) evaluate_form(tableau, info);
    if (!is_violated(info)) continue;
    if (!info->present) add_row(tableau, variable);
    else if (info->row.count) suspect(tableau, variable);
    else reach_bound(tableau, variable, violated_side(info), variable);
  }
  budget_charge(&tableau->context->budget, tableau->touched.count / 32);
  tableau->touched.count = kept;
}

int tableau_room(Tableau *tableau, Variable variable, Side side, const Bound *bound) {
  VariableInfo *info = at(tableau, variable);
  mark_stale_forms(tableau);
  if (!info->present && info->stale) evaluate_form(tableau, info);
  return room_within(info, side, bound);
}

/* Bland's rule takes the oldest variable, and cannot cycle. Otherwise the shortest row is cheapest,
 * and among very many suspects it is enough to compare the newest. */
static Variable choose_leaving(Tableau *tableau, bool bland) {
  Integers *suspects = &tableau->suspects;
  size_t best_cost = SIZE_MAX, seen = 0;
  Variable best = 0;
  for (size_t i = suspects->count; i-- && (bland || seen < SUSPECT_WINDOW);) {
    Variable variable = suspects->items[i];
    VariableInfo *info = at(tableau, variable);
    info->suspect = info->row.count && is_violated(info);
    if (!info->suspect) {
      suspects->items[i] = LAST(*suspects);
      suspects->count--;
      continue;
    }
    size_t cost = (bland ? 0 : info->row.count << 32U) + (size_t)variable;
    seen++;
    if (cost >= best_cost) continue;
    best = variable;
    best_cost = cost;
  }
  return best;
}

/* The side towards which `item` must move for the basic variable to come back from beyond `side`.
 */
static Side helpful_side(const fmpz *basic_coefficient, Side side, const Monomial *item) {
  return integer_sign(&item->coefficient) == integer_sign(basic_coefficient) ? side : !side;
}

Side tableau_blocking_side(const Tableau *tableau, const Monomial *item) {
  return helpful_side(linear_coefficient(&at(tableau, tableau->stuck)->row, tableau->stuck),
                      tableau->stuck_side, item);
}

/* A variable without bounds never has to leave again, and a short column makes a cheap pivot. */
static Variable choose_entering(const Tableau *tableau, Variable basic, Side side, bool bland) {
  const Linear *row = &at(tableau, basic)->row;
  const fmpz *own = linear_coefficient(row, basic);
  Variable best = 0;
  size_t best_cost = 0;
  EACH (item, *row) {
    const VariableInfo *info = at(tableau, item.leaf);
    if (item.leaf == basic || room(info, helpful_side(own, side, &item)) <= 0) continue;
    if (bland) return item.leaf;
    size_t cost = info->column.count + (is_bounded(info) ? 1000 : 0);
    if (best && cost >= best_cost) continue;
    best = item.leaf;
    best_cost = cost;
  }
  return best;
}

/* Shrinks the infinitesimal until every bound holds with it as a number. */
static void choose_infinitesimal(Tableau *tableau) {
  RATIONAL(gap);
  RATIONAL(rate);
  fmpq_one(&tableau->infinitesimal);
  EACH (variable, tableau->bounded)
    for (Side side = LOWER; side <= UPPER; side++) {
      const VariableInfo *info = at(tableau, variable);
      const Bound *bound = &info->bounds[side];
      if (!bound->real || (!bound->tiny && !info->value.tiny.num)) continue;
      fmpq_sub_si(rate, &info->value.tiny, bound->tiny);
      if (fmpq_sgn(rate) != (side == UPPER ? 1 : -1)) continue;
      fmpq_sub(gap, bound->real, &info->value.real);
      fmpq_div(gap, gap, rate);
      while (fmpq_cmp(gap, &tableau->infinitesimal) < 0)
        fmpq_div_2exp(&tableau->infinitesimal, &tableau->infinitesimal, 1);
    }
}

Verdict tableau_check(Tableau *tableau) {
  if (!tableau->touched.count && !tableau->suspects.count && !tableau->moved.count)
    return VERDICT_SAT;
  mend_touched(tableau, false);
  for (size_t pivots = 0; !out_of_budget(tableau->context); pivots++) {
    bool bland = pivots > PIVOTS_BEFORE_BLAND + 2 * tableau->bounded.count;
    Variable basic = choose_leaving(tableau, bland);
    if (!basic) {
      mend_touched(tableau, true);
      if (tableau->suspects.count) continue;
      return VERDICT_SAT;
    }
    Side side = violated_side(at(tableau, basic));
    Variable entering = choose_entering(tableau, basic, side, bland);
    if (!entering) {
      tableau->stuck = basic;
      tableau->stuck_side = side;
      return VERDICT_UNSAT;
    }
    reach_bound(tableau, basic, side, entering);
    pivot(tableau, basic, entering);
  }
  return VERDICT_UNKNOWN;
}

Verdict tableau_solve(Tableau *tableau) {
  Verdict verdict = tableau_check(tableau);
  if (verdict == VERDICT_SAT) choose_infinitesimal(tableau);
  return verdict;
}

void tableau_shift(Tableau *tableau, Variable leaf, slong step) {
  touch(tableau, leaf);
  if (!at(tableau, leaf)->row.count) lower_by(tableau, leaf, &(Extended){{-step, 1}, {0, 1}});
}

void tableau_follow_ray(Tableau *tableau) {
  tableau_shift(tableau, tableau->stuck, tableau->stuck_side == UPPER ? 1 : -1);
}

/* The item that raises the objective fastest, or under Bland's rule the first that does. */
static const Monomial *choose_improving(const Tableau *tableau, Variable objective, bool bland) {
  const Linear *row = &at(tableau, objective)->row;
  const fmpz *own = linear_coefficient(row, objective);
  const Monomial *best = NULL;
  EACH_PLACE (item, *row) {
    if (item->leaf == objective ||
        (best && (bland || fmpz_cmpabs(&item->coefficient, &best->coefficient) <= 0)))
      continue;
    if (room(at(tableau, item->leaf), helpful_side(own, LOWER, item)) > 0) best = item;
  }
  return best;
}

/* The variable that first meets a bound, on `*side`, as `moved` goes towards `heading`; or 0. */
static Variable find_blocker(Tableau *tableau, Variable moved, Side heading, Side *side) {
  Variable best = 0;
  RATIONAL(least);
  RATIONAL(distance);
  const Integers *column = column_of(tableau, moved);
  for (size_t i = 0; i <= column->count; i++) {
    Variable variable = i ? column->items[i - 1] : moved;
    const VariableInfo *info = at(tableau, variable);
    const fmpz *own = i ? linear_coefficient(&info->row, variable) : SMALL(-1),
               *rate = i ? linear_coefficient(&info->row, moved) : SMALL(1);
    Side reached = integer_sign(own) == integer_sign(rate) ? !heading : heading;
    if (!info->bounds[reached].real) continue;
    fmpq_sub(distance, info->bounds[reached].real, &info->value.real);
    integer_multiply(&distance->num, &distance->num, own);
    integer_multiply(&distance->den, &distance->den, rate);
    fmpz_abs(&distance->num, &distance->num);
    fmpz_abs(&distance->den, &distance->den);
    int order = best ? fmpq_cmp(distance, least) : -1;
    if (order > 0 || (!order && variable > best)) continue;
    fmpq_swap(distance, least);
    best = variable;
    *side = reached;
  }
  return best;
}

/* The primal simplex method. It ignores strictness, and needs a row for every bounded form. */
static Verdict climb(Tableau *tableau, Variable form) {
  for (size_t i = 0; i <= tableau->bounded.count; i++) {
    Variable variable = i ? tableau->bounded.items[i - 1] : form;
    if (at(tableau, variable)->present) continue;
    evaluate_form(tableau, at(tableau, variable));
    add_row(tableau, variable);
  }
  for (size_t pivots = 0; !out_of_budget(tableau->context); pivots++) {
    const Monomial *item = choose_improving(tableau, form, pivots > PIVOTS_BEFORE_BLAND);
    if (!item) return VERDICT_SAT;
    Variable moved = tableau->stuck = item->leaf;
    Side side = tableau->stuck_side =
        helpful_side(linear_coefficient(&at(tableau, form)->row, form), LOWER, item);
    Variable blocker = find_blocker(tableau, moved, side, &side);
    if (!blocker) return VERDICT_UNSAT;
    reach_bound(tableau, blocker, side, moved);
    if (blocker != moved) pivot(tableau, blocker, moved);
  }
  return VERDICT_UNKNOWN;
}

Verdict tableau_maximize(Tableau *tableau, Variable form) {
  at(tableau, form)->is_objective = true;
  Verdict verdict = climb(tableau, form);
  at(tableau, form)->is_objective = false;
  return verdict;
}

void tableau_value(const Tableau *tableau, Variable leaf, fmpq *value) {
  const VariableInfo *info = at(tableau, leaf);
  rational_set(value, &info->value.real);
  if (info->value.tiny.num) fmpq_addmul(value, &info->value.tiny, &tableau->infinitesimal);
}

static bool is_acceptable(Tableau *tableau, Variable variable) {
  const VariableInfo *info = at(tableau, variable);
  if (is_violated(info) || (info->integer && !rational_is_integer(&info->value.real))) return false;
  EACH (user, info->users) {
    VariableInfo *form = at(tableau, user);
    if (form->present || !is_bounded(form)) continue;
    evaluate_form(tableau, form);
    if (is_violated(form)) return false;
  }
  return true;
}

static bool try_move(Tableau *tableau, Variable leaf, Variable moved, slong step) {
  raise_through(tableau, leaf, moved, &(Extended){{step, 1}, {0, 1}});
  bool acceptable = is_acceptable(tableau, moved);
  EACH (basic, at(tableau, moved)->column) acceptable = acceptable && is_acceptable(tableau, basic);
  budget_charge(&tableau->context->budget, 1 + at(tableau, moved)->column.count / 8);
  if (!acceptable) raise_through(tableau, leaf, moved, &(Extended){{-step, 1}, {0, 1}});
  return acceptable;
}

bool tableau_nudge(Tableau *tableau, Variable leaf, slong step) {
  const Linear *row = &at(tableau, leaf)->row;
  Side side = step > 0 ? LOWER : UPPER;
  if (room(at(tableau, leaf), !side) <= 0) return false;
  if (!row->count) return try_move(tableau, leaf, leaf, step);
  size_t attempts = 0;
  EACH (item, *row) {
    if (item.leaf == leaf ||
        room(at(tableau, item.leaf), helpful_side(linear_coefficient(row, leaf), side, &item)) <= 0)
      continue;
    if (try_move(tableau, leaf, item.leaf, step)) return true;
    if (++attempts == NUDGE_ATTEMPTS) break;
  }
  return false;
}

void tableau_place(Tableau *tableau, Variable leaf, slong real, slong tiny) {
  rational_set(&at(tableau, leaf)->value.real, &(fmpq){real, 1});
  rational_set(&at(tableau, leaf)->value.tiny, &(fmpq){tiny, 1});
}

/* Rows are identities between the definitions, so any values of the leaves satisfy them. */
void tableau_refresh(Tableau *tableau) {
  for (Variable variable = 1; (size_t)variable < tableau->variables.count; variable++) {
    VariableInfo *info = at(tableau, variable);
    info->stale = info->definition.count;
    if (info->stale && info->present) evaluate_form(tableau, info);
  }
  budget_charge(&tableau->context->budget, tableau->variables.count / 128);
}

void tableau_assign(Tableau *tableau, const Integers *leaves, const fmpq *values) {
  RATIONAL(value);
  for (Variable variable = 1; (size_t)variable < tableau->variables.count; variable++) {
    VariableInfo *info = at(tableau, variable);
    if (info->definition.count || !info->value.tiny.num) continue;
    tableau_value(tableau, variable, value);
    rational_set(&info->value.real, value);
    fmpq_zero(&info->value.tiny);
  }
  EACH (leaf, *leaves) rational_set(&at(tableau, leaf)->value.real, values + leaf_index);
  tableau_refresh(tableau);
}
