#include "theories/arith/tableau.h"

enum { LOWER, UPPER };
enum { CONFLICTS_PER_CHECK = 16, PIVOTS_BEFORE_BLAND = 200 };

typedef int32_t Variable;
/* real + tiny * an infinitesimal */
typedef struct {
  fmpq real, tiny;
} Extended;
typedef struct {
  const fmpq *real;
  int tiny;
  Term literal;
} Bound;

typedef struct {
  Extended value;
  Bound bounds[2];
  Linear definition; /* of a form, over the variables of its leaves */
  Linear row;        /* of a basic variable: a form over variables, itself among them, that is 0 */
  Integers column;   /* basic variables whose rows may hold it */
  bool present;      /* in the tableau; leaves always are */
  bool suspect;
  uint32_t visit;
} VariableInfo;

/* An atom says variable <= limit, or >= if `flipped`; its negation is past `beyond`. */
typedef struct {
  Variable variable;
  bool flipped, integral;
  fmpq limit, beyond;
} Atom;

struct Tableau {
  Context *context;
  VECTOR(VariableInfo *) variables;
  VECTOR(Atom *) atoms;
  Map variable_of, atom_of;
  Integers bounded, suspects;
  uint32_t visit;
  fmpq infinitesimal;
};

static VariableInfo *at(const Tableau *tableau, Variable variable) {
  return tableau->variables.items[variable];
}

Tableau *tableau_create(Context *context) {
  Tableau *tableau = NEW(Tableau);
  tableau->context = context;
  tableau->infinitesimal = (fmpq){1, 1};
  PUSH(tableau->variables, NULL);
  return tableau;
}

void tableau_destroy(Tableau *tableau) {
  while (tableau->variables.count > 1) {
    VariableInfo *info = POP(tableau->variables);
    fmpq_clear(&info->value.real);
    fmpq_clear(&info->value.tiny);
    linear_release(&info->definition);
    linear_release(&info->row);
    free(info->column.items);
    free(info);
  }
  EACH (atom, tableau->atoms) {
    fmpq_clear(&atom->limit);
    fmpq_clear(&atom->beyond);
    free(atom);
  }
  fmpq_clear(&tableau->infinitesimal);
  free(tableau->variables.items);
  free(tableau->atoms.items);
  free(tableau->variable_of.entries);
  free(tableau->atom_of.entries);
  free(tableau->bounded.items);
  free(tableau->suspects.items);
  free(tableau);
}

static Variable variable_for(Tableau *tableau, Term term) {
  Variable variable = map_get(&tableau->variable_of, term);
  if (variable) return variable;
  const TermInfo *shape = term_info(tableau->context, term);
  VariableInfo *info = NEW(VariableInfo);
  *info = (VariableInfo){.value = {{0, 1}, {0, 1}}, .present = shape->kind != OP_SUM};
  if (!info->present)
    EACH (leaf, shape->children)
      linear_append(&info->definition, variable_for(tableau, leaf), shape->numbers + leaf_index);
  linear_sort(&info->definition);
  PUSH(tableau->variables, info);
  return map_set(&tableau->variable_of, term, (Variable)tableau->variables.count - 1);
}

static const Atom *atom_for(Tableau *tableau, Term term) {
  Context *context = tableau->context;
  if (map_get(&tableau->atom_of, term))
    return tableau->atoms.items[map_get(&tableau->atom_of, term) - 1];
  LINEAR(form);
  INTEGER(divisor);
  form =
      term_kind(context, term) == OP_AT_MOST
          ? linear_inside(context, term)
          : linear_difference(context, term_child(context, term, 0), term_child(context, term, 1));
  Atom *atom = NEW(Atom);
  *atom = (Atom){0,
                 integer_sign(&LAST(form).coefficient) < 0,
                 linear_is_integral(context, &form),
                 {0, 1},
                 {0, 1}};
  EACH (item, form) integer_refine_divisor(divisor, &item.coefficient);
  if (atom->flipped) fmpz_neg(divisor, divisor);
  for (size_t i = 0; i < form.count; i++) integer_divide(&form.items[i].coefficient, divisor);
  fmpq_set_fmpz_frac(&atom->limit, &form.constant, divisor);
  fmpq_neg(&atom->limit, &atom->limit);
  fmpq_add_si(&atom->beyond, &atom->limit, atom->integral ? (atom->flipped ? -1 : 1) : 0);
  fmpz_zero(&form.constant);
  fmpz_one(&form.denominator);
  atom->variable =
      variable_for(tableau, term_sum(context, &form, atom->integral ? SORT_INT : SORT_REAL));
  PUSH(tableau->atoms, atom);
  map_set(&tableau->atom_of, term, (int32_t)tableau->atoms.count);
  return atom;
}

