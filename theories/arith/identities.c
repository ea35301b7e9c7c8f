#include "theories/arith/identities.h"

#include "core/nonlinear.h"

enum { EQUATION_LIMIT = 300, WIDEST_ROW = 12, GREATEST_DEGREE = 6 };

/* The row is 0, and has no pivot of an earlier one. */
typedef struct {
  Linear row;
  Terms premises;
  Term pivot;
} Solution;

typedef struct {
  Context *context;
  Arithmetic *arithmetic;
  VECTOR(Solution) solutions;
  Map factors;
} Solver;

static bool is_product(const Context *context, Term term) {
  return term_kind(context, term) == OP_NONLINEAR &&
         term_info(context, term)->symbol == SYMBOL_PRODUCT;
}

static bool is_fixed(const VariableInfo *info) {
  const Bound *bounds = info->bounds;
  return bounds[LOWER].real && bounds[UPPER].real &&
         !rational_compare(bounds[LOWER].real, bounds[UPPER].real);
}

static void reduce(const Solver *solver, Linear *row, Terms *premises) {
  INTEGER(keep);
  INTEGER(add);
  EACH_PLACE (solution, solver->solutions) {
    const fmpz *coefficient = linear_coefficient(row, solution->pivot);
    if (!coefficient) continue;
    fmpz_neg(add, coefficient);
    fmpz_set(keep, linear_coefficient(&solution->row, solution->pivot));
    linear_combine(row, keep, &solution->row, add);
    APPEND(*premises, solution->premises);
    integers_sort_unique(premises);
  }
}

/* Factors are the last to go, since that brings new products; and none goes for a product of its
 * own.
 */
static Term choose_pivot(const Solver *solver, const Linear *row) {
  Term best = 0;
  EACH (item, *row) {
    bool fits =
        !is_product(solver->context, item.leaf) && term_solve(solver->context, row, item.leaf);
    EACH (other, *row) {
      Terms factors = is_product(solver->context, other.leaf)
                          ? term_children(solver->context, other.leaf)
                          : (Terms){0};
      fits = fits && !integers_contain(&factors, item.leaf);
    }
    if (fits && (!best || !map_get(&solver->factors, item.leaf) || map_get(&solver->factors, best)))
      best = item.leaf;
  }
  return best;
}

static void add_equation(Solver *solver, Variable variable) {
  const Atoms *atoms = &solver->arithmetic->atoms;
  const Bound *bounds = tableau_at(&atoms->tableau, variable)->bounds;
  Solution solution = {
      linear_difference(solver->context, atoms->subjects.items[variable].term,
                        term_number(solver->context, bounds[LOWER].real, SORT_REAL)),
      .pivot = 0};
  fmpz_one(&solution.row.denominator);
  for (Side side = LOWER; side <= UPPER; side++) PUSH(solution.premises, bounds[side].literal);
  reduce(solver, &solution.row, &solution.premises);
  if (solution.row.count <= WIDEST_ROW) solution.pivot = choose_pivot(solver, &solution.row);
  if (solution.pivot) {
    PUSH(solver->solutions, solution);
    return;
  }
  linear_release(&solution.row);
  free(solution.premises.items);
}

static void reach(Variable variable, Map *seen, Integers *queue) {
  if (variable && map_insert(seen, variable)) PUSH(*queue, variable);
}

/* Those that are linked with the factors, the nearest first. */
static void solve_equations(Solver *solver, const Terms *products) {
  const Atoms *atoms = &solver->arithmetic->atoms;
  SCOPED Map seen = {0};
  SCOPED Integers queue = {0};
  SCOPED Integers equations = {0};
  EACH (product, *products)
    EACH (factor, term_info(solver->context, product)->children)
      if (is_product(solver->context, product) && map_insert(&solver->factors, factor))
        reach(map_get(&atoms->variable_of, factor), &seen, &queue);
  EACH (variable, queue) {
    const VariableInfo *info = tableau_at(&atoms->tableau, variable);
    if (is_fixed(info)) PUSH(equations, variable);
    if (equations.count == EQUATION_LIMIT) break;
    EACH (item, info->definition) reach(item.leaf, &seen, &queue);
    EACH (user, info->users)
      if (is_fixed(tableau_at(&atoms->tableau, user))) reach(user, &seen, &queue);
  }
  integers_sort_unique(&equations);
  EACH (variable, equations) add_equation(solver, variable);
  budget_charge(&solver->context->budget, equations.count * (2 + equations.count / 64));
}

/* The factor, over the leaves that are no pivots. */
static Term normal_form(const Solver *solver, Term factor, Terms *premises) {
  LINEAR(row);
  linear_append(&row, TERM_TRUE, SMALL(-1));
  linear_append_term(solver->context, &row, factor, SMALL(1), SMALL(1));
  linear_sort(&row);
  if (!fmpz_is_one(&row.denominator)) return factor;
  SCOPED Terms used = {0};
  reduce(solver, &row, &used);
  fmpz_neg(&row.denominator, linear_coefficient(&row, TERM_TRUE));
  linear_remove(&row, TERM_TRUE);
  if (fmpz_sgn(&row.denominator) < 0) {
    linear_scale(&row, SMALL(-1));
    fmpz_neg(&row.denominator, &row.denominator);
  }
  APPEND(*premises, used);
  bool is_integral = fmpz_is_one(&row.denominator) && linear_is_integral(solver->context, &row);
  return term_sum(solver->context, &row, is_integral ? SORT_INT : SORT_REAL);
}

/* Whether the solution has a value for each monomial, and keeps to the identity. */
static bool is_known(const Solver *solver, Term difference) {
  const TermInfo *info = term_info(solver->context, difference);
  RATIONAL(value);
  if (info->kind == OP_SUM)
    EACH (leaf, info->children)
      if (!arithmetic_number(solver->arithmetic, leaf, value)) return false;
  return arithmetic_number(solver->arithmetic, difference, value) && !value->num;
}

static bool is_too_high(const Context *context, Term polynomial) {
  const TermInfo *info = term_info(context, polynomial);
  if (info->kind != OP_SUM)
    return is_product(context, polynomial) && info->children.count > GREATEST_DEGREE;
  EACH (leaf, info->children)
    if (is_too_high(context, leaf)) return true;
  return false;
}

static void check_product(const Solver *solver, Term product, Lemmas *lemmas) {
  Context *context = solver->context;
  SCOPED Terms premises = {0};
  Term zero = term_small_number(context, 0, SORT_INT),
       expanded = term_small_number(context, 1, SORT_INT);
  EACH (factor, term_info(context, product)->children)
    expanded = term_multiply(context, expanded, normal_form(solver, factor, &premises));
  Term difference = term_add(context, product, SMALL(-1), expanded);
  if (is_too_high(context, expanded) || is_known(solver, difference)) return;
  Term identity = term_and(context, term_at_most(context, difference, zero),
                           term_at_most(context, zero, difference));
  lemmas_add(lemmas, term_or(context, -term_and_all(context, &premises), identity), 0);
}

void identities_check(Arithmetic *arithmetic, const Terms *products, Lemmas *lemmas) {
  Solver solver = {lemmas->context, .arithmetic = arithmetic};
  solve_equations(&solver, products);
  EACH (product, *products)
    if (solver.solutions.count && is_product(solver.context, product) &&
        !out_of_budget(solver.context))
      check_product(&solver, product, lemmas);
  EACH_PLACE (solution, solver.solutions) {
    linear_release(&solution->row);
    free(solution->premises.items);
  }
  RELEASE(&solver.solutions, &solver.factors);
}
