#include "theories/poly/basis.h"

#include <flint/fmpz_mpoly_factor.h>

Basis *basis_create(Context *context, const Terms *leaves) {
  Basis *basis = NEW(Basis);
  ring_initialize(&basis->ring, context, leaves);
  basis->sample = allocate(leaves->count + 2, sizeof(Term));
  basis->times = allocate(leaves->count + 2, sizeof(uint64_t));
  PUSH(basis->irreducibles, NULL);
  PUSH(basis->runs, 0);
  return basis;
}

void basis_destroy(Basis *basis) {
  if (!basis) return;
  EACH (irreducible, basis->irreducibles) {
    if (!irreducible) continue;
    polynomial_release(&irreducible->polynomial);
    RELEASE(&irreducible->variables, &irreducible->resultants, &irreducible->coefficients,
            &irreducible->roots);
    free(irreducible);
  }
  ring_release(&basis->ring);
  RELEASE(&basis->irreducibles, &basis->buckets, &basis->runs, &basis->sample, &basis->times);
  free(basis);
}

static bool is_spent(const Basis *basis) { return basis->ring.context->budget.stop; }

/* It is primitive, and its first coefficient is positive. */
static int32_t intern(Basis *basis, const fmpz_mpoly_t shape) {
  const fmpz_mpoly_ctx_struct *flint = basis->ring.flint;
  SCOPED slong *degrees = allocate(ring_spare(&basis->ring) + 2, sizeof(slong));
  uint32_t hash = 0;
  fmpz_mpoly_degrees_si(degrees, shape, flint);
  for (size_t i = 0; i <= ring_spare(&basis->ring); i++)
    hash = hash_mix(hash, (uint64_t)degrees[i]);
  for (slong k = 0; k < shape->length; k++)
    hash = hash_mix(hash, fmpz_fdiv_ui(shape->coeffs + k, 65521));
  int32_t key = (int32_t)(hash >> 1U) | 1, first = map_get(&basis->buckets, key);
  for (int32_t number = first; number; number = irreducible_of(basis, number)->next)
    if (fmpz_mpoly_equal(irreducible_of(basis, number)->polynomial.of, shape, flint)) return number;
  Irreducible *added = NEW(Irreducible);
  *added = (Irreducible){polynomial_zero(&basis->ring), .next = first};
  fmpz_mpoly_set(added->polynomial.of, shape, flint);
  for (size_t i = 0; i <= ring_spare(&basis->ring); i++)
    if (degrees[i] > 0) PUSH(added->variables, (int32_t)(added->level = i));
  added->degree = degrees[added->level];
  PUSH(basis->irreducibles, added);
  return map_set(&basis->buckets, key, (int32_t)basis->irreducibles.count - 1);
}

Factors basis_factor(Basis *basis, const Polynomial *polynomial) {
  const fmpz_mpoly_ctx_struct *flint = basis->ring.flint;
  uint64_t length = (uint64_t)polynomial->of->length;
  Factors result = {length ? integer_sign(polynomial->of->coeffs) : 0, 0};
  if (polynomial_is_constant(polynomial) ||
      !budget_affords(&basis->ring.context->budget,
                      length * (6 + length / 64) *
                          (1 + (uint64_t)labs(fmpz_mpoly_max_bits(polynomial->of)) / 256)))
    return result;
  fmpz_mpoly_factor_t factors;
  fmpz_mpoly_factor_init(factors, flint);
  if (!fmpz_mpoly_factor(factors, polynomial->of, flint)) memory_exhausted();
  result.run = (int32_t)basis->runs.count;
  for (slong i = 0; i < factors->num; i++) {
    if (integer_sign(factors->poly[i].coeffs) < 0)
      fmpz_mpoly_neg(factors->poly + i, factors->poly + i, flint);
    int32_t number = intern(basis, factors->poly + i);
    PUSH(basis->runs, fmpz_is_even(factors->exp + i) ? -number : number);
  }
  PUSH(basis->runs, 0);
  fmpz_mpoly_factor_clear(factors, flint);
  return result;
}

Factors basis_factor_atom(Basis *basis, Term atom) {
  POLYNOMIAL(difference, &basis->ring);
  INTEGER(denominator);
  polynomial_of_term(&difference, denominator, abs(atom));
  return basis_factor(basis, &difference);
}

void basis_append(const Basis *basis, Factors factors, Integers *numbers) {
  Integers list = basis_list(basis, factors);
  EACH (number, list) PUSH(*numbers, abs(number));
}

static void remember(Basis *basis, Map *cache, int32_t key, const Polynomial *polynomial) {
  int32_t run = basis_factor(basis, polynomial).run;
  if (!is_spent(basis)) map_set(cache, key, run + 1);
}

static void recall(const Basis *basis, const Map *cache, int32_t key, Integers *numbers) {
  if (map_get(cache, key)) basis_append(basis, (Factors){.run = map_get(cache, key) - 1}, numbers);
}

