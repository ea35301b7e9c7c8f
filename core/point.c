/* Rational coordinates are substituted exactly. For the roots over irrational ones, resultants with
 * their minimal polynomials give the roots over all their conjugates, and signs tell which are
 * ours.
 */
#include "core/point.h"

static size_t variable_count(const Ring *ring) { return ring_spare(ring) + 2; }

/* table[k] = numerator ^ k * denominator ^ (degree - k) */
static fmpz *homogeneous_powers(const fmpz *fraction, size_t degree) {
  fmpz *table = vector_create(degree + 1);
  fmpz_pow_ui(table, fraction + 1, degree);
  for (size_t k = 1; k <= degree; k++) {
    integer_multiply(table + k, table + k - 1, fraction);
    integer_divide(table + k, fraction + 1);
  }
  return table;
}

/* A positive multiple of the polynomial at the rational coordinates, but for variable `spared`. */
static void substitute_rationals(Polynomial *result, const Term *point, const Polynomial *source,
                                 size_t spared) {
  const Ring *ring = source->ring;
  size_t count = variable_count(ring);
  SCOPED slong *degrees = allocate(count, sizeof(slong));
  SCOPED ulong *exponents = allocate(count, sizeof(ulong));
  SCOPED fmpz **powers = allocate(count, sizeof(fmpz *));
  INTEGER(coefficient);
  fmpz_mpoly_degrees_si(degrees, source->of, ring->flint);
  for (size_t i = 0; i < count; i++)
    if (degrees[i] > 0 && i != spared && !is_irrational(ring->context, point[i]))
      powers[i] =
          homogeneous_powers(term_info(ring->context, point[i])->numbers, (size_t)degrees[i]);
  for (slong k = 0; k < source->of->length; k++) {
    fmpz_mpoly_get_term_exp_ui(exponents, source->of, k, ring->flint);
    integer_set(coefficient, source->of->coeffs + k);
    for (size_t i = 0; i < count; i++) {
      if (!powers[i]) continue;
      integer_multiply(coefficient, coefficient, powers[i] + exponents[i]);
      exponents[i] = 0;
    }
    if (*coefficient) fmpz_mpoly_push_term_fmpz_ui(result->of, coefficient, exponents, ring->flint);
  }
  fmpz_mpoly_sort_terms(result->of, ring->flint);
  fmpz_mpoly_combine_like_terms(result->of, ring->flint);
  for (size_t i = 0; i < count; i++)
    if (powers[i]) vector_destroy(powers[i], (size_t)degrees[i] + 1);
  budget_charge(&ring->context->budget, 1 + (uint64_t)source->of->length * (4 + count) / 32);
}

static void list_variables(const Polynomial *polynomial, size_t spared, Integers *variables) {
  for (size_t i = 0; i < variable_count(polynomial->ring); i++)
    if (i != spared && polynomial_degree(polynomial, i) > 0) PUSH(*variables, (int32_t)i);
}

int point_sign(const Term *point, const Polynomial *polynomial) {
  const Ring *ring = polynomial->ring;
  POLYNOMIAL(rest, ring);
  SCOPED Integers variables = {0};
  SCOPED Terms numbers = {0};
  SCOPED VECTOR(ulong) exponents = {0};
  substitute_rationals(&rest, point, polynomial, SIZE_MAX);
  if (polynomial_is_constant(&rest)) return rest.of->length ? integer_sign(rest.of->coeffs) : 0;
  list_variables(&rest, SIZE_MAX, &variables);
  EACH (variable, variables) PUSH(numbers, point[variable]);
  for (slong k = 0; k < rest.of->length; k++)
    EACH (variable, variables)
      PUSH(exponents, fmpz_mpoly_get_term_var_exp_ui(rest.of, k, variable, ring->flint));
  return algebraic_sign(ring->context, (Expansion){numbers.items, rest.of->coeffs, exponents.items,
                                                   numbers.count, (size_t)rest.of->length});
}

/* Appends the roots over the conjugates. False if over some of them the polynomial vanishes. */
static bool find_candidates(const Term *point, const Polynomial *polynomial, size_t variable,
                            Terms *roots) {
  const Ring *ring = polynomial->ring;
  SCOPED Integers others = {0};
  POLYNOMIAL(norm, ring);
  POLYNOMIAL(minimal, ring);
  fmpz_poly_t univariate;
  fmpz_poly_init(univariate);
  polynomial_set(&norm, polynomial);
  list_variables(polynomial, variable, &others);
  while (others.count && norm.of->length) {
    size_t other = (size_t)POP(others);
    algebraic_polynomial(ring->context, point[other], univariate);
    fmpz_mpoly_set_fmpz_poly(minimal.of, univariate, (slong)other, ring->flint);
    if (polynomial_degree(&norm, other) > 0) polynomial_resultant(&norm, &norm, &minimal, other);
  }
  if (norm.of->length && !out_of_budget(ring->context) &&
      fmpz_mpoly_get_fmpz_poly(univariate, norm.of, (slong)variable, ring->flint))
    algebraic_roots(ring->context, univariate, roots);
  fmpz_poly_clear(univariate);
  return norm.of->length;
}

