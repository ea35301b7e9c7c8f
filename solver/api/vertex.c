#include "solver/api/vertex.h"

#include "core/implicant.h"
#include "theories/arith/simplex.h"

enum { DIMENSION_LIMIT = 300 };

typedef struct {
  Model *model;
  Map columns; /* constant -> 1 + its place */
  Polyhedron polyhedron;
} Program;

/* Any other leaf keeps its value. */
static void add_row(Program *program, const Linear *row, slong sign) {
  Halfspace *halfspace = polyhedron_add(&program->polyhedron, NULL);
  rational_set_integer(&halfspace->bound, &row->constant);
  EACH_PLACE (item, *row) {
    int32_t column = map_get(&program->columns, item->leaf);
    if (column) fmpz_mul_si(halfspace->normal + column - 1, &item->coefficient, sign);
    else
      rational_add_product(&halfspace->bound, &item->coefficient,
                           model_number(program->model, item->leaf));
  }
  fmpq_mul_si(&halfspace->bound, &halfspace->bound, -sign);
}

static void add_literal(Program *program, Term literal) {
  Context *context = program->model->context;
  const TermInfo *info = term_info(context, literal);
  LINEAR(row);
  bool is_equation = literal > 0 && info->kind == OP_EQUAL &&
                     sort_is_number(term_sort(context, info->children.items[0]));
  if (info->kind != OP_AT_MOST && !is_equation) return;
  row = is_equation ? linear_difference(context, info->children.items[0], info->children.items[1])
                    : linear_of_literal(context, literal);
  add_row(program, &row, 1);
  if (is_equation) add_row(program, &row, -1);
}

/* From the point, and into it. */
static bool solve(Program *program, Term objective, fmpq *point) {
  Context *context = program->model->context;
  POLYHEDRON(direction, program->polyhedron.dimension);
  SIMPLEX(simplex);
  RATIONAL(least);
  LINEAR(form);
  form = linear_difference(context, objective, term_small_number(context, 0, SORT_INT));
  fmpz *normal = polyhedron_add(&direction, NULL)->normal;
  EACH_PLACE (item, form) {
    if (!map_get(&program->columns, item->leaf)) return false;
    integer_set(normal + map_get(&program->columns, item->leaf) - 1, &item->coefficient);
  }
  simplex_start(&simplex, context, &program->polyhedron, point);
  if (simplex_check(&simplex) != VERDICT_SAT || !simplex_minimize(&simplex, normal, -1, least))
    return false;
  simplex_solution(&simplex, point);
  return true;
}

bool move_to_best_vertex(Model *model, Term formula, Term objective) {
  Context *context = model->context;
  SCOPED Terms constants = {0};
  SCOPED Terms reals = {0};
  SCOPED Terms before = {0};
  SCOPED Terms literals = {0};
  term_constants(context, TERMS(formula, objective), &constants);
  EACH (constant, constants)
    if (term_sort(context, constant) == SORT_REAL) PUSH(reals, constant);
  if (!reals.count || reals.count > DIMENSION_LIMIT || !model_holds(model, formula)) return false;
  Program program = {model, .polyhedron.dimension = reals.count};
  fmpq *point = point_create(reals.count);
  EACH (real, reals) {
    map_set(&program.columns, real, (int32_t)real_index + 1);
    PUSH(before, model_value(model, real));
    fmpq_set(point + real_index, model_number(model, real));
  }
  implicant(model, formula, &(Map){0}, &literals);
  EACH (literal, literals) add_literal(&program, literal);
  bool is_moved = solve(&program, objective, point);
  EACH (real, reals) model_assign_number(model, real, point + real_index);
  is_moved = is_moved && model_holds(model, formula);
  EACH (value, before)
    if (!is_moved) model_assign(model, reals.items[value_index], value);
  point_destroy(point, reals.count);
  polyhedron_release(&program.polyhedron);
  free(program.columns.entries);
  return is_moved;
}