void basis_add_resultant(Basis *basis, int32_t first, int32_t second, Integers *numbers) {
  if (first > second) SWAP(first, second);
  Irreducible *older = irreducible_of(basis, first);
  if (first == second && older->degree < 2) return;
  /* Two constants would come of it. */
  if (older->variables.count == 1 && irreducible_of(basis, second)->variables.count == 1) return;
  if (!map_get(&older->resultants, second)) {
    POLYNOMIAL(result, &basis->ring);
    if (first == second) polynomial_discriminant(&result, &older->polynomial, older->level);
    else
      polynomial_resultant(&result, &older->polynomial, &irreducible_of(basis, second)->polynomial,
                           older->level);
    remember(basis, &older->resultants, second, &result);
  }
  recall(basis, &older->resultants, second, numbers);
}

/* False if that coefficient is 0 at the sample. */
static bool add_coefficient(Basis *basis, Irreducible *irreducible, int32_t degree,
                            Integers *numbers) {
  POLYNOMIAL(coefficient, &basis->ring);
  if (!map_get(&irreducible->coefficients, degree + 1)) {
    polynomial_coefficient(&coefficient, &irreducible->polynomial, irreducible->level, degree);
    if (!coefficient.of->length) return false;
    remember(basis, &irreducible->coefficients, degree + 1, &coefficient);
  }
  size_t start = numbers->count;
  recall(basis, &irreducible->coefficients, degree + 1, numbers);
  for (size_t i = start; i < numbers->count; i++) {
    if (basis_sign(basis, numbers->items[i])) continue;
    numbers->items[start] = numbers->items[i];
    numbers->count = start + 1;
    return false;
  }
  return true;
}

void basis_add_coefficients(Basis *basis, int32_t number, Integers *numbers) {
  Irreducible *irreducible = irreducible_of(basis, number);
  for (int32_t degree = (int32_t)irreducible->degree; degree >= 0; degree--)
    if (add_coefficient(basis, irreducible, degree, numbers)) return;
}

/* The projection of the atom's polynomial, and of spare - subject, along the spare variable. */
void basis_add_root_guards(Basis *basis, Term atom, Integers *numbers) {
  const Ring *ring = &basis->ring;
  SCOPED Integers factors = {0};
  POLYNOMIAL(polynomial, ring);
  POLYNOMIAL(line, ring);
  INTEGER(denominator);
  polynomial_of_term(&polynomial, denominator, term_child(ring->context, atom, 0));
  fmpz_neg(denominator, denominator);
  fmpz_mpoly_set_fmpz(line.of, denominator, ring->flint);
  polynomial_shift_in(&line, ring_spare(ring), &polynomial);
  basis_append(basis, basis_factor(basis, &line), &factors);
  polynomial_of_root_bound(&polynomial, atom);
  basis_append(basis, basis_factor(basis, &polynomial), &factors);
  EACH (number, factors) {
    const Irreducible *factor = irreducible_of(basis, number);
    if (factor->level < ring_spare(ring)) PUSH(*numbers, number);
    for (slong degree = factor->degree;
         number_index && factor->level == ring_spare(ring) && degree >= 0; degree--) {
      polynomial_coefficient(&polynomial, &factor->polynomial, factor->level, degree);
      basis_append(basis, basis_factor(basis, &polynomial), numbers);
      if (polynomial.of->length && polynomial_is_constant(&polynomial)) break;
    }
    for (size_t i = 0; factor->level == ring_spare(ring) && i <= number_index; i++)
      if (irreducible_of(basis, factors.items[i])->level == factor->level)
        basis_add_resultant(basis, factors.items[i], number, numbers);
  }
}

void basis_move(Basis *basis, size_t variable, Term value) {
  if (basis->sample[variable] == value) return;
  basis->sample[variable] = value;
  basis->times[variable] = ++basis->clock;
}

/* It changes whenever one of the first `count` variables of the polynomial does. */
static uint64_t time_of(const Basis *basis, const Irreducible *irreducible, size_t count) {
  uint64_t time = 0;
  for (size_t i = 0; i < count; i++)
    if (basis->times[irreducible->variables.items[i]] > time)
      time = basis->times[irreducible->variables.items[i]];
  return time + 1;
}

int basis_sign(Basis *basis, int32_t number) {
  Irreducible *irreducible = irreducible_of(basis, number);
  size_t count = irreducible->variables.count;
  uint64_t time = time_of(basis, irreducible, count);
  if (irreducible->sign_time == time) return irreducible->sign;
  /* To prove a value 0 is much dearer than to look it up. */
  bool is_root = irreducible->roots_time == time_of(basis, irreducible, count - 1) &&
                 (irreducible->vanishes ||
                  integers_contain(&irreducible->roots, basis->sample[irreducible->level]));
  irreducible->sign = is_root ? 0 : point_sign(basis->sample, &irreducible->polynomial);
  irreducible->sign_time = is_spent(basis) ? 0 : time;
  return irreducible->sign;
}

const Irreducible *basis_isolate(Basis *basis, int32_t number) {
  Irreducible *irreducible = irreducible_of(basis, number);
  uint64_t time = time_of(basis, irreducible, irreducible->variables.count - 1);
  if (irreducible->roots_time == time) return irreducible;
  irreducible->roots.count = 0;
  irreducible->vanishes = !point_roots(basis->sample, &irreducible->polynomial, irreducible->level,
                                       &irreducible->roots);
  irreducible->roots_time = is_spent(basis) ? 0 : time;
  return irreducible;
}
