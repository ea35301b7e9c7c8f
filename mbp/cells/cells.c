#include "mbp/cells/cells.h"

#include "core/irrational.h"
#include "mbp/arith/arithmetic.h"
#include "mbp/cells/conditions.h"
#include "theories/poly/covering.h"
#include "theories/poly/order.h"

static void read_literal(Conditions *conditions, Term literal) {
  const Ring *ring = &conditions->basis->ring;
  POLYNOMIAL(difference, ring);
  INTEGER(denominator);
  unsigned signs = term_kind(ring->context, literal) == OP_EQUAL ? ZERO : NEGATIVE | ZERO;
  polynomial_of_term(&difference, denominator, abs(literal));
  require_signs(conditions, &difference,
                literal > 0 ? signs : (NEGATIVE | ZERO | POSITIVE) & ~signs);
}

/* Its least degree in an equation; or else its greatest anywhere, which counts for more. */
static slong cost_of(const Conditions *conditions, size_t variable) {
  slong greatest = 0, least = WORD_MAX;
  EACH (number, conditions->polynomials) {
    slong degree =
        polynomial_degree(&irreducible_of(conditions->basis, number)->polynomial, variable);
    if (degree > greatest) greatest = degree;
    if (degree && degree < least && map_get(&conditions->signs, number) == ZERO) least = degree;
  }
  return least < WORD_MAX ? 2 * least - 1 : 2 * greatest;
}

static bool substitute_cheapest(Conditions *conditions, size_t first_own) {
  SCOPED Map tried = {0};
  for (;;) {
    size_t best = 0;
    slong least = WORD_MAX;
    for (size_t variable = ring_spare(&conditions->basis->ring); variable-- > first_own;) {
      slong cost = map_get(&tried, (int32_t)variable + 1) ? 0 : cost_of(conditions, variable);
      if (cost && cost < least) least = cost, best = variable;
    }
    if (least == WORD_MAX || out_of_budget(conditions->basis->ring.context)) return false;
    if (substitute_virtually(conditions, best)) return true;
    map_insert(&tried, (int32_t)best + 1);
  }
}

static void project_in(Basis *basis, size_t first_own, const Terms *literals, Terms *cube) {
  Conditions conditions = {.basis = basis};
  SCOPED Integers rest = {0};
  bool has_roots = false;
  EACH (literal, *literals) {
    bool is_root_bound = term_kind(basis->ring.context, literal) == OP_ROOT_BOUND;
    if (is_root_bound) basis_add_root_guards(basis, abs(literal), &rest);
    else read_literal(&conditions, literal);
    has_roots |= is_root_bound;
  }
  while (!has_roots && substitute_cheapest(&conditions, first_own)) continue;
  EACH (number, conditions.polynomials) {
    const Irreducible *irreducible = irreducible_of(basis, number);
    if (irreducible->level >= first_own) PUSH(rest, number);
    else
      add_sign_condition(&irreducible->polynomial, (unsigned)map_get(&conditions.signs, number),
                         cube);
  }
  cell_describe(basis, &rest, has_roots, first_own, cube);
  RELEASE(&conditions.polynomials, &conditions.signs);
}

void project_polynomials(Model *model, const Map *own, const Terms *literals, Terms *cube) {
  Context *context = model->context;
  SCOPED Terms open = {0};
  SCOPED Terms leaves = {0};
  SCOPED Map seen = {0};
  SCOPED Map fixed = {0};
  EACH (literal, *literals) {
    if (!term_mentions(context, literal, own)) PUSH(*cube, literal);
    else if (is_polynomial_atom(context, literal)) PUSH(open, literal);
  }
  if (!term_has(context, term_tuple(context, 0, &open), HAS_NONLINEAR) &&
      !model_is_irrational(model)) {
    if (open.count) project_arithmetic(model, own, &open, cube, NULL);
    return;
  }
  EACH (literal, open) list_leaves(context, literal, &seen, &leaves);
  EACH (leaf, leaves)
    if (!map_get(own, leaf)) map_insert(&fixed, leaf);
  order_leaves(context, &open, &fixed, 0, &leaves);
  Basis *basis = basis_create(context, &leaves);
  EACH (leaf, leaves) basis_move(basis, leaf_index, model_coordinate(model, leaf));
  project_in(basis, fixed.count, &open, cube);
  basis_destroy(basis);
}
