#include "theories/arith/repair.h"

#include "theories/arith/lattice.h"

/* A form over the tableau's leaves that is at most 0, or is 0. */
typedef struct {
  Linear form;
  bool equation;
  Variable defined; /* by this equation; the row is then out of the system */
  Terms reasons;
} Row;

typedef struct {
  Tableau *tableau;
  VECTOR(Row) rows;
  Integers definitions; /* rows, in the order in which they were solved */
  fmpq *values;         /* by variable */
  Integers leaves;      /* those whose values may have changed */
} Repair;

static bool is_integer(const Repair *repair, Variable leaf) {
  return tableau_at(repair->tableau, leaf)->integer;
}

static void add_row(Repair *repair, Variable variable, Side side, bool equation) {
  const VariableInfo *info = tableau_at(repair->tableau, variable);
  const Bound *bound = &info->bounds[side];
  Row row = {.form = linear_copy(&info->definition), .equation = equation};
  if (!row.form.count) linear_append(&row.form, variable, SMALL(1));
  linear_scale(&row.form, &bound->real->den);
  fmpz_neg(&row.form.constant, &bound->real->num);
  linear_scale(&row.form, SMALL(side == UPPER ? 1 : -1));
  row.form.strict = bound->tiny;
  PUSH(row.reasons, bound->literal);
  if (equation) PUSH(row.reasons, info->bounds[!side].literal);
  PUSH(repair->rows, row);
}

static void read_bounds(Repair *repair) {
  EACH (variable, repair->tableau->bounded) {
    const Bound *bounds = tableau_at(repair->tableau, variable)->bounds;
    bool equation = bounds[LOWER].real && bounds[UPPER].real &&
                    fmpq_equal(bounds[LOWER].real, bounds[UPPER].real);
    if (bounds[LOWER].real) add_row(repair, variable, LOWER, equation);
    if (bounds[UPPER].real && !equation) add_row(repair, variable, UPPER, false);
  }
}

/* A leaf for which the equation has a solution whatever the others are; 0 if there is none. */
static Variable solvable_leaf(const Repair *repair, const Linear *equation) {
  Variable best = 0;
  EACH (item, *equation) {
    if (!is_integer(repair, item.leaf)) return item.leaf;
    if (fmpz_is_pm1(&item.coefficient)) best = item.leaf;
  }
  return best;
}

static void substitute(Repair *repair, const Row *definition) {
  const fmpz *coefficient = linear_coefficient(&definition->form, definition->defined);
  INTEGER(keep);
  INTEGER(add);
  fmpz_abs(keep, coefficient);
  EACH_PLACE (row, repair->rows) {
    if (row->defined || !linear_coefficient(&row->form, definition->defined)) continue;
    integer_multiply(add, linear_coefficient(&row->form, definition->defined),
                     SMALL(-integer_sign(coefficient)));
    linear_combine(&row->form, keep, &definition->form, add);
    APPEND(row->reasons, definition->reasons);
    integers_sort_unique(&row->reasons);
  }
  budget_charge(&repair->tableau->context->budget, repair->rows.count / 32);
}

static void solve_equations(Repair *repair) {
  EACH_PLACE (row, repair->rows) {
    if (!row->equation || out_of_budget(repair->tableau->context)) continue;
    row->defined = solvable_leaf(repair, &row->form);
    if (!row->defined) continue;
    PUSH(repair->definitions, (int32_t)(row - repair->rows.items));
    substitute(repair, row);
  }
}

static void add_halfspace(Polyhedron *polyhedron, const Linear *form, const Map *places,
                          slong sign) {
  Halfspace *halfspace = polyhedron_add(polyhedron, NULL);
  halfspace->strict = form->strict;
  integer_multiply(&halfspace->bound.num, &form->constant, SMALL(-sign));
  EACH (item, *form)
    integer_multiply(halfspace->normal + map_get(places, item.leaf) - 1, &item.coefficient,
                     SMALL(sign));
}

static void find_columns(const Repair *repair, const Integers *rows, Map *places,
                         Integers *columns) {
  EACH (number, *rows)
    EACH (item, repair->rows.items[number].form) {
      if (map_get(places, item.leaf)) continue;
      PUSH(*columns, item.leaf);
      map_set(places, item.leaf, (int32_t)columns->count);
    }
}

/* With `keep`, a solution becomes the values. */
static Verdict solve_rows(Repair *repair, const Integers *rows, bool keep) {
  SCOPED Map places = {0};
  SCOPED Integers columns = {0};
  find_columns(repair, rows, &places, &columns);
  POLYHEDRON(polyhedron, columns.count);
  EACH (number, *rows) {
    add_halfspace(&polyhedron, &repair->rows.items[number].form, &places, 1);
    if (repair->rows.items[number].equation)
      add_halfspace(&polyhedron, &repair->rows.items[number].form, &places, -1);
  }
  SCOPED bool *integer = allocate(columns.count, sizeof(bool));
  fmpq *point = point_create(columns.count);
  bool mixed = false;
  EACH (column, columns) {
    integer[column_index] = is_integer(repair, column);
    mixed |= !integer[column_index];
    rational_floor(&point[column_index].num, repair->values + column);
  }
  Context *context = repair->tableau->context;
  Verdict verdict = mixed ? lattice_solve_mixed(context, &polyhedron, integer, point)
                          : lattice_solve(context, &polyhedron, point);
  if (keep && verdict == VERDICT_SAT) {
    EACH (column, columns) rational_set(repair->values + column, point + column_index);
    APPEND(repair->leaves, columns);
  }
  point_destroy(point, columns.count);
  return verdict;
}