static int compare_rationals(const fmpq *left, const fmpq *right) {
  if (left->den == 1 && right->den == 1 && integer_is_small(left->num) &&
      integer_is_small(right->num))
    return (left->num > right->num) - (left->num < right->num);
  return fmpq_cmp(left, right);
}

static int compare_bounds(const Bound *left, const Bound *right) {
  int order = compare_rationals(left->real, right->real);
  return order ? order : left->tiny - right->tiny;
}

/* Negative outside the bound on this side, zero on it, and positive inside or without one. */
static int room(const VariableInfo *info, int side) {
  const Bound *bound = &info->bounds[side];
  if (!bound->literal) return 1;
  int order = compare_rationals(&info->value.real, bound->real);
  if (!order) order = compare_rationals(&info->value.tiny, &(fmpq){bound->tiny, 1});
  return side == LOWER ? order : -order;
}

static int violated_side(const VariableInfo *info) {
  return room(info, LOWER) < 0 ? LOWER : room(info, UPPER) < 0 ? UPPER : -1;
}

void tableau_clear_bounds(Tableau *tableau) {
  EACH (variable, tableau->bounded) memset(at(tableau, variable)->bounds, 0, 2 * sizeof(Bound));
  tableau->bounded.count = 0;
}

static void add_bound(Tableau *tableau, Variable variable, int side, Bound bound, Lemmas *lemmas) {
  Bound *same = &at(tableau, variable)->bounds[side],
        *opposite = &at(tableau, variable)->bounds[!side];
  int sign = side == UPPER ? 1 : -1;
  if (opposite->literal && sign * compare_bounds(&bound, opposite) < 0) {
    lemmas_refute(lemmas, &(Terms){(Term[]){bound.literal, opposite->literal}, 2, 0});
    return;
  }
  if (!same->literal && !opposite->literal) PUSH(tableau->bounded, variable);
  if (!same->literal || sign * compare_bounds(&bound, same) < 0) *same = bound;
}

