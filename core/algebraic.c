#include "core/algebraic.h"

#include <math.h>

#include <flint/fmpz_poly_factor.h>

#include "core/calcium.h"

enum { FIRST_PRECISION = 64 };

typedef struct {
  qqbar_t root;
  slong precision; /* of its cached enclosure */
} Enclosure;

struct Algebra {
  Calcium calcium;
  VECTOR(Enclosure *) enclosures;
  Map places;      /* irrational -> 1 + its place there */
  Map root_counts; /* the first root of a polynomial, whether it exists or not -> 1 + how many do */
};

bool algebra_start(Context *context) {
  Calcium calcium;
  if (context->algebra || !calcium_load(&calcium)) return context->algebra;
  context->algebra = NEW(Algebra);
  context->algebra->calcium = calcium;
  return true;
}

void algebra_forget(Context *context) {
  Algebra *algebra = context->algebra;
  if (!algebra) return;
  while (algebra->enclosures.count) {
    algebra->calcium.qqbar_clear(LAST(algebra->enclosures)->root);
    free(POP(algebra->enclosures));
  }
  map_clear(&algebra->places);
  map_clear(&algebra->root_counts);
}

void algebra_destroy(Context *context) {
  algebra_forget(context);
  if (context->algebra)
    RELEASE(&context->algebra->enclosures, &context->algebra->places,
            &context->algebra->root_counts);
  free(context->algebra);
}

void algebraic_polynomial(const Context *context, Term irrational, fmpz_poly_t minimal) {
  fmpz_poly_zero(minimal);
  EACH (coefficient, term_info(context, irrational)->children)
    fmpz_poly_set_coeff_fmpz(minimal, (slong)coefficient_index,
                             term_info(context, coefficient)->numbers);
}

static Term root_term(Context *context, const fmpz_poly_t minimal, size_t index) {
  SCOPED Terms coefficients = {0};
  for (slong i = 0; i < minimal->length; i++)
    PUSH(coefficients, term_number(context, &(fmpq){minimal->coeffs[i], 1}, SORT_INT));
  return term_intern(context, OP_ALGEBRAIC, SORT_REAL, (Symbol)index, coefficients.items,
                     coefficients.count, NULL);
}

/* About how many microseconds it takes to factor a polynomial, or to isolate its roots. */
static uint64_t isolation_steps(const fmpz_poly_t polynomial) {
  uint64_t length = (uint64_t)polynomial->length;
  return length * length * (2 + (uint64_t)labs(fmpz_poly_max_bits(polynomial)) / 64 + length / 8);
}

/* Of an irreducible polynomial. Returns how many real roots it has. */
static size_t isolate(Context *context, const fmpz_poly_t minimal) {
  Algebra *algebra = context->algebra;
  Term first = root_term(context, minimal, 1);
  size_t degree = (size_t)minimal->length - 1, count = 0;
  if (map_get(&algebra->root_counts, first))
    return (size_t)map_get(&algebra->root_counts, first) - 1;
  SCOPED qqbar_struct *roots = allocate(degree, sizeof(qqbar_struct));
  for (size_t i = 0; i < degree; i++) algebra->calcium.qqbar_init(roots + i);
  algebra->calcium.qqbar_roots_fmpz_poly(roots, minimal, QQBAR_ROOTS_IRREDUCIBLE);
  /* The real ones come first, descending. */
  while (count < degree && !algebra->calcium.qqbar_sgn_im(roots + count)) count++;
  for (size_t i = count; i < degree; i++) algebra->calcium.qqbar_clear(roots + i);
  for (size_t i = 0; i < count; i++) {
    PUSH(algebra->enclosures, NEW(Enclosure));
    *LAST(algebra->enclosures)->root = roots[i];
    map_set(&algebra->places, root_term(context, minimal, count - i),
            (int32_t)algebra->enclosures.count);
  }
  budget_charge(&context->budget, 4 * isolation_steps(minimal));
  return (size_t)map_set(&algebra->root_counts, first, (int32_t)count + 1) - 1;
}

static void insert_root(Context *context, Terms *roots, Term root) {
  PUSH(*roots, root);
  for (size_t i = roots->count - 1; i && algebraic_compare(context, roots->items[i - 1], root) > 0;
       i--)
    SWAP(roots->items[i - 1], roots->items[i]);
}

static void add_roots(Context *context, const fmpz_poly_t irreducible, Terms *roots) {
  RATIONAL(value);
  if (irreducible->length > 2) {
    for (size_t index = isolate(context, irreducible); index; index--)
      insert_root(context, roots, root_term(context, irreducible, index));
    return;
  }
  fmpq_set_fmpz_frac(value, irreducible->coeffs, irreducible->coeffs + 1);
  fmpq_neg(value, value);
  insert_root(context, roots, term_number(context, value, SORT_REAL));
}

