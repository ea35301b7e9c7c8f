#include "theories/arith/lattice.h"

#include <flint/fmpz_lll.h>
#include <flint/fmpz_mat.h>

static void matrix_release(fmpz_mat_t *matrix) { fmpz_mat_clear(*matrix); }
#define MATRIX(name, rows, columns)                                                                \
  __attribute__((cleanup(matrix_release))) fmpz_mat_t name;                                        \
  fmpz_mat_init(name, (slong)(rows), (slong)(columns))

static fmpz *entry(const fmpz_mat_t matrix, size_t row, size_t column) {
  return fmpz_mat_entry(matrix, (slong)row, (slong)column);
}

/* Copies the rows, each with a primitive normal and an integer bound. False if one is absurd. */
static bool tighten(const Polyhedron *source, Polyhedron *tight) {
  INTEGER(divisor);
  EACH (original, *source) {
    Halfspace *row = polyhedron_add(tight, &original);
    fmpq *bound = &row->bound;
    if (row->strict) fmpz_sub_ui(&bound->num, &bound->num, 1);
    vector_make_primitive(row->normal, tight->dimension, divisor);
    if (!*divisor && integer_sign(&bound->num) < 0) return false;
    if (*divisor) integer_multiply(&bound->den, &bound->den, divisor);
    if (bound->den != 1) rational_floor(&bound->num, bound);
    fmpz_one(&bound->den);
    row->strict = false;
    if (*divisor) continue;
    vector_destroy(row->normal, tight->dimension);
    fmpq_clear(&POP(*tight).bound);
  }
  return true;
}

static bool cancels(const fmpz *first, const fmpz *second) {
  if (integer_is_small(*first) || integer_is_small(*second))
    return *first == -*second && integer_is_small(*first) && integer_is_small(*second);
  return !fmpz_cmpabs(first, second) && fmpz_sgn(first) != fmpz_sgn(second);
}

static const Halfspace *find_equation(const Polyhedron *polyhedron) {
  EACH_PLACE (row, *polyhedron)
    for (const Halfspace *other = polyhedron->items; other < row; other++) {
      bool opposite = cancels(&row->bound.num, &other->bound.num);
      for (size_t i = 0; opposite && i < polyhedron->dimension; i++)
        opposite = cancels(row->normal + i, other->normal + i);
      if (opposite) return row;
    }
  return NULL;
}

/* Solves the slice where the last coordinate over `basis` is `level`; `turned` uses that basis. */
static Verdict solve_slice(Context *context, const Polyhedron *turned, const fmpz_mat_t basis,
                           const fmpz *level, fmpq *point) {
  size_t last = turned->dimension - 1;
  POLYHEDRON(slice, last);
  EACH (row, *turned)
    fmpz_submul(&polyhedron_add(&slice, &row)->bound.num, row.normal + last, level);
  fmpq *coordinates = point_create(last + 1);
  integer_set(&coordinates[last].num, level);
  Verdict verdict = lattice_solve(context, &slice, coordinates);
  for (size_t k = 0; verdict == VERDICT_SAT && k <= last; k++) {
    fmpq_zero(point + k);
    for (size_t i = 0; i <= last; i++)
      integer_add_product(&point[k].num, entry(basis, i, k), &coordinates[i].num);
  }
  point_destroy(coordinates, last + 1);
  return verdict;
}

/* Basis vector `target` loses `factor` times vector `source`. */
static void shear(Polyhedron *polyhedron, fmpz_mat_t basis, size_t target, size_t source,
                  const fmpz *factor) {
  EACH (row, *polyhedron)
    if (row.normal[source]) fmpz_submul(row.normal + target, row.normal + source, factor);
  for (size_t k = 0; k < polyhedron->dimension; k++)
    if (*entry(basis, source, k))
      fmpz_submul(entry(basis, target, k), entry(basis, source, k), factor);
}