/* Drops long runs first: most of a large system is beside the point. */
static void shrink_core(Repair *repair, Integers *rows) {
  for (size_t run = rows->count / 4 + 1; run; run = run > 1 ? run / 4 + (run < 4) : 0)
    for (size_t from = 0; from < rows->count && !out_of_budget(repair->tableau->context);) {
      SCOPED Integers rest = {0};
      EACH (number, *rows)
        if (number_index < from || number_index >= from + run) PUSH(rest, number);
      if (solve_rows(repair, &rest, false) == VERDICT_UNSAT) SWAP(rest, *rows);
      else from += run;
    }
}

static Verdict solve_part(Repair *repair, Map *parts, Variable leaf, size_t column_limit,
                          Terms *core) {
  SCOPED Integers rows = {0};
  SCOPED Map places = {0};
  SCOPED Integers columns = {0};
  EACH (row, repair->rows)
    if (!row.defined && row.form.count &&
        map_root(parts, row.form.items[0].leaf) == map_root(parts, leaf))
      PUSH(rows, (int32_t)row_index);
  find_columns(repair, &rows, &places, &columns);
  if (columns.count > column_limit) return VERDICT_UNKNOWN;
  rational_floor(&repair->values[leaf].num, repair->values + leaf);
  fmpz_one(&repair->values[leaf].den);
  PUSH(repair->leaves, leaf);
  Verdict verdict = solve_rows(repair, &rows, true);
  if (verdict != VERDICT_UNSAT) return verdict;
  shrink_core(repair, &rows);
  EACH (number, rows) APPEND(*core, repair->rows.items[number].reasons);
  return verdict;
}

/* An equation whose coefficients share a divisor that its constant lacks. */
static const Row *find_indivisible(const Repair *repair) {
  INTEGER(divisor);
  EACH_PLACE (row, repair->rows) {
    if (!row->equation || row->defined || !row->form.count) continue;
    fmpz_zero(divisor);
    EACH (item, row->form)
      integer_refine_divisor(divisor, is_integer(repair, item.leaf) ? &item.coefficient : SMALL(1));
    if (!fmpz_divisible(&row->form.constant, divisor)) return row;
  }
  return NULL;
}

static Verdict solve_parts(Repair *repair, size_t column_limit, Terms *core) {
  SCOPED Map parts = {0};
  const Row *indivisible = find_indivisible(repair);
  if (indivisible) {
    APPEND(*core, indivisible->reasons);
    return VERDICT_UNSAT;
  }
  EACH (row, repair->rows)
    EACH (item, row.form) {
      Variable part = map_root(&parts, row.form.items[0].leaf), other = map_root(&parts, item.leaf);
      if (!row.defined && part != other) map_set(&parts, other, part);
    }
  SCOPED Map defined = {0};
  EACH (number, repair->definitions) map_insert(&defined, repair->rows.items[number].defined);
  for (Variable leaf = 1; (size_t)leaf < repair->tableau->variables.count; leaf++) {
    if (!is_integer(repair, leaf) || rational_is_integer(repair->values + leaf) ||
        map_get(&defined, leaf))
      continue;
    Verdict verdict = solve_part(repair, &parts, leaf, column_limit, core);
    if (verdict != VERDICT_SAT) return verdict;
  }
  return VERDICT_SAT;
}

static void adopt_solution(Repair *repair) {
  while (repair->definitions.count) {
    const Row *row = &repair->rows.items[POP(repair->definitions)];
    fmpq *value = repair->values + row->defined;
    rational_set_integer(value, &row->form.constant);
    EACH (item, row->form)
      if (item.leaf != row->defined)
        rational_add_product(value, &item.coefficient, repair->values + item.leaf);
    fmpq_div_fmpz(value, value, linear_coefficient(&row->form, row->defined));
    fmpq_neg(value, value);
    PUSH(repair->leaves, row->defined);
  }
  SCOPED VECTOR(fmpq) views = {0};
  EACH (leaf, repair->leaves) PUSH(views, repair->values[leaf]);
  tableau_assign(repair->tableau, &repair->leaves, views.items);
}

Verdict repair_integers(Atoms *atoms, size_t column_limit, Terms *core) {
  Tableau *tableau = &atoms->tableau;
  Repair repair = {.tableau = tableau, .values = point_create(tableau->variables.count)};
  for (Variable leaf = 1; (size_t)leaf < tableau->variables.count; leaf++)
    if (!tableau_at(tableau, leaf)->definition.count)
      tableau_value(tableau, leaf, repair.values + leaf);
  read_bounds(&repair);
  solve_equations(&repair);
  Verdict verdict = solve_parts(&repair, column_limit, core);
  if (verdict == VERDICT_SAT) adopt_solution(&repair);
  EACH_PLACE (row, repair.rows) {
    linear_release(&row->form);
    free(row->reasons.items);
  }
  point_destroy(repair.values, tableau->variables.count);
  RELEASE(&repair.rows, &repair.definitions, &repair.leaves);
  return verdict;
}
