#include "mbp/arith/slack.h"

#include "theories/arith/lattice.h"

static void build_polyhedron(const Shadow *shadow, Polyhedron *polyhedron, fmpz *largest) {
  EACH (row, shadow->rows) {
    Halfspace *halfspace = polyhedron_add(polyhedron, NULL);
    shadow_evaluate(shadow, &row, &halfspace->bound);
    fmpq_neg(&halfspace->bound, &halfspace->bound);
    EACH (column, shadow->columns) {
      const fmpz *coefficient = linear_coefficient(&row, column);
      if (!coefficient) continue;
      integer_set(halfspace->normal + column_index, coefficient);
      if (fmpz_cmpabs(coefficient, largest) > 0) fmpz_abs(largest, coefficient);
    }
  }
}

/* The row whose greatest slack is least, or -1 if every slack is unbounded. */
static ptrdiff_t row_of_least_width(Context *context, const Polyhedron *polyhedron) {
  SIMPLEX(simplex);
  RATIONAL(slack);
  RATIONAL(best_slack);
  ptrdiff_t best = -1;
  simplex_start(&simplex, context, polyhedron, NULL);
  EACH (row, *polyhedron) {
    if (!simplex_minimize(&simplex, row.normal, 1, slack)) continue;
    fmpq_sub(slack, &row.bound, slack);
    if (best >= 0 && fmpq_cmp(slack, best_slack) >= 0) continue;
    best = (ptrdiff_t)row_index;
    fmpq_swap(slack, best_slack);
  }
  return best;
}

/* Bisects; `slack` starts as that of the origin, and `step` ends at the best point found. */
static void minimize_slack(Context *context, Polyhedron *polyhedron, size_t index, fmpz *slack,
                           fmpq *step) {
  size_t dimension = polyhedron->dimension;
  Halfspace row = polyhedron->items[index];
  Halfspace *cap = polyhedron_add(polyhedron, NULL);
  INTEGER(low);
  INTEGER(middle);
  vector_combine(cap->normal, SMALL(0), row.normal, SMALL(-1), dimension);
  while (fmpz_cmp(low, slack) < 0 && !out_of_budget(context)) {
    fmpz_add(middle, low, slack);
    fmpz_fdiv_q_2exp(middle, middle, 1);
    fmpz_sub(&cap->bound.num, middle, &row.bound.num);
    if (lattice_solve(context, polyhedron, step) != VERDICT_SAT) {
      fmpz_add_ui(low, middle, 1);
      continue;
    }
    integer_set(slack, &row.bound.num);
    for (size_t i = 0; i < dimension; i++) fmpz_submul(slack, row.normal + i, &step[i].num);
  }
}

const Linear *shadow_least_slack(Shadow *shadow) {
  POLYHEDRON(polyhedron, shadow->columns.count); /* with the current values as its origin */
  INTEGER(largest);
  INTEGER(slack);
  integer_set(largest, &shadow->largest);
  build_polyhedron(shadow, &polyhedron, largest);
  ptrdiff_t index = row_of_least_width(shadow->context, &polyhedron);
  if (index < 0) return NULL;
  fmpq *step = point_create(polyhedron.dimension);
  integer_set(slack, &polyhedron.items[index].bound.num);
  minimize_slack(shadow->context, &polyhedron, (size_t)index, slack, step);
  bool small = fmpz_cmp(slack, largest) < 0;
  if (small)
    EACH (column, shadow->columns)
      rational_add_product(shadow_value(shadow, column), SMALL(1), step + column_index);
  point_destroy(step, polyhedron.dimension);
  return small ? &shadow->rows.items[index] : NULL;
}