/* Euclid's algorithm on the columns, until the equation fixes one coordinate. */
static Verdict solve_on_equation(Context *context, Polyhedron *polyhedron,
                                 const Halfspace *equation, fmpq *point) {
  size_t dimension = polyhedron->dimension, least = 0;
  const fmpz *normal = equation->normal;
  INTEGER(number);
  MATRIX(basis, dimension, dimension);
  fmpz_mat_one(basis);
  do {
    for (size_t i = 0; i < dimension; i++)
      if (normal[i] && (!normal[least] || fmpz_cmpabs(normal + i, normal + least) < 0)) least = i;
    for (size_t i = 0; i < dimension; i++) {
      if (i == least || !normal[i]) continue;
      integer_nearest(number, normal + i, normal + least);
      shear(polyhedron, basis, i, least, number);
    }
  } while (!fmpz_is_pm1(normal + least));
  integer_multiply(number, &equation->bound.num, normal + least);
  EACH (row, *polyhedron) SWAP(row.normal[least], row.normal[dimension - 1]);
  for (size_t k = 0; k < dimension; k++)
    SWAP(*entry(basis, least, k), *entry(basis, dimension - 1, k));
  return solve_slice(context, polyhedron, basis, number, point);
}

static bool rounds_inside(const Simplex *simplex, const Polyhedron *polyhedron, fmpq *point) {
  size_t dimension = polyhedron->dimension;
  fmpz *rounded = vector_create(dimension);
  INTEGER(height);
  for (size_t i = 0; i < dimension; i++)
    integer_nearest(rounded + i, simplex->point + i, simplex->point + 2 * dimension);
  bool inside = true;
  for (size_t i = 0; inside && i < polyhedron->count; i++) {
    vector_dot(height, polyhedron->items[i].normal, rounded, dimension);
    inside = fmpz_cmp(height, &polyhedron->items[i].bound.num) <= 0;
  }
  for (size_t i = 0; inside && i < dimension; i++) rational_set_integer(point + i, rounded + i);
  vector_destroy(rounded, dimension);
  return inside;
}

static bool holds_unit_cube(Context *context, const Polyhedron *polyhedron, fmpq *point) {
  POLYHEDRON(shrunk, polyhedron->dimension);
  SIMPLEX(simplex);
  EACH (original, *polyhedron) {
    fmpq *bound = &polyhedron_add(&shrunk, &original)->bound;
    integer_multiply(&bound->num, &bound->num, SMALL(2));
    fmpz_add_ui(&bound->num, &bound->num, 1);
    for (size_t i = 0; i < shrunk.dimension; i++)
      integer_add_product(&bound->num, original.normal + i,
                          SMALL(-integer_sign(original.normal + i)));
    bound->den = 2;
  }
  simplex_start(&simplex, context, &shrunk, point);
  return simplex_check(&simplex) == VERDICT_SAT && rounds_inside(&simplex, polyhedron, point);
}

/* For each row, a little over 16 times the polyhedron's width along it; 0 if it is unbounded. */
static void measure_widths(Simplex *simplex, fmpz *widths) {
  RATIONAL(lowest);
  RATIONAL(highest);
  EACH (row, *simplex->polyhedron) {
    if (!simplex_minimize(simplex, row.normal, 1, lowest) ||
        !simplex_minimize(simplex, row.normal, -1, highest))
      continue;
    fmpq_add(lowest, lowest, highest);
    integer_multiply(&lowest->num, &lowest->num, SMALL(-16));
    rational_floor(widths + row_index, lowest);
    fmpz_add_ui(widths + row_index, widths + row_index, 1);
  }
}

/* One call of FLINT's LLL on the first `count` vectors of the basis, under the leading bits of
 * `weighted`: all but the last `shift`. */
static void reduce_vectors(fmpz_mat_t basis, const fmpz_mat_t weighted, size_t count, ulong shift) {
  size_t dimension = (size_t)fmpz_mat_nrows(basis), rows = (size_t)fmpz_mat_nrows(weighted);
  MATRIX(lattice, count, dimension + rows);
  for (size_t i = 0; i < count; i++) {
    for (size_t k = 0; k < dimension; k++) integer_set(entry(lattice, i, k), entry(basis, i, k));
    for (size_t k = 0; k < rows; k++) {
      fmpz *height = entry(lattice, i, dimension + k);
      vector_dot(height, entry(basis, i, 0), entry(weighted, k, 0), dimension);
      if (shift) fmpz_tdiv_q_2exp(height, height, shift);
    }
  }
  fmpz_lll_t settings;
  fmpz_lll_context_init_default(settings);
  fmpz_lll(lattice, NULL, settings);
  for (size_t i = 0; i < count; i++)
    for (size_t k = 0; k < dimension; k++) integer_set(entry(basis, i, k), entry(lattice, i, k));
}