/* Every root is a candidate, so a change of sign across one proves it. `point` is scratch. */
static void keep_roots(Term *point, const Polynomial *polynomial, size_t variable,
                       const Terms *candidates, Terms *roots) {
  Context *context = polynomial->ring->context;
  int before = 0;
  for (size_t i = 0; i <= candidates->count && candidates->count && !out_of_budget(context); i++) {
    Term candidate = i ? candidates->items[i - 1] : 0;
    point[variable] =
        algebraic_between(context, candidate, i < candidates->count ? candidates->items[i] : 0);
    int after = point_sign(point, polynomial);
    point[variable] = candidate;
    if (candidate && (before != after || !point_sign(point, polynomial))) PUSH(*roots, candidate);
    before = after;
  }
}

/* The one root of divisor * spare - dividend, in the last spare variable. */
static Term quotient_at(const Term *point, const Polynomial *dividend, const Polynomial *divisor) {
  const Ring *ring = dividend->ring;
  POLYNOMIAL(equation, ring);
  POLYNOMIAL(negated, ring);
  SCOPED Terms roots = {0};
  fmpz_mpoly_neg(negated.of, dividend->of, ring->flint);
  polynomial_set(&equation, divisor);
  polynomial_shift_in(&equation, ring_spare(ring) + 1, &negated);
  point_roots(point, &equation, ring_spare(ring) + 1, &roots);
  assert(roots.count == 1 || ring->context->budget.stop);
  return roots.count ? roots.items[0] : term_small_number(ring->context, 0, SORT_REAL);
}

/* A spare variable takes the place and the value of the leading coefficient. No conjugate of that
 * is 0. */
static void find_candidates_apart(const Term *point, const Polynomial *polynomial, size_t variable,
                                  Terms *roots) {
  const Ring *ring = polynomial->ring;
  size_t spare = ring_spare(ring) + (variable == ring_spare(ring));
  slong degree = polynomial_degree(polynomial, variable);
  SCOPED Term *wider = allocate(variable_count(ring), sizeof(Term));
  POLYNOMIAL(coefficient, ring);
  POLYNOMIAL(changed, ring);
  POLYNOMIAL(rest, ring);
  memcpy(wider, point, ring_spare(ring) * sizeof(Term));
  polynomial_coefficient(&coefficient, polynomial, variable, degree);
  fmpz_mpoly_one(changed.of, ring->flint);
  wider[spare] = quotient_at(point, &coefficient, &changed);
  fmpz_mpoly_gen(changed.of, (slong)spare, ring->flint);
  while (degree--) {
    polynomial_coefficient(&coefficient, polynomial, variable, degree);
    polynomial_shift_in(&changed, variable, &coefficient);
  }
  substitute_rationals(&rest, wider, &changed, variable);
  find_candidates(wider, &rest, variable, roots);
}

static void drop_vanishing_terms(const Term *point, Polynomial *polynomial, size_t variable) {
  POLYNOMIAL(kept, polynomial->ring);
  POLYNOMIAL(coefficient, polynomial->ring);
  for (slong degree = polynomial_degree(polynomial, variable); degree >= 0; degree--) {
    polynomial_coefficient(&coefficient, polynomial, variable, degree);
    if (kept.of->length || point_sign(point, &coefficient))
      polynomial_shift_in(&kept, variable, &coefficient);
  }
  SWAP(kept, *polynomial);
}

bool point_roots(const Term *point, const Polynomial *polynomial, size_t variable, Terms *roots) {
  const Ring *ring = polynomial->ring;
  POLYNOMIAL(rest, ring);
  SCOPED Terms candidates = {0};
  substitute_rationals(&rest, point, polynomial, variable);
  if (fmpz_mpoly_is_fmpz_poly(rest.of, (slong)variable, ring->flint))
    return find_candidates(point, &rest, variable, roots);
  drop_vanishing_terms(point, &rest, variable);
  if (polynomial_degree(&rest, variable) < 1) return rest.of->length;
  if (!find_candidates(point, &rest, variable, &candidates))
    find_candidates_apart(point, &rest, variable, &candidates);
  SCOPED Term *scratch = allocate(variable_count(ring), sizeof(Term));
  memcpy(scratch, point, ring_spare(ring) * sizeof(Term));
  keep_roots(scratch, &rest, variable, &candidates, roots);
  return true;
}

Term point_value(const Term *point, const Ring *ring, Term term, Term divisor) {
  if (!divisor && map_get(&ring->places, term)) return point[map_get(&ring->places, term) - 1];
  POLYNOMIAL(above, ring);
  POLYNOMIAL(below, ring);
  INTEGER(first);
  INTEGER(second);
  polynomial_of_term(&above, first, term);
  polynomial_of_term(&below, second,
                     divisor ? divisor : term_small_number(ring->context, 1, SORT_REAL));
  fmpz_mpoly_scalar_mul_fmpz(above.of, above.of, second, ring->flint);
  fmpz_mpoly_scalar_mul_fmpz(below.of, below.of, first, ring->flint);
  return quotient_at(point, &above, &below);
}

bool point_meets_root_bound(const Term *point, const Ring *ring, Term atom) {
  const TermInfo *info = term_info(ring->context, atom);
  POLYNOMIAL(polynomial, ring);
  SCOPED Terms roots = {0};
  size_t index = (size_t)abs(info->symbol);
  polynomial_of_root_bound(&polynomial, atom);
  point_roots(point, &polynomial, ring_spare(ring), &roots);

  if (!roots.count || roots.count < index) return false;
  int order = algebraic_compare(ring->context, point_value(point, ring, info->children.items[0], 0),
                                roots.items[index - 1]);
  return info->symbol > 0 ? order <= 0 : order >= 0;
}
