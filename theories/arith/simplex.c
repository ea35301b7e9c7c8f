#include "theories/arith/simplex.h"

void polyhedron_release(Polyhedron *polyhedron) {
  for (size_t i = 0; i < polyhedron->count; i++) {
    vector_destroy(polyhedron->items[i].normal, polyhedron->dimension);
    fmpq_clear(&polyhedron->items[i].bound);
  }
  free(polyhedron->items);
  *polyhedron = (Polyhedron){0};
}

Halfspace *polyhedron_add(Polyhedron *polyhedron, const Halfspace *original) {
  Halfspace row = {vector_create(polyhedron->dimension), {0, 1}, original && original->strict};
  for (size_t i = 0; original && i < polyhedron->dimension; i++)
    integer_set(row.normal + i, original->normal + i);
  if (original) fmpq_set(&row.bound, &original->bound);
  PUSH(*polyhedron, row);
  return &LAST(*polyhedron);
}

fmpq *point_create(size_t dimension) {
  fmpq *point = allocate(dimension, sizeof(fmpq));
  for (size_t i = 0; i < dimension; i++) point[i].den = 1;
  return point;
}

void point_destroy(fmpq *point, size_t dimension) {
  for (size_t i = 0; i < dimension; i++) fmpq_clear(point + i);
  free(point);
}

static size_t number_count(size_t dimension) { return dimension * (dimension + 3) + 1; }
static fmpz *direction(const Simplex *simplex, size_t index) {
  return simplex->directions + index * simplex->dimension;
}
static fmpz *infinitesimal(const Simplex *simplex) { return simplex->point + simplex->dimension; }
static fmpz *denominator(const Simplex *simplex) { return simplex->point + 2 * simplex->dimension; }

void simplex_release(Simplex *simplex) {
  if (simplex->directions) vector_destroy(simplex->directions, number_count(simplex->dimension));
  free(simplex->tight);
  *simplex = (Simplex){0};
}

void simplex_start(Simplex *simplex, Context *context, const Polyhedron *polyhedron,
                   const fmpq *start) {
  size_t dimension = polyhedron->dimension;
  simplex_release(simplex);
  *simplex = (Simplex){context,
                       polyhedron,
                       dimension,
                       allocate(dimension, sizeof(ptrdiff_t)),
                       vector_create(number_count(dimension)),
                       NULL,
                       NULL,
                       0};
  simplex->rates = direction(simplex, dimension);
  simplex->point = simplex->rates + dimension;
  fmpz *common = denominator(simplex);
  *common = 1;
  for (size_t i = 0; i < dimension; i++) {
    simplex->tight[i] = -1;
    direction(simplex, i)[i] = 1;
    if (start && start[i].den != 1) fmpz_lcm(common, common, &start[i].den);
  }
  for (size_t i = 0; start && i < dimension; i++) {
    integer_multiply(simplex->point + i, &start[i].num, common);
    integer_divide(simplex->point + i, &start[i].den);
  }
}

/* The row's slack, and its infinitesimal part, each times both denominators. */
static void measure_slack(const Simplex *simplex, const Halfspace *row, fmpz *slack) {
  vector_dot(slack, row->normal, simplex->point, simplex->dimension);
  integer_multiply(slack, slack, &row->bound.den);
  integer_multiply(slack, slack, SMALL(-1));
  integer_add_product(slack, &row->bound.num, denominator(simplex));
}

static void measure_infinitesimal_slack(const Simplex *simplex, const Halfspace *row, fmpz *slack) {
  vector_dot(slack, row->normal, infinitesimal(simplex), simplex->dimension);
  if (row->strict) integer_add_product(slack, denominator(simplex), SMALL(1));
  integer_multiply(slack, slack, &row->bound.den);
  integer_multiply(slack, slack, SMALL(-1));
}

static bool is_violated(const Simplex *simplex, const Halfspace *row) {
  INTEGER(slack);
  measure_slack(simplex, row, slack);
  if (!*slack) measure_infinitesimal_slack(simplex, row, slack);
  return integer_sign(slack) < 0;
}

static void measure_rates(Simplex *simplex, const fmpz *normal) {
  for (size_t i = 0; i < simplex->dimension; i++)
    vector_dot(simplex->rates + i, normal, direction(simplex, i), simplex->dimension);
}

/* A direction along which sign * normal . x can fall without breaking a tight row, or -1. */
static ptrdiff_t find_descent(Simplex *simplex, const fmpz *normal, int sign) {
  measure_rates(simplex, normal);
  ptrdiff_t best = -1;
  for (size_t i = 0; i < simplex->dimension; i++) {
    int rate = sign * integer_sign(simplex->rates + i);
    if ((simplex->tight[i] < 0 ? rate != 0 : rate > 0) &&
        (best < 0 || simplex->tight[i] < simplex->tight[best]))
      best = (ptrdiff_t)i;
  }
  return best;
}

