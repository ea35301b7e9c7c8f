#include "theories/poly/cell.h"

void interval_release(Interval *interval) { RELEASE(&interval->own, &interval->rest); }

static bool is_simpler(const Basis *basis, int32_t first, int32_t second) {
  const Irreducible *left = irreducible_of(basis, first), *right = irreducible_of(basis, second);
  return left->degree != right->degree ? left->degree < right->degree
                                       : left->polynomial.of->length < right->polynomial.of->length;
}

/* `direction` is 1 for a lower end, which moves up. */
static void tighten(const Basis *basis, End *end, End rival, int direction) {
  int gain = end->number
                 ? direction * algebraic_compare(basis->ring.context, rival.number, end->number)
                 : 1;
  if (gain > 0 || (!gain && is_simpler(basis, rival.carrier, end->carrier))) *end = rival;
}

/* A polynomial that is 0 throughout keeps its order if all its derivatives do. */
static void add_derivatives(Basis *basis, const Irreducible *irreducible, Integers *polynomials) {
  POLYNOMIAL(derivative, &basis->ring);
  size_t start = polynomials->count;
  EACH (variable, irreducible->variables) {
    polynomial_derivative(&derivative, &irreducible->polynomial, (size_t)variable);
    if (polynomial_is_constant(&derivative)) {
      polynomials->count = start;
      return;
    }
    basis_append(basis, basis_factor(basis, &derivative), polynomials);
  }
}

Interval interval_around(Basis *basis, size_t level, Integers *polynomials, bool keeps_orders) {
  Context *context = basis->ring.context;
  Interval interval = {.keeps_orders = keeps_orders};
  SCOPED Map seen = {0};
  EACH (number, *polynomials) {
    if (!map_insert(&seen, number)) continue;
    if (irreducible_of(basis, number)->level < level) {
      PUSH(interval.rest, number);
      continue;
    }
    const Irreducible *irreducible = basis_isolate(basis, number);
    if (irreducible->vanishes) basis_add_coefficients(basis, number, polynomials);
    else PUSH(interval.own, number);
    if (irreducible->vanishes && keeps_orders) add_derivatives(basis, irreducible, polynomials);
    EACH (root, irreducible->roots) {
      int side = algebraic_compare(context, root, basis->sample[level]);
      if (side <= 0) tighten(basis, &interval.lower, (End){root, number}, 1);
      if (side >= 0) tighten(basis, &interval.upper, (End){root, number}, -1);
    }
  }
  return interval;
}

static void delineate(Basis *basis, int32_t number, Integers *polynomials) {
  basis_add_coefficients(basis, number, polynomials);
  basis_add_resultant(basis, number, number, polynomials);
}

static void keep_apart(Basis *basis, int32_t first, int32_t second, Integers *polynomials) {
  if (first != second) basis_add_resultant(basis, first, second, polynomials);
}

/* On a section only its carrier needs to be delineable [McCallum 1999]. */
void interval_project(Basis *basis, const Interval *interval, Integers *polynomials) {
  Context *context = basis->ring.context;
  End lower = interval->lower, upper = interval->upper;
  APPEND(*polynomials, interval->rest);
  EACH (number, interval->own) {
    const Terms *roots = &basis_isolate(basis, number)->roots;
    if (is_section(interval)) {
      if (number == lower.carrier ||
          (interval->keeps_orders && integers_contain(roots, lower.number)))
        delineate(basis, number, polynomials);
      keep_apart(basis, lower.carrier, number, polynomials);
      continue;
    }
    delineate(basis, number, polynomials);
    if (roots->count && lower.number &&
        algebraic_compare(context, roots->items[0], lower.number) <= 0)
      keep_apart(basis, lower.carrier, number, polynomials);
    if (roots->count && upper.number && algebraic_compare(context, LAST(*roots), upper.number) >= 0)
      keep_apart(basis, upper.carrier, number, polynomials);
  }
}

void add_sign_condition(const Polynomial *polynomial, unsigned signs, Terms *literals) {
  Context *context = polynomial->ring->context;
  Term term = polynomial_term(polynomial), zero = term_small_number(context, 0, SORT_REAL);
  bool is_weak = signs & ZERO;
  if (signs == (NEGATIVE | POSITIVE)) PUSH(*literals, -term_equal(context, term, zero));
  if (!(signs & POSITIVE))
    PUSH(*literals, (is_weak ? term_at_most : term_less)(context, term, zero));
  if (!(signs & NEGATIVE))
    PUSH(*literals, (is_weak ? term_at_most : term_less)(context, zero, term));
}

/* Between the roots of a quadric its sign says where the sample is. Elsewhere its slope's does. */
static void describe_by_signs(Basis *basis, int32_t number, Terms *literals) {
  const Irreducible *carrier = irreducible_of(basis, number);
  POLYNOMIAL(part, &basis->ring);
  int sign = basis_sign(basis, number);
  add_sign_condition(&carrier->polynomial, sign_set(sign), literals);
  polynomial_coefficient(&part, &carrier->polynomial, carrier->level, 2);
  int opening = point_sign(basis->sample, &part);
  if (!opening || sign == -opening) return;
  polynomial_derivative(&part, &carrier->polynomial, carrier->level);
  add_sign_condition(&part, sign_set(point_sign(basis->sample, &part)) | ZERO, literals);
}

/* `direction` is 1 for a lower end. */
static void describe_end(Basis *basis, End end, int direction, bool is_closed, Terms *literals) {
  if (!end.number) return;
  const Irreducible *carrier = basis_isolate(basis, end.carrier);
  if (carrier->degree <= 2) {
    describe_by_signs(basis, end.carrier, literals);
    return;
  }
  SCOPED Terms children = {0};
  POLYNOMIAL(coefficient, &basis->ring);
  int index = 1;
  EACH (root, carrier->roots)
    if (root == end.number) index += (int)root_index;
  PUSH(children, basis->ring.leaves.items[carrier->level]);
  for (slong degree = 0; degree <= carrier->degree; degree++) {
    polynomial_coefficient(&coefficient, &carrier->polynomial, carrier->level, degree);
    PUSH(children, polynomial_term(&coefficient));
  }
  Term bound = term_intern(basis->ring.context, OP_ROOT_BOUND, SORT_BOOL,
                           (is_closed ? -direction : direction) * index, children.items,
                           children.count, NULL);
  PUSH(*literals, term_signed(bound, is_closed));
}

void cell_describe(Basis *basis, Integers *polynomials, bool keeps_orders, size_t kept,
                   Terms *literals) {
  for (size_t level = ring_spare(&basis->ring); level-- && polynomials->count;) {
    Interval interval = interval_around(basis, level, polynomials, keeps_orders);
    polynomials->count = 0;
    interval_project(basis, &interval, polynomials);
    if (interval.lower.number && interval.upper.number)
      keep_apart(basis, interval.lower.carrier, interval.upper.carrier, polynomials);
    if (level < kept) {
      describe_end(basis, interval.lower, 1, is_section(&interval), literals);
      describe_end(basis, interval.upper, -1, is_section(&interval), literals);
    }
    keeps_orders |= interval.own.count > 0;
    interval_release(&interval);
  }
}
