/* Virtual substitution [Weispfenning 1997], guided by the sample. Signs do not change between the
 * sample and the nearest root, so that root, or a point just beside it, is a solution too. At
 * degree 2 it is (-b + s * sqrt(d)) / 2a, and the sign of a polynomial there follows from signs
 * alone. */
#include "mbp/cells/conditions.h"

typedef struct {
  Conditions *conditions;
  size_t variable;
  /* The point is (center + sqrt(radicand) * branch) / scale. */
  Polynomial center, radicand, scale;
  int branch, scale_sign;
} Root;

static unsigned mirrored(unsigned signs, int sign) {
  return sign > 0 ? signs
                  : (signs & ZERO) | (signs & NEGATIVE ? POSITIVE : 0) |
                        (signs & POSITIVE ? NEGATIVE : 0);
}

static void restrict_signs(Conditions *conditions, int32_t number, unsigned signs) {
  unsigned known = (unsigned)map_get(&conditions->signs, number);
  if (!known) PUSH(conditions->polynomials, number);
  map_set(&conditions->signs, number, (int32_t)(known ? known & signs : signs));
}

void require_signs(Conditions *conditions, const Polynomial *polynomial, unsigned signs) {
  Basis *basis = conditions->basis;
  Factors whole = basis_factor(basis, polynomial);
  Integers factors = basis_list(basis, whole);
  if (factors.count == 1 && factors.items[0] > 0) {
    restrict_signs(conditions, factors.items[0], mirrored(signs, whole.sign));
    return;
  }
  EACH (factor, factors) {
    if (basis_sign(basis, factor)) continue;
    restrict_signs(conditions, abs(factor), ZERO);
    return;
  }
  EACH (factor, factors) {
    bool has_sign = factor > 0 && signs != (NEGATIVE | POSITIVE);
    if (has_sign || !(signs & ZERO))
      restrict_signs(conditions, abs(factor),
                     has_sign ? sign_set(basis_sign(basis, factor)) | (signs & ZERO)
                              : NEGATIVE | POSITIVE);
  }
}

static int sign_of(const Conditions *conditions, const Polynomial *polynomial) {
  return point_sign(conditions->basis->sample, polynomial);
}

/* Requires the sign that it has, or with `slack` also 0, and returns that sign. */
static int keep_sign(Conditions *conditions, const Polynomial *polynomial, unsigned slack) {
  int sign = sign_of(conditions, polynomial);
  require_signs(conditions, polynomial, sign_set(sign) | slack);
  return sign;
}

/* Keeps the degree that the polynomial has at the sample, and the sign of that coefficient. */
static slong keep_degree(Conditions *conditions, const Polynomial *polynomial, size_t variable) {
  POLYNOMIAL(coefficient, polynomial->ring);
  slong degree = polynomial_degree(polynomial, variable);
  for (; degree >= 0; degree--) {
    polynomial_coefficient(&coefficient, polynomial, variable, degree);
    if (keep_sign(conditions, &coefficient, 0)) break;
  }
  return degree;
}

/* Keeps the sign of rational + surd * sqrt(radicand), or with `slack` lets it be 0; returns it. */
static int keep_surd_sign(const Root *root, const Polynomial *rational, const Polynomial *surd,
                          unsigned slack) {
  Conditions *conditions = root->conditions;
  POLYNOMIAL(norm, rational->ring);
  POLYNOMIAL(square, rational->ring);
  int first = sign_of(conditions, rational), second = sign_of(conditions, surd);
  if (first && first != -second) {
    require_signs(conditions, surd, sign_set(first) | ZERO);
    return keep_sign(conditions, rational, slack);
  }
  polynomial_multiply(&norm, rational, rational);
  polynomial_multiply(&square, surd, surd);
  polynomial_add_product(&norm, -1, &square, &root->radicand);
  int larger = keep_sign(conditions, &norm, slack);
  if (larger >= 0) keep_sign(conditions, rational, larger ? slack : ZERO);
  if (larger < 0 || (!larger && first)) keep_sign(conditions, surd, larger ? slack : ZERO);
  return larger > 0 ? first : larger ? second : 0;
}

/* Requires that the polynomial have one of these signs at the root; with no signs, the one that it
 * has. Returns that. */
static int require_at_root(const Root *root, const Polynomial *polynomial, unsigned signs) {
  const Ring *ring = polynomial->ring;
  slong degree = polynomial_degree(polynomial, root->variable);
  int flip = degree % 2 ? root->scale_sign : 1;
  POLYNOMIAL(rational, ring);
  POLYNOMIAL(surd, ring);
  POLYNOMIAL(power, ring);
  fmpz_mpoly_one(power.of, ring->flint);
  for (; degree >= 0; degree--) {
    POLYNOMIAL(next, ring);
    polynomial_coefficient(&next, polynomial, root->variable, degree);
    polynomial_multiply(&next, &next, &power);
    polynomial_add_product(&next, 1, &rational, &root->center);
    polynomial_add_product(&next, root->branch, &surd, &root->radicand);
    polynomial_multiply(&surd, &surd, &root->center);
    fmpz_mpoly_scalar_fmma(surd.of, surd.of, SMALL(1), rational.of, SMALL(root->branch),
                           ring->flint);
    polynomial_multiply(&power, &power, &root->scale);
    SWAP(next, rational);
  }
  if (surd.of->length)
    return flip * keep_surd_sign(root, &rational, &surd, signs == ZERO ? 0 : signs & ZERO);
  if (!signs) return flip * keep_sign(root->conditions, &rational, 0);
  require_signs(root->conditions, &rational, mirrored(signs, flip));
  return flip * sign_of(root->conditions, &rational);
}

