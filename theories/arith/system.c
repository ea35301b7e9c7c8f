#include "theories/arith/system.h"

#include "theories/arith/lattice.h"

void rows_release(Rows *rows) {
  while (rows->count) linear_release(&POP(*rows));
  free(rows->items);
}

static void forget_polyhedron(System *system) {
  if (system->solution) point_destroy(system->solution, system->polyhedron.dimension);
  system->solution = NULL;
  simplex_release(&system->simplex);
  polyhedron_release(&system->polyhedron);
}

void system_release(System *system) {
  forget_polyhedron(system);
  rows_release(&system->rows);
  free(system->sources.items);
  free(system->columns.items);
  free(system->column_numbers.entries);
}

static void add_row(System *system, Linear row, Term source) {
  Context *context = system->context;
  PUSH(system->rows, row);
  PUSH(system->sources, source);
  EACH (item, row) {
    if (map_get(&system->column_numbers, item.leaf) ||
        (system->own && !term_mentions(context, item.leaf, system->own)))
      continue;
    PUSH(system->columns, item.leaf);
    map_set(&system->column_numbers, item.leaf, (int32_t)system->columns.count);
    if (term_kind(context, item.leaf) != OP_FLOOR) continue;
    add_row(system, linear_floor_bound(context, item.leaf, true), 0);
    add_row(system, linear_floor_bound(context, item.leaf, false), 0);
  }
}

void system_add(System *system, Term literal) {
  Context *context = system->context;
  if (term_kind(context, literal) == OP_AT_MOST) {
    add_row(system, linear_of_literal(context, literal), literal);
    return;
  }
  assert(literal > 0 && term_kind(context, literal) == OP_EQUAL);
  for (size_t side = 0; side < 2; side++)
    add_row(system,
            linear_difference(context, term_child(context, literal, side),
                              term_child(context, literal, 1 - side)),
            literal);
}

void system_add_all(System *system, const Terms *literals) {
  EACH (literal, *literals) system_add(system, literal);
}

static void add_halfspace(System *system, const Linear *row) {
  Halfspace *halfspace = polyhedron_add(&system->polyhedron, NULL);
  halfspace->strict = row->strict;
  rational_set_integer(&halfspace->bound, &row->constant);
  EACH (item, *row) {
    int32_t number = map_get(&system->column_numbers, item.leaf);
    if (number) integer_set(halfspace->normal + number - 1, &item.coefficient);
    else
      rational_add_product(&halfspace->bound, &item.coefficient,
                           model_number(system->model, item.leaf));
  }
  integer_multiply(&halfspace->bound.num, &halfspace->bound.num, SMALL(-1));
}

/* A start need only be near. Pivots multiply its denominator into the next point's, so without
 * rounding the numbers would grow with every move of a long search. */
static void set_start(fmpq *start, const fmpq *last) {
  if (integer_is_small(last->den)) fmpq_set(start, last);
  else rational_floor(&start->num, last);
}

static void update_polyhedron(System *system) {
  size_t dimension = system->columns.count;
  if (!system->solution || system->polyhedron.dimension != dimension) {
    forget_polyhedron(system);
    system->polyhedron.dimension = dimension;
    system->solution = point_create(dimension);
    if (system->model)
      EACH (column, system->columns)
        set_start(system->solution + column_index, model_number(system->model, column));
    simplex_start(&system->simplex, system->context, &system->polyhedron, system->solution);
  }
  while (system->polyhedron.count < system->rows.count)
    add_halfspace(system, &system->rows.items[system->polyhedron.count]);
}

Verdict system_solve(System *system) {
  update_polyhedron(system);
  Verdict verdict = simplex_check(&system->simplex);
  system->relaxation_failed = verdict == VERDICT_UNSAT;
  if (verdict != VERDICT_SAT) return verdict;
  simplex_solution(&system->simplex, system->solution);
  SCOPED bool *integer = allocate(system->columns.count, sizeof(bool));
  bool fractional = false, mixed = false;
  EACH (column, system->columns) {
    fmpq *value = system->solution + column_index;
    integer[column_index] = term_sort(system->context, column) == SORT_INT;
    mixed |= !integer[column_index];
    if (!integer[column_index] || rational_is_integer(value)) continue;
    fractional = true;
    rational_floor(&value->num, value);
    fmpz_one(&value->den);
  }
  if (!fractional) return VERDICT_SAT;
  if (mixed)
    return lattice_solve_mixed(system->context, &system->polyhedron, integer, system->solution);
  return lattice_solve(system->context, &system->polyhedron, system->solution);
}

void system_commit(const System *system) {
  EACH (column, system->columns)
    if (term_kind(system->context, column) == OP_VARIABLE)
      model_assign_number(system->model, column, system->solution + column_index);
}

static Term farkas_core(System *system, Terms *core) {
  fmpz *multipliers = vector_create(system->rows.count);
  LINEAR(sum);
  simplex_farkas(&system->simplex, multipliers);
  EACH (row, system->rows) {
    if (!multipliers[row_index]) continue;
    linear_combine(&sum, SMALL(1), &row, multipliers + row_index);
    sum.strict |= row.strict;
    if (system->sources.items[row_index]) PUSH(*core, system->sources.items[row_index]);
  }
  vector_destroy(multipliers, system->rows.count);
  return term_constraint(system->context, &sum);
}

static bool unsolvable_without(const System *system, const Terms *literals, size_t from,
                               size_t to) {
  SYSTEM(rest, system->context, system->model, system->own);
  EACH (literal, *literals)
    if (literal_index < from || literal_index >= to) system_add(&rest, literal);
  return system_solve(&rest) == VERDICT_UNSAT;
}

Term system_core(System *system, Terms *core) {
  if (system->relaxation_failed) return farkas_core(system, core);
  EACH (source, system->sources)
    if (source && (!core->count || LAST(*core) != source)) PUSH(*core, source);
  /* Long runs first: most of a large system is beside the point. */
  for (size_t run = core->count / 8 + 1; run; run = run > 1 ? run / 4 + (run < 4) : 0)
    for (size_t from = 0; from < core->count && !out_of_budget(system->context);) {
      size_t to = from + run < core->count ? from + run : core->count;
      if (!unsolvable_without(system, core, from, to)) {
        from = to;
        continue;
      }
      memmove(core->items + from, core->items + to, (core->count - to) * sizeof(Term));
      core->count -= to - from;
    }
  return 0;
}
