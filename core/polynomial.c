#include "core/polynomial.h"

#include <math.h>

#include "core/nonlinear.h"

void list_leaves(const Context *context, Term term, Map *seen, Terms *leaves) {
  const TermInfo *info = term_info(context, term);
  if (!map_insert(seen, abs(term))) return;
  if (info->kind != OP_SUM && !shape_is_product(info) && info->sort != SORT_BOOL)
    PUSH(*leaves, term);
  else
    EACH (child, info->children) list_leaves(context, child, seen, leaves);
}

void ring_initialize(Ring *ring, Context *context, const Terms *leaves) {
  *ring = (Ring){.context = context};
  APPEND(ring->leaves, *leaves);
  EACH (leaf, *leaves) map_set(&ring->places, leaf, (int32_t)leaf_index + 1);
  fmpz_mpoly_ctx_init(ring->flint, (slong)leaves->count + 2, ORD_LEX);
}

void ring_release(Ring *ring) {
  fmpz_mpoly_ctx_clear(ring->flint);
  RELEASE(&ring->leaves, &ring->places);
}

Polynomial polynomial_zero(const Ring *ring) {
  Polynomial zero = {.ring = ring};
  fmpz_mpoly_init(zero.of, ring->flint);
  return zero;
}

void polynomial_release(Polynomial *polynomial) {
  fmpz_mpoly_clear(polynomial->of, polynomial->ring->flint);
}

void polynomial_set(Polynomial *result, const Polynomial *source) {
  fmpz_mpoly_set(result->of, source->of, result->ring->flint);
}

/* FLINT cannot be interrupted, so its work is paid for in advance. */
static bool affords(const Polynomial *polynomial, double steps) {
  return budget_affords(&polynomial->ring->context->budget, (uint64_t)fmin(steps, 1e15));
}

static double words_of(const Polynomial *polynomial) {
  return 1 + (double)labs(fmpz_mpoly_max_bits(polynomial->of)) / 64;
}

void polynomial_multiply(Polynomial *result, const Polynomial *left, const Polynomial *right) {
  double pairs = (double)left->of->length * (double)right->of->length;
  if (affords(result, pairs * (words_of(left) + words_of(right)) / 64))
    fmpz_mpoly_mul(result->of, left->of, right->of, result->ring->flint);
}

void polynomial_add_product(Polynomial *result, slong factor, const Polynomial *left,
                            const Polynomial *right) {
  POLYNOMIAL(product, result->ring);
  polynomial_multiply(&product, left, right);
  fmpz_mpoly_scalar_fmma(result->of, result->of, SMALL(1), product.of, SMALL(factor),
                         result->ring->flint);
}

void polynomial_shift_in(Polynomial *result, size_t variable, const Polynomial *coefficient) {
  POLYNOMIAL(generator, result->ring);
  fmpz_mpoly_gen(generator.of, (slong)variable, result->ring->flint);
  fmpz_mpoly_mul(result->of, result->of, generator.of, result->ring->flint);
  fmpz_mpoly_add(result->of, result->of, coefficient->of, result->ring->flint);
}

/* result / denominator += factor * term */
static void add_term(Polynomial *result, fmpz *denominator, const fmpz *factor, Term term) {
  POLYNOMIAL(part, result->ring);
  INTEGER(below);
  INTEGER(scale);
  polynomial_of_term(&part, below, term);
  integer_multiply(scale, factor, denominator);
  fmpz_mpoly_scalar_fmma(result->of, result->of, below, part.of, scale, result->ring->flint);
  integer_multiply(denominator, denominator, below);
}

void polynomial_of_term(Polynomial *result, fmpz *denominator, Term term) {
  const Ring *ring = result->ring;
  const TermInfo *info = term_info(ring->context, term);
  fmpz_one(denominator);
  if (map_get(&ring->places, term)) {
    fmpz_mpoly_gen(result->of, map_get(&ring->places, term) - 1, ring->flint);
    return;
  }
  fmpz_mpoly_set_fmpz(result->of,
                      info->numbers ? info->numbers + info->children.count
                                    : SMALL(shape_is_product(info)),
                      ring->flint);
  if (info->children.count && out_of_budget(ring->context)) return;
  EACH (child, info->children) {
    POLYNOMIAL(factor, ring);
    INTEGER(below);
    if (!shape_is_product(info)) {
      add_term(result, denominator,
               info->numbers ? info->numbers + child_index : SMALL(child_index ? -1 : 1), child);
      continue;
    }
    polynomial_of_term(&factor, below, child);
    polynomial_multiply(result, result, &factor);
    integer_multiply(denominator, denominator, below);
  }
  if (info->numbers)
    integer_multiply(denominator, denominator, info->numbers + info->children.count + 1);
}