/* Just beside the root, the first derivative that is not 0 there gives the sign. */
static void require_beside_root(const Root *root, const Polynomial *polynomial) {
  POLYNOMIAL(derivative, polynomial->ring);
  polynomial_set(&derivative, polynomial);
  while (derivative.of->length && !require_at_root(root, &derivative, 0))
    polynomial_derivative(&derivative, &derivative, root->variable);
}

typedef struct {
  Term number;
  int32_t carrier;
  bool is_last; /* of the carrier's roots */
} Candidate;

static void describe_root(Root *root, Candidate candidate) {
  Conditions *conditions = root->conditions;
  const Polynomial *carrier = &irreducible_of(conditions->basis, candidate.carrier)->polynomial;
  const Ring *ring = carrier->ring;
  slong degree = keep_degree(conditions, carrier, root->variable);
  POLYNOMIAL(constant, ring);
  if (degree < 1) return;
  polynomial_coefficient(&root->scale, carrier, root->variable, degree);
  polynomial_coefficient(&root->center, carrier, root->variable, degree - 1);
  fmpz_mpoly_neg(root->center.of, root->center.of, ring->flint);
  root->scale_sign = sign_of(conditions, &root->scale);
  if (degree == 1) return;
  polynomial_coefficient(&constant, carrier, root->variable, 0);
  polynomial_multiply(&root->radicand, &root->center, &root->center);
  polynomial_add_product(&root->radicand, -4, &root->scale, &constant);
  require_signs(conditions, &root->radicand, ZERO | POSITIVE);
  fmpz_mpoly_scalar_mul_ui(root->scale.of, root->scale.of, 2, ring->flint);
  root->branch = candidate.is_last ? root->scale_sign : -root->scale_sign;
}

static slong degree_of(const Conditions *conditions, Candidate candidate, size_t variable) {
  return polynomial_degree(&irreducible_of(conditions->basis, candidate.carrier)->polynomial,
                           variable);
}

/* An equation is the best carrier, and then the one of the lowest degree. */
static slong cost_of(const Conditions *conditions, Candidate candidate, size_t variable) {
  slong degree = degree_of(conditions, candidate, variable);
  return degree + (degree <= 2 && map_get(&conditions->signs, candidate.carrier) == ZERO ? 0 : 2);
}

/* The nearest root from below and from above. */
static void find_nearest(const Conditions *conditions, const Integers *holders, size_t variable,
                         Candidate nearest[2]) {
  const Basis *basis = conditions->basis;
  Context *context = basis->ring.context;
  EACH (number, *holders) {
    SCOPED Terms roots = {0};
    point_roots(basis->sample, &irreducible_of(basis, number)->polynomial, variable, &roots);
    EACH (value, roots)
      for (int side = 0; side < 2; side++) {
        int direction = side ? -1 : 1;
        Candidate rival = {value, number, value_index + 1 == roots.count}, best = nearest[side];
        if (direction * algebraic_compare(context, value, basis->sample[variable]) > 0) continue;
        int gain = best.number ? direction * algebraic_compare(context, value, best.number) : 1;
        if (gain > 0 ||
            (!gain && cost_of(conditions, rival, variable) < cost_of(conditions, best, variable)))
          nearest[side] = rival;
      }
  }
}

static bool hold_at(Conditions *conditions, const Integers *holders, size_t variable, Term value) {
  Term before = conditions->basis->sample[variable];
  bool hold = true;
  basis_move(conditions->basis, variable, value);
  EACH (number, *holders)
    hold = hold && (sign_set(basis_sign(conditions->basis, number)) &
                    (unsigned)map_get(&conditions->signs, number));
  basis_move(conditions->basis, variable, before);
  return hold;
}

static void substitute_root(Conditions *conditions, const Integers *holders, size_t variable,
                            Candidate candidate) {
  const Ring *ring = &conditions->basis->ring;
  Root root = {conditions, variable, polynomial_zero(ring), polynomial_zero(ring),
               .scale = polynomial_zero(ring)};
  bool is_solution = hold_at(conditions, holders, variable, candidate.number);
  describe_root(&root, candidate);
  EACH (number, *holders) {
    const Polynomial *polynomial = &irreducible_of(conditions->basis, number)->polynomial;
    if (is_solution)
      require_at_root(&root, polynomial, (unsigned)map_get(&conditions->signs, number));
    else require_beside_root(&root, polynomial);
  }
  polynomial_release(&root.center);
  polynomial_release(&root.radicand);
  polynomial_release(&root.scale);
}

bool substitute_virtually(Conditions *conditions, size_t variable) {
  SCOPED Integers holders = {0};
  SCOPED Integers others = {0};
  Candidate nearest[2] = {0};
  EACH (number, conditions->polynomials) {
    Integers *list =
        integers_contain(&irreducible_of(conditions->basis, number)->variables, (int32_t)variable)
            ? &holders
            : &others;
    PUSH(*list, number);
  }
  find_nearest(conditions, &holders, variable, nearest);
  bool is_bounded = nearest[0].number && nearest[1].number;
  Candidate best = nearest[is_bounded && cost_of(conditions, nearest[1], variable) <
                                             cost_of(conditions, nearest[0], variable)];
  if (is_bounded && degree_of(conditions, best, variable) > 2) return false;
  SWAP(others, conditions->polynomials);
  if (is_bounded) substitute_root(conditions, &holders, variable, best);
  else
    EACH (number, holders)
      keep_degree(conditions, &irreducible_of(conditions->basis, number)->polynomial, variable);
  return true;
}