void tableau_assert(Tableau *tableau, Term literal, Lemmas *lemmas) {
  const Atom *atom = atom_for(tableau, abs(literal));
  int side = atom->flipped == (literal < 0) ? UPPER : LOWER;
  Bound bound = {&atom->limit, 0, literal};
  if (literal < 0)
    bound = (Bound){&atom->beyond, atom->integral ? 0 : side == UPPER ? -1 : 1, literal};
  add_bound(tableau, atom->variable, side, bound, lemmas);
  if (term_kind(tableau->context, literal) == OP_EQUAL)
    add_bound(tableau, atom->variable, !side, bound, lemmas);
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

/* target -= step * above / below */
static void subtract_scaled(fmpq *target, const fmpq *step, const fmpz *above, const fmpz *below) {
  if (!step->num) return;
  RATIONAL(part);
  integer_multiply(&part->num, &step->num, SMALL(-integer_sign(below)));
  integer_multiply(&part->den, &step->den, below);
  if (integer_sign(below) < 0) integer_multiply(&part->den, &part->den, SMALL(-1));
  rational_add_product(target, above, part);
}

/* Moves a variable that is not basic by -step * above / below, and the basic ones with it. */
static void shift(Tableau *tableau, Variable variable, const Extended *step, const fmpz *above,
                  const fmpz *below) {
  RATIONAL(real);
  RATIONAL(tiny);
  subtract_scaled(real, &step->real, above, below);
  subtract_scaled(tiny, &step->tiny, above, below);
  rational_add_product(&at(tableau, variable)->value.real, SMALL(1), real);
  rational_add_product(&at(tableau, variable)->value.tiny, SMALL(1), tiny);
  const Integers *column = column_of(tableau, variable);
  EACH (basic, *column) {
    VariableInfo *info = at(tableau, basic);
    const fmpz *coefficient = linear_coefficient(&info->row, variable),
               *own = linear_coefficient(&info->row, basic);
    subtract_scaled(&info->value.real, real, coefficient, own);
    subtract_scaled(&info->value.tiny, tiny, coefficient, own);
    suspect(tableau, basic);
  }
}

/* Shifts `moved` so that `target`, which is itself or basic, reaches its bound. */
static void reach_bound(Tableau *tableau, Variable target, int side, Variable moved) {
  const VariableInfo *info = at(tableau, target);
  Extended gap = {{0, 1}, {info->bounds[side].tiny, 1}};
  fmpq_sub(&gap.real, info->bounds[side].real, &info->value.real);
  rational_add_product(&gap.tiny, SMALL(-1), &info->value.tiny);
  if (moved == target) shift(tableau, moved, &gap, SMALL(-1), SMALL(1));
  else
    shift(tableau, moved, &gap, linear_coefficient(&info->row, target),
          linear_coefficient(&info->row, moved));
  fmpq_clear(&gap.real);
  fmpq_clear(&gap.tiny);
}

/* Removes the basic variable `removed` from the row of `basic`. */
static void eliminate(Tableau *tableau, Variable basic, Variable removed) {
  Linear *row = &at(tableau, basic)->row;
  const Linear *source = &at(tableau, removed)->row;
  INTEGER(factor);
  EACH (item, *source)
    if (!linear_coefficient(row, item.leaf)) PUSH(at(tableau, item.leaf)->column, basic);
  integer_multiply(factor, linear_coefficient(row, removed), SMALL(-1));
  linear_combine(row, linear_coefficient(source, removed), source, factor);
  fmpz_zero(factor);
  for (size_t i = 0; i < row->count && *factor != 1; i++)
    integer_refine_divisor(factor, &row->items[i].coefficient);
  for (size_t i = 0; i < row->count && *factor != 1; i++)
    integer_divide(&row->items[i].coefficient, factor);
}

static void register_row(Tableau *tableau, Variable basic) {
  EACH (item, at(tableau, basic)->row) {
    Integers *column = &at(tableau, item.leaf)->column;
    if (column->count > 64 && column->count == column->capacity) column_of(tableau, item.leaf);
    PUSH(*column, basic);
  }
}

static void pivot(Tableau *tableau, Variable leaving, Variable entering) {
  tableau->context->statistics.pivots++;
  SWAP(at(tableau, leaving)->row, at(tableau, entering)->row);
  register_row(tableau, entering);
  const Integers *column = column_of(tableau, entering);
  EACH (basic, *column) eliminate(tableau, basic, entering);
  at(tableau, entering)->column.count = 0;
  suspect(tableau, entering);
}

/* Evaluates a form that has no row, and gives it one if it breaks a bound. */
static void admit_if_violated(Tableau *tableau, Variable variable) {
  VariableInfo *info = at(tableau, variable);
  fmpq_zero(&info->value.real);
  fmpq_zero(&info->value.tiny);
  EACH (item, info->definition) {
    rational_add_product(&info->value.real, &item.coefficient, &at(tableau, item.leaf)->value.real);
    rational_add_product(&info->value.tiny, &item.coefficient, &at(tableau, item.leaf)->value.tiny);
  }
  if (violated_side(info) < 0) return;
  info->present = true;
  linear_combine(&info->row, SMALL(1), &info->definition, SMALL(1));
  linear_append(&info->row, variable, SMALL(-1));
  register_row(tableau, variable);
  EACH (item, info->definition)
    if (at(tableau, item.leaf)->row.count) eliminate(tableau, variable, item.leaf);
  suspect(tableau, variable);
}

static Variable find_violated(Tableau *tableau) {
  size_t kept = 0;
  Variable least = 0;
  EACH (variable, tableau->suspects) {
    VariableInfo *info = at(tableau, variable);
    info->suspect = info->row.count && violated_side(info) >= 0;
    if (!info->suspect) continue;
    tableau->suspects.items[kept++] = variable;
    if (!least || variable < least) least = variable;
  }
  tableau->suspects.count = kept;
  return least;
}

/* The side towards which `item` must move for `basic` to come back from beyond `side`. */
static int helpful_side(const Linear *row, Variable basic, int side, const Monomial *item) {
  return integer_sign(&item->coefficient) == integer_sign(linear_coefficient(row, basic)) ? side
                                                                                          : !side;
}

static Variable choose_entering(const Tableau *tableau, Variable basic, int side, bool bland) {
  const Linear *row = &at(tableau, basic)->row;
  Variable best = 0;
  size_t best_cost = 0;
  EACH (item, *row) {
    const VariableInfo *info = at(tableau, item.leaf);
    if (item.leaf == basic || room(info, helpful_side(row, basic, side, &item)) <= 0) continue;
    if (bland) return item.leaf;
    size_t cost = info->column.count +
                  (info->bounds[LOWER].literal || info->bounds[UPPER].literal ? 1000 : 0);
    if (best && cost >= best_cost) continue;
    best = item.leaf;
    best_cost = cost;
  }
  return best;
}

/* Reports the row's conflict, and drops the bound so that the search can find more. */
static void report(Tableau *tableau, Variable basic, int side, Lemmas *lemmas) {
  VariableInfo *info = at(tableau, basic);
  SCOPED Terms premises = {0};
  EACH (item, info->row)
    PUSH(premises,
         at(tableau, item.leaf)
             ->bounds[item.leaf == basic ? side : helpful_side(&info->row, basic, side, &item)]
             .literal);
  lemmas_refute(lemmas, &premises);
  info->bounds[side].literal = 0;
}

static void prepare(Tableau *tableau) {
  for (size_t variable = 1; variable < tableau->variables.count; variable++) {
    VariableInfo *info = tableau->variables.items[variable];
    if (!info->row.count || !info->definition.count || info->bounds[LOWER].literal ||
        info->bounds[UPPER].literal)
      continue;
    linear_release(&info->row);
    info->row = LINEAR_ZERO;
    info->present = false;
  }
  EACH (variable, tableau->bounded) {
    const VariableInfo *info = at(tableau, variable);
    if (info->row.count) suspect(tableau, variable);
    else if (info->present && violated_side(info) >= 0)
      reach_bound(tableau, variable, violated_side(info), variable);
  }
}

/* Shrinks the infinitesimal until every bound holds with it as a number. */
static void choose_infinitesimal(Tableau *tableau) {
  RATIONAL(gap);
  RATIONAL(rate);
  fmpq_one(&tableau->infinitesimal);
  EACH (variable, tableau->bounded)
    for (int side = LOWER; side <= UPPER; side++) {
      const VariableInfo *info = at(tableau, variable);
      const Bound *bound = &info->bounds[side];
      if (!bound->literal || (!bound->tiny && !info->value.tiny.num)) continue;
      fmpq_sub_si(rate, &info->value.tiny, bound->tiny);
      if (fmpq_sgn(rate) != (side == UPPER ? 1 : -1)) continue;
      fmpq_sub(gap, bound->real, &info->value.real);
      fmpq_div(gap, gap, rate);
      while (fmpq_cmp(gap, &tableau->infinitesimal) < 0)
        fmpq_div_2exp(&tableau->infinitesimal, &tableau->infinitesimal, 1);
    }
}

void tableau_check(Tableau *tableau, Lemmas *lemmas) {
  prepare(tableau);
  for (size_t pivots = 0, conflicts = 0;
       conflicts < CONFLICTS_PER_CHECK && !out_of_budget(tableau->context);) {
    Variable basic = find_violated(tableau);
    if (!basic) {
      EACH (variable, tableau->bounded)
        if (!at(tableau, variable)->present) admit_if_violated(tableau, variable);
      if (tableau->suspects.count) continue;
      choose_infinitesimal(tableau);
      return;
    }
    int side = violated_side(at(tableau, basic));
    Variable entering = choose_entering(tableau, basic, side,
                                        ++pivots > PIVOTS_BEFORE_BLAND + tableau->bounded.count);
    if (entering) {
      reach_bound(tableau, basic, side, entering);
      pivot(tableau, basic, entering);
    } else {
      report(tableau, basic, side, lemmas);
      conflicts++;
    }
  }
}

void tableau_value(Tableau *tableau, Term leaf, fmpq *value) {
  const VariableInfo *info = at(tableau, variable_for(tableau, leaf));
  fmpq_set(value, &info->value.real);
  if (info->value.tiny.num) fmpq_addmul(value, &info->value.tiny, &tableau->infinitesimal);
}
