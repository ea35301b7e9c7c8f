#include "theories/arith/divisibility.h"

/* A form over variables and parameters, which rests on the premises. */
typedef struct {
  Linear form;
  Terms premises;
  Variable variable;
  fmpq limits[2];
} Fact;

typedef struct {
  Atoms *atoms;
  VECTOR(Fact) solutions; /* forms that are 0, with the coefficient 1 for their variable, which no
                             later one has */
  VECTOR(Fact *) tightened;
  Variable parameter;
  Terms *core;
} System;

static void release_fact(Fact *fact) {
  linear_release(&fact->form);
  free(fact->premises.items);
  for (size_t i = 0; i < 2; i++) fmpq_clear(fact->limits + i);
}

static void eliminate(Fact *fact, const Fact *solution) {
  const fmpz *coefficient = linear_coefficient(&fact->form, solution->variable);
  if (!coefficient) return;
  INTEGER(factor);
  fmpz_neg(factor, coefficient);
  linear_combine(&fact->form, SMALL(1), &solution->form, factor);
  APPEND(fact->premises, solution->premises);
}

static Fact rewrite(System *system, Variable variable) {
  const Linear *definition = &tableau_at(&system->atoms->tableau, variable)->definition;
  Fact fact = {linear_copy(definition), .variable = variable, .limits = {{0, 1}, {0, 1}}};
  fact.form.denominator = 1;
  if (!definition->count) linear_append(&fact.form, variable, SMALL(1));
  EACH_PLACE (solution, system->solutions) eliminate(&fact, solution);
  integers_sort_unique(&fact.premises);
  budget_charge(&system->atoms->context->budget, 1 + system->solutions.count / 16);
  return fact;
}

static void find_divisor(const Linear *form, fmpz *divisor) {
  fmpz_zero(divisor);
  EACH_PLACE (item, *form) integer_refine_divisor(divisor, &item->coefficient);
}

static const Monomial *smallest_item(const Linear *form) {
  const Monomial *best = form->items;
  EACH_PLACE (item, *form)
    if (fmpz_cmpabs(&item->coefficient, &best->coefficient) < 0) best = item;
  return best;
}

/* With a the least coefficient, a new parameter stands for the form divided by a, term by term and
 * rounded down. That leaves the remainders, as a step of Euclid's algorithm does. */
static void reduce_coefficients(System *system, Fact *equation, const Monomial *least) {
  Fact change = {LINEAR_ZERO, .variable = least->leaf, .limits = {{0, 1}, {0, 1}}};
  INTEGER(quotient);
  EACH_PLACE (item, equation->form) {
    fmpz_fdiv_q(quotient, &item->coefficient, &least->coefficient);
    if (*quotient) linear_append(&change.form, item->leaf, quotient);
  }
  linear_append(&change.form, system->parameter++, SMALL(-1));
  eliminate(equation, &change);
  PUSH(system->solutions, change);
}

/* Takes the equation over. False if it has no solution. */
static bool solve_equation(System *system, Fact equation) {
  Linear *form = &equation.form;
  INTEGER(divisor);
  find_divisor(form, divisor);
  bool solvable = form->count ? fmpz_divisible(&form->constant, divisor) : !form->constant;
  if (!solvable) APPEND(*system->core, equation.premises);
  if (!solvable || !form->count) {
    release_fact(&equation);
    return solvable;
  }
  fmpz_divexact(&form->constant, &form->constant, divisor);
  EACH_PLACE (item, *form) fmpz_divexact(&item->coefficient, &item->coefficient, divisor);
  while (!fmpz_is_pm1(&smallest_item(form)->coefficient))
    reduce_coefficients(system, &equation, smallest_item(form));
  equation.variable = smallest_item(form)->leaf;
  if (smallest_item(form)->coefficient < 0) linear_scale(form, SMALL(-1));
  PUSH(system->solutions, equation);
  return true;
}

static bool is_fixed(const Bound *bounds) {
  return bounds[LOWER].real && bounds[UPPER].real &&
         fmpq_equal(bounds[LOWER].real, bounds[UPPER].real);
}