Term polynomial_term(const Polynomial *polynomial) {
  const Ring *ring = polynomial->ring;
  SCOPED ulong *exponents = allocate(ring->leaves.count + 2, sizeof(ulong));
  LINEAR(sum);
  for (slong k = 0; k < polynomial->of->length; k++) {
    Term monomial = term_small_number(ring->context, 1, SORT_INT);
    fmpz_mpoly_get_term_exp_ui(exponents, polynomial->of, k, ring->flint);
    EACH (leaf, ring->leaves)
      for (ulong i = 0; i < exponents[leaf_index]; i++)
        monomial = term_multiply(ring->context, monomial, leaf);
    linear_append_term(ring->context, &sum, monomial, polynomial->of->coeffs + k, SMALL(1));
  }
  linear_sort(&sum);
  budget_charge(&ring->context->budget, (uint64_t)polynomial->of->length);
  return term_sum(ring->context, &sum, SORT_REAL);
}

void polynomial_coefficient(Polynomial *result, const Polynomial *source, size_t variable,
                            slong degree) {
  fmpz_mpoly_get_coeff_vars_ui(result->of, source->of, &(slong){(slong)variable},
                               &(ulong){(ulong)degree}, 1, result->ring->flint);
}

void polynomial_derivative(Polynomial *result, const Polynomial *source, size_t variable) {
  fmpz_mpoly_derivative(result->of, source->of, (slong)variable, result->ring->flint);
}

/* The result has no more monomials than its degrees allow, nor than the determinant has. The last
 * steps of the remainder sequence multiply polynomials of about that size. */
static double resultant_steps(const Polynomial *left, const Polynomial *right, size_t variable) {
  double first = (double)polynomial_degree(left, variable),
         second = (double)polynomial_degree(right, variable);
  double box = 1, count = 0;
  for (size_t other = 0; other <= ring_spare(left->ring) + 1; other++) {
    double degree = (double)polynomial_degree(left, other) * second +
                    (double)polynomial_degree(right, other) * first;
    if (other != variable && degree > 0) box *= (degree + 1) / sqrt(++count);
  }
  double products =
      pow((double)left->of->length / 2 + 1, second) * pow((double)right->of->length / 2 + 1, first);
  double size = fmin(box, products),
         words = 1 + (words_of(left) * second + words_of(right) * first) / 4;
  return 5 + pow(size, 1.5) * words * fmin(first, second) / 64;
}

void polynomial_resultant(Polynomial *result, const Polynomial *left, const Polynomial *right,
                          size_t variable) {
  if (affords(result, resultant_steps(left, right, variable)) &&
      !fmpz_mpoly_resultant(result->of, left->of, right->of, (slong)variable, result->ring->flint))
    memory_exhausted();
}

void polynomial_discriminant(Polynomial *result, const Polynomial *source, size_t variable) {
  POLYNOMIAL(derivative, source->ring);
  polynomial_derivative(&derivative, source, variable);
  if (affords(result, resultant_steps(source, &derivative, variable)) &&
      !fmpz_mpoly_discriminant(result->of, source->of, (slong)variable, result->ring->flint))
    memory_exhausted();
}

void polynomial_of_root_bound(Polynomial *result, Term atom) {
  const Ring *ring = result->ring;
  Terms children = term_children(ring->context, atom);
  POLYNOMIAL(zero, ring);
  INTEGER(denominator);
  fmpz_one(denominator);
  polynomial_set(result, &zero);
  for (size_t i = children.count - 1; i; i--) {
    polynomial_shift_in(result, ring_spare(ring), &zero);
    add_term(result, denominator, SMALL(1), children.items[i]);
  }
}