void algebraic_roots(Context *context, const fmpz_poly_t polynomial, Terms *roots) {
  assert(polynomial->length && !roots->count);
  if (polynomial->length == 2) add_roots(context, polynomial, roots);
  if (polynomial->length <= 2 || !budget_affords(&context->budget, isolation_steps(polynomial)))
    return;
  fmpz_poly_factor_t factors;
  fmpz_poly_factor_init(factors);
  fmpz_poly_factor(factors, polynomial);
  for (fmpz_poly_struct *factor = factors->p; factor < factors->p + factors->num; factor++) {
    fmpz_poly_primitive_part(factor, factor);
    add_roots(context, factor, roots);
  }
  fmpz_poly_factor_clear(factors);
}

static Enclosure *enclosure_of(Context *context, Term irrational) {
  if (!map_get(&context->algebra->places, irrational)) {
    fmpz_poly_t minimal;
    fmpz_poly_init(minimal);
    algebraic_polynomial(context, irrational, minimal);
    isolate(context, minimal);
    fmpz_poly_clear(minimal);
  }
  return context->algebra->enclosures.items[map_get(&context->algebra->places, irrational) - 1];
}

static void enclose(Context *context, Term number, slong precision, arb_ptr ball) {
  const Calcium *calcium = &context->algebra->calcium;
  if (!is_irrational(context, number)) {
    const fmpz *numbers = term_info(context, number)->numbers;
    calcium->arb_fmpz_div_fmpz(ball, numbers, numbers + 1, precision);
    return;
  }
  Enclosure *enclosure = enclosure_of(context, number);
  if (enclosure->precision < precision) {
    calcium->qqbar_cache_enclosure(enclosure->root, 2 * precision);
    enclosure->precision = precision;
    budget_charge(&context->budget,
                  (uint64_t)precision * term_children(context, number).count / 16);
  }
  calcium->qqbar_get_arb(ball, enclosure->root, precision);
}

static int sign_of(const Calcium *calcium, arb_srcptr ball) {
  return calcium->arb_contains_zero(ball) ? 0 : calcium->arb_is_positive(ball) ? 1 : -1;
}

int algebraic_compare(Context *context, Term left, Term right) {
  if (left == right) return 0;
  if (!is_irrational(context, left) && !is_irrational(context, right)) {
    const fmpz *first = term_info(context, left)->numbers,
               *second = term_info(context, right)->numbers;
    return rational_compare(&(fmpq){first[0], first[1]}, &(fmpq){second[0], second[1]});
  }
  const Calcium *calcium = &context->algebra->calcium;
  arb_ptr balls = calcium->_arb_vec_init(2);
  int sign = 0;
  for (slong precision = FIRST_PRECISION; !sign; precision *= 2) {
    enclose(context, left, precision, balls);
    enclose(context, right, precision, balls + 1);
    calcium->arb_sub(balls, balls, balls + 1, precision);
    sign = sign_of(calcium, balls);
  }
  calcium->_arb_vec_clear(balls, 2);
  budget_charge(&context->budget, 1);
  return sign;
}

/* A rational on the given side of the number; or the number itself, if it is rational. */
static void approximate(Context *context, Term number, slong precision, bool is_above,
                        fmpq *result) {
  if (!is_irrational(context, number)) {
    term_numeral_value(context, number, result);
    return;
  }
  const Calcium *calcium = &context->algebra->calcium;
  arb_ptr ball = calcium->_arb_vec_init(1);
  INTEGER(other);
  INTEGER(exponent);
  enclose(context, number, precision, ball);
  calcium->arb_get_interval_fmpz_2exp(is_above ? other : &result->num,
                                      is_above ? &result->num : other, exponent, ball);
  fmpz_one(&result->den);
  (*exponent < 0 ? fmpq_div_2exp : fmpq_mul_2exp)(result, result, (ulong)labs(*exponent));
  calcium->_arb_vec_clear(ball, 1);
}

void algebraic_floor(Context *context, Term number, const fmpz *factor, fmpz *result) {
  RATIONAL(bound);
  INTEGER(other);
  for (slong precision = FIRST_PRECISION;; precision *= 2) {
    for (int is_above = 0; is_above < 2; is_above++) {
      approximate(context, number, precision, is_above, bound);
      fmpq_mul_fmpz(bound, bound, factor);
      rational_floor(is_above ? other : result, bound);
    }
    if (integer_equal(result, other)) return;
  }
}