/* FLINT's LLL cannot be interrupted. So a large lattice is fed to it gradually, a few vectors and
 * then a few bits at a time, and each call has little left to do. */
static void reduce_basis(Context *context, const Polyhedron *polyhedron, const fmpz *widths,
                         const fmpz *scale, fmpz_mat_t basis) {
  enum { FIRST_VECTORS = 16, MORE_VECTORS = 2, FIRST_BITS = 256, MORE_BITS = 64 };
  size_t dimension = polyhedron->dimension, count = FIRST_VECTORS;
  INTEGER(weight);
  MATRIX(weighted, polyhedron->count, dimension);
  EACH (row, *polyhedron) {
    if (!widths[row_index]) continue;
    fmpz_fdiv_q(weight, scale, widths + row_index);
    for (size_t i = 0; i < dimension; i++)
      integer_multiply(entry(weighted, row_index, i), row.normal + i, weight);
  }
  slong shift = labs(fmpz_mat_max_bits(weighted)) - FIRST_BITS;
  fmpz_mat_one(basis);
  do {
    reduce_vectors(basis, weighted, count < dimension ? count : dimension,
                   shift > 0 ? (ulong)shift : 0);
    if (shift > 0)
      budget_charge(&context->budget, dimension * dimension * (dimension + polyhedron->count));
    if (count >= dimension && shift <= 0) return;
    if (count < dimension) count += MORE_VECTORS;
    else shift -= MORE_BITS;
  } while (!budget_poll(&context->budget));
}

/* The integers that the last coordinate can take, if they are finitely many. */
static bool find_levels(Context *context, const Polyhedron *polyhedron, fmpz *first, fmpz *last) {
  SIMPLEX(simplex);
  RATIONAL(lowest);
  RATIONAL(highest);
  SCOPED fmpz *axis = vector_create(polyhedron->dimension);
  axis[polyhedron->dimension - 1] = 1;
  simplex_start(&simplex, context, polyhedron, NULL);
  if (simplex_check(&simplex) != VERDICT_SAT || !simplex_minimize(&simplex, axis, 1, lowest) ||
      !simplex_minimize(&simplex, axis, -1, highest))
    return false;
  fmpq_neg(highest, highest);
  rational_ceiling(first, lowest);
  rational_floor(last, highest);
  return true;
}

/* From the middle outwards, as the middle slices are the largest. */
static Verdict solve_slices(Context *context, const Polyhedron *turned, const fmpz_mat_t basis,
                            const fmpz *first, const fmpz *last, fmpq *point) {
  INTEGER(level);
  fmpz_add(level, first, last);
  fmpz_fdiv_q_2exp(level, level, 1);
  for (slong step = 1; fmpz_cmp(first, level) <= 0 && fmpz_cmp(level, last) <= 0; step++) {
    Verdict verdict = solve_slice(context, turned, basis, level, point);
    if (verdict != VERDICT_UNSAT) return verdict;
    integer_add_product(level, SMALL(step), SMALL(step % 2 ? 1 : -1));
  }
  return VERDICT_UNSAT;
}