static bool add_equation(System *system, Variable variable, const Bound *bounds) {
  Fact equation = rewrite(system, variable);
  fmpz_sub(&equation.form.constant, &equation.form.constant, &bounds[LOWER].real->num);
  APPEND(equation.premises, *TERMS(bounds[LOWER].literal, bounds[UPPER].literal));
  return solve_equation(system, equation);
}

/* False if the bounds cross. */
static bool tighten(System *system, Variable variable, const Bound *bounds) {
  Fact *fact = NEW(Fact);
  INTEGER(divisor);
  *fact = rewrite(system, variable);
  PUSH(system->tightened, fact);
  find_divisor(&fact->form, divisor);
  for (Side side = LOWER; side <= UPPER && *divisor && !fmpz_is_one(divisor); side++) {
    fmpz *limit = &fact->limits[side].num;
    if (!bounds[side].real) continue;
    fmpz_sub(limit, &bounds[side].real->num, &fact->form.constant);
    (side == UPPER ? fmpz_fdiv_q : fmpz_cdiv_q)(limit, limit, divisor);
    fmpz_mul(limit, limit, divisor);
    fmpz_add(limit, limit, &fact->form.constant);
    if (tableau_bound(&system->atoms->tableau, variable, side,
                      (Bound){fact->limits + side, 0, bounds[side].literal}))
      continue;
    APPEND(*system->core, fact->premises);
    APPEND(*system->core, *TERMS(bounds[LOWER].literal, bounds[UPPER].literal));
    return false;
  }
  return true;
}

static void blame_stuck_row(System *system) {
  Tableau *tableau = &system->atoms->tableau;
  const Linear *row = &tableau_at(tableau, tableau->stuck)->row;
  EACH_PLACE (item, *row)
    PUSH(*system->core,
         tableau_at(tableau, item->leaf)->bounds[tableau_blocking_side(tableau, item)].literal);
  EACH (fact, system->tightened) {
    const Bound *bounds = tableau_at(tableau, fact->variable)->bounds;
    if (linear_coefficient(row, fact->variable) &&
        (bounds[LOWER].real == fact->limits + LOWER || bounds[UPPER].real == fact->limits + UPPER))
      APPEND(*system->core, fact->premises);
  }
}

static bool has_integer_bounds(const Atoms *atoms, Variable variable) {
  const Bound *bounds = tableau_at(&atoms->tableau, variable)->bounds;
  for (Side side = LOWER; side <= UPPER; side++)
    if (bounds[side].real && (bounds[side].tiny || !rational_is_integer(bounds[side].real)))
      return false;
  const VariableInfo *info = tableau_at(&atoms->tableau, variable);
  EACH_PLACE (item, info->definition)
    if (!tableau_at(&atoms->tableau, item->leaf)->integer) return false;
  return info->definition.count || info->integer;
}

/* The equations come first, and then the other bounds. */
static bool is_refuted(System *system) {
  Atoms *atoms = system->atoms;
  SCOPED Integers others = {0};
  size_t mark = atoms->tableau.trail.count;
  EACH (variable, atoms->tableau.bounded) {
    const Bound *bounds = tableau_at(&atoms->tableau, variable)->bounds;
    if (out_of_budget(atoms->context) || !has_integer_bounds(atoms, variable)) continue;
    if (!is_fixed(bounds)) PUSH(others, variable);
    else if (!add_equation(system, variable, bounds)) return true;
  }
  EACH (variable, others)
    if (system->solutions.count && !out_of_budget(atoms->context) &&
        !tighten(system, variable, tableau_at(&atoms->tableau, variable)->bounds))
      return true;
  if (atoms->tableau.trail.count == mark || tableau_solve(&atoms->tableau) != VERDICT_UNSAT)
    return false;
  blame_stuck_row(system);
  return true;
}

bool refute_by_divisibility(Atoms *atoms, Terms *core) {
  System system = {atoms, .parameter = (Variable)atoms->tableau.variables.count, .core = core};
  size_t mark = atoms->tableau.trail.count;
  bool refuted = is_refuted(&system);
  tableau_undo(&atoms->tableau, mark);
  EACH_PLACE (solution, system.solutions) release_fact(solution);
  EACH (fact, system.tightened) {
    release_fact(fact);
    free(fact);
  }
  RELEASE(&system.solutions, &system.tightened);
  return refuted;
}