/* The integer nearest to 0 that lies strictly beyond the bound, in this direction. */
static Term integer_beyond(Context *context, Term bound, slong direction) {
  RATIONAL(value);
  if (bound) {
    algebraic_floor(context, bound, SMALL(direction), &value->num);
    fmpz_add_ui(&value->num, &value->num, 1);
    fmpz_mul_si(&value->num, &value->num, integer_sign(&value->num) > 0 ? direction : 0);
  }
  return term_number(context, value, SORT_REAL);
}

Term algebraic_between(Context *context, Term lower, Term upper) {
  Term whole = integer_beyond(context, lower, 1);
  if (whole == term_small_number(context, 0, SORT_REAL)) whole = integer_beyond(context, upper, -1);
  if ((!lower || algebraic_compare(context, lower, whole) < 0) &&
      (!upper || algebraic_compare(context, whole, upper) < 0))
    return whole;
  RATIONAL(low);
  RATIONAL(high);
  RATIONAL(margin);
  for (slong precision = FIRST_PRECISION; fmpq_cmp(low, high) >= 0; precision *= 2) {
    approximate(context, lower, precision, true, low);
    approximate(context, upper, precision, false, high);
  }
  fmpq_sub(margin, high, low);
  fmpq_div_2exp(margin, margin, 3);
  fmpq_add(low, low, margin);
  fmpq_sub(high, high, margin);
  fmpq_simplest_between(margin, low, high);
  return term_number(context, margin, SORT_REAL);
}

/* Liouville's inequality: unless the value is 0, it is at least 2 to the minus this. The sum of a
 * polynomial's coefficients stands in for its Mahler measure. */
static double separation_bits(Context *context, Expansion expansion) {
  double field_degree = 1, bits = 0;
  for (size_t k = 0; k < expansion.length; k++)
    bits = fmax(bits, (double)fmpz_bits(expansion.coefficients + k));
  bits += log2((double)expansion.length);
  for (size_t i = 0; i < expansion.count; i++) {
    Terms coefficients = term_children(context, expansion.numbers[i]);
    double exponent = 0, height = 0, degree = (double)coefficients.count - 1;
    for (size_t k = 0; k < expansion.length; k++)
      exponent = fmax(exponent, (double)expansion.exponents[k * expansion.count + i]);
    EACH (coefficient, coefficients)
      height = fmax(height, (double)fmpz_bits(term_info(context, coefficient)->numbers));
    field_degree *= degree;
    bits += exponent * (height + log2(degree + 1)) / degree;
  }
  return field_degree * bits + 2;
}

/* `balls` has one for each number, and three more; the last gets the result. */
static void enclose_expansion(Context *context, Expansion expansion, slong precision,
                              arb_ptr balls) {
  const Calcium *calcium = &context->algebra->calcium;
  arb_ptr power = balls + expansion.count, product = power + 1, sum = power + 2;
  for (size_t i = 0; i < expansion.count; i++)
    enclose(context, expansion.numbers[i], precision, balls + i);
  calcium->arb_set_round_fmpz(sum, SMALL(0), precision);
  for (size_t k = 0; k < expansion.length; k++) {
    calcium->arb_set_round_fmpz(product, expansion.coefficients + k, precision);
    for (size_t i = 0; i < expansion.count; i++) {
      calcium->arb_pow_ui(power, balls + i, expansion.exponents[k * expansion.count + i],
                          precision);
      calcium->arb_mul(product, product, power, precision);
    }
    calcium->arb_add(sum, sum, product, precision);
  }
}

/* Whether the whole ball lies within 2 ^ -bits of 0. */
static bool is_tiny(const Calcium *calcium, arb_srcptr ball, double bits) {
  INTEGER(low);
  INTEGER(high);
  INTEGER(exponent);
  calcium->arb_get_interval_fmpz_2exp(low, high, exponent, ball);
  fmpz_sub(high, high, low);
  return !*high || (double)fmpz_bits(high) + fmpz_get_d(exponent) < -bits;
}

int algebraic_sign(Context *context, Expansion expansion) {
  const Calcium *calcium = &context->algebra->calcium;
  arb_ptr balls = calcium->_arb_vec_init((slong)expansion.count + 3),
          sum = balls + expansion.count + 2;
  int sign = 0;
  for (slong precision = FIRST_PRECISION;; precision *= 2) {
    double words = (double)precision / FIRST_PRECISION;
    if (!budget_affords(&context->budget, (uint64_t)((double)(expansion.length * expansion.count) *
                                                     (1 + words * sqrt(words) / 32))))
      break;
    enclose_expansion(context, expansion, precision, balls);
    sign = sign_of(calcium, sum);
    if (sign || is_tiny(calcium, sum, separation_bits(context, expansion))) break;
  }
  calcium->_arb_vec_clear(balls, (slong)expansion.count + 3);
  return sign;
}