/* Moves along direction `moved` until `row` is tight. The rates must be that row's. */
static void pivot(Simplex *simplex, size_t row_index, size_t moved) {
  const Halfspace *row = &simplex->polyhedron->items[row_index];
  size_t dimension = simplex->dimension;
  fmpz *along = direction(simplex, moved), *rate = simplex->rates + moved;
  INTEGER(slack);
  INTEGER(tiny_slack);
  INTEGER(factor);
  simplex->context->statistics.pivots++;
  if (integer_sign(rate) < 0) {
    for (size_t i = 0; i < dimension; i++) integer_multiply(along + i, along + i, SMALL(-1));
    integer_multiply(rate, rate, SMALL(-1));
  }
  measure_slack(simplex, row, slack);
  measure_infinitesimal_slack(simplex, row, tiny_slack);
  integer_multiply(factor, rate, &row->bound.den);
  vector_combine(simplex->point, factor, along, slack, dimension);
  vector_combine(infinitesimal(simplex), factor, along, tiny_slack, dimension);
  integer_multiply(denominator(simplex), denominator(simplex), factor);
  vector_make_primitive(simplex->point, 2 * dimension + 1, factor);
  for (size_t i = 0; i < dimension; i++) {
    if (i == moved || !simplex->rates[i]) continue;
    integer_multiply(factor, simplex->rates + i, SMALL(-1));
    vector_combine(direction(simplex, i), rate, along, factor, dimension);
    vector_make_primitive(direction(simplex, i), dimension, factor);
  }
  simplex->tight[moved] = (ptrdiff_t)row_index;
  /* Long numbers make each greatest common divisor a matter of microseconds. */
  uint64_t words = integer_is_small(*rate) ? 0 : fmpz_size(rate) - 1;
  budget_charge(&simplex->context->budget,
                dimension * dimension * words / 16 + dimension * words * words / 16);
}

Verdict simplex_check(Simplex *simplex) {
  for (size_t index = 0; index < simplex->polyhedron->count;) {
    const Halfspace *row = &simplex->polyhedron->items[index];
    if (!is_violated(simplex, row)) {
      index++;
      continue;
    }
    if (out_of_budget(simplex->context)) return VERDICT_UNKNOWN;
    ptrdiff_t moved = find_descent(simplex, row->normal, 1);
    simplex->violated = index;
    if (moved < 0) return VERDICT_UNSAT;
    pivot(simplex, index, (size_t)moved);
    index = 0;
  }
  return VERDICT_SAT;
}

void simplex_farkas(const Simplex *simplex, fmpz *multipliers) {
  size_t count = simplex->polyhedron->count;
  INTEGER(own_rate);
  fmpz_one(multipliers + simplex->violated);
  for (size_t i = 0; i < simplex->dimension; i++) {
    if (!simplex->rates[i]) continue;
    fmpz *multiplier = multipliers + simplex->tight[i];
    INTEGER(share);
    fmpz_submul(share, simplex->rates + i, multipliers + simplex->violated);
    vector_dot(own_rate, simplex->polyhedron->items[simplex->tight[i]].normal,
               direction(simplex, i), simplex->dimension);
    for (size_t k = 0; k < count; k++) integer_multiply(multipliers + k, multipliers + k, own_rate);
    integer_set(multiplier, share);
    vector_make_primitive(multipliers, count, own_rate);
  }
}

void simplex_solution(const Simplex *simplex, fmpq *solution) {
  INTEGER(slack);
  INTEGER(tiny_slack);
  INTEGER(scale);
  slong halvings = 0; /* the infinitesimal becomes 2^-halvings, which keeps denominators short */
  EACH (row, *simplex->polyhedron) {
    measure_infinitesimal_slack(simplex, &row, tiny_slack);
    if (integer_sign(tiny_slack) >= 0) continue;
    measure_slack(simplex, &row, slack);
    slong needed = (slong)fmpz_bits(tiny_slack) - (slong)fmpz_bits(slack) + 1;
    if (needed > halvings) halvings = needed;
  }
  fmpz_mul_2exp(scale, SMALL(1), (ulong)halvings);
  for (size_t i = 0; i < simplex->dimension; i++) {
    integer_multiply(&solution[i].num, simplex->point + i, scale);
    integer_add_product(&solution[i].num, infinitesimal(simplex) + i, SMALL(1));
    integer_multiply(&solution[i].den, denominator(simplex), scale);
    if (solution[i].den != 1) fmpq_canonicalise(solution + i);
  }
}

/* The first row that a move along sign * direction runs into, or -1. */
static ptrdiff_t find_blocker(const Simplex *simplex, size_t moved, int sign) {
  ptrdiff_t best = -1;
  INTEGER(rate);
  INTEGER(slack);
  INTEGER(best_rate);
  INTEGER(best_slack);
  INTEGER(comparison);
  EACH (row, *simplex->polyhedron) {
    vector_dot(rate, row.normal, direction(simplex, moved), simplex->dimension);
    if (integer_sign(rate) != sign) continue;
    integer_multiply(rate, rate, &row.bound.den);
    measure_slack(simplex, &row, slack);
    integer_multiply(comparison, best_slack, rate);
    integer_multiply(comparison, comparison, SMALL(-1));
    integer_add_product(comparison, slack, best_rate);
    if (best >= 0 && sign * integer_sign(comparison) >= 0) continue;
    best = (ptrdiff_t)row_index;
    integer_set(best_rate, rate);
    integer_set(best_slack, slack);
  }
  return best;
}

bool simplex_minimize(Simplex *simplex, const fmpz *objective, int sign, fmpq *least) {
  for (ptrdiff_t moved; (moved = find_descent(simplex, objective, sign)) >= 0;) {
    ptrdiff_t blocker =
        find_blocker(simplex, (size_t)moved, -sign * integer_sign(simplex->rates + moved));
    if (blocker < 0 || out_of_budget(simplex->context)) return false;
    measure_rates(simplex, simplex->polyhedron->items[blocker].normal);
    pivot(simplex, (size_t)blocker, (size_t)moved);
  }
  vector_dot(&least->num, objective, simplex->point, simplex->dimension);
  integer_multiply(&least->num, &least->num, SMALL(sign));
  integer_set(&least->den, denominator(simplex));
  fmpq_canonicalise(least);
  return true;
}