/* A basis vector may still be unbounded when the weights are too coarse; then they are refined. */
static Verdict branch(Context *context, const Polyhedron *polyhedron, const fmpz *widths,
                      fmpq *point) {
  size_t dimension = polyhedron->dimension;
  INTEGER(scale);
  INTEGER(first);
  INTEGER(last);
  MATRIX(basis, dimension, dimension);
  fmpz_one(scale);
  for (size_t i = 0; i < polyhedron->count; i++)
    if (fmpz_cmp(widths + i, scale) > 0) integer_set(scale, widths + i);
  for (fmpz_mul_2exp(scale, scale, 20); !out_of_budget(context); fmpz_mul_2exp(scale, scale, 64)) {
    context->statistics.lattice_reductions++;
    reduce_basis(context, polyhedron, widths, scale, basis);
    POLYHEDRON(turned, dimension);
    EACH (original, *polyhedron) {
      Halfspace *row = polyhedron_add(&turned, &original);
      for (size_t i = 0; i < dimension; i++)
        vector_dot(row->normal + i, original.normal, entry(basis, i, 0), dimension);
    }
    if (find_levels(context, &turned, first, last))
      return solve_slices(context, &turned, basis, first, last, point);
  }
  return VERDICT_UNKNOWN;
}

Verdict lattice_solve(Context *context, const Polyhedron *polyhedron, fmpq *point) {
  POLYHEDRON(tight, polyhedron->dimension);
  SIMPLEX(simplex);
  if (out_of_budget(context)) return VERDICT_UNKNOWN;
  if (!tighten(polyhedron, &tight)) return VERDICT_UNSAT;
  const Halfspace *equation = find_equation(&tight);
  bool small = tight.dimension < 16;
  if (equation && !small) return solve_on_equation(context, &tight, equation, point);
  simplex_start(&simplex, context, &tight, point);
  Verdict verdict = simplex_check(&simplex);
  if (verdict != VERDICT_SAT || rounds_inside(&simplex, &tight, point)) return verdict;
  if (equation) return solve_on_equation(context, &tight, equation, point);
  if (holds_unit_cube(context, &tight, point)) return VERDICT_SAT;
  fmpz *widths = vector_create(tight.count);
  measure_widths(&simplex, widths);
  verdict = branch(context, &tight, widths, point);
  vector_destroy(widths, tight.count);
  return verdict;
}

/* Adds the sum of the rows that refutes the real part: it speaks of the integer part alone. */
static void add_cut(Polyhedron *cuts, const Polyhedron *polyhedron, const Simplex *refutation) {
  fmpz *multipliers = vector_create(polyhedron->count);
  simplex_farkas(refutation, multipliers);
  Halfspace *cut = polyhedron_add(cuts, NULL);
  EACH (row, *polyhedron) {
    vector_combine(cut->normal, SMALL(1), row.normal, multipliers + row_index, cuts->dimension);
    rational_add_product(&cut->bound, multipliers + row_index, &row.bound);
    cut->strict |= row.strict && multipliers[row_index];
  }
  vector_destroy(multipliers, polyhedron->count);
}

static void fix_integers(const Polyhedron *polyhedron, const bool *integer, const fmpq *point,
                         Polyhedron *rest) {
  EACH (original, *polyhedron) {
    Halfspace *row = polyhedron_add(rest, &original);
    for (size_t i = 0; i < rest->dimension; i++) {
      if (!integer[i]) continue;
      fmpq_submul(&row->bound, &(fmpq){row->normal[i], 1}, point + i);
      fmpz_zero(row->normal + i);
    }
  }
}

/* Benders' decomposition. It ends, because only finitely many cuts come from a basis. */
Verdict lattice_solve_mixed(Context *context, const Polyhedron *polyhedron, const bool *integer,
                            fmpq *point) {
  POLYHEDRON(cuts, polyhedron->dimension);
  for (;;) {
    for (size_t i = 0; i < cuts.dimension; i++)
      if (!integer[i]) fmpq_zero(point + i);
    Verdict verdict = lattice_solve(context, &cuts, point);
    if (verdict != VERDICT_SAT) return verdict;
    POLYHEDRON(rest, polyhedron->dimension);
    SIMPLEX(simplex);
    fix_integers(polyhedron, integer, point, &rest);
    simplex_start(&simplex, context, &rest, point);
    verdict = simplex_check(&simplex);
    if (verdict == VERDICT_SAT) simplex_solution(&simplex, point);
    if (verdict != VERDICT_UNSAT) return verdict;
    add_cut(&cuts, polyhedron, &simplex);
  }
}
