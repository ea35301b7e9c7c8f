#include "theories/arith/multiples.h"

#include "core/nonlinear.h"

enum { WIDEST_ROW = 5, NEW_MONOMIAL_LIMIT = 2, GREATEST_DEGREE = 4, LEMMA_LIMIT = 12 };

/* False if a leaf has no value, and is no product of such as have. */
static bool evaluate_leaf(Arithmetic *arithmetic, Term leaf, fmpq *value, size_t *new_count) {
  const TermInfo *info = term_info(arithmetic->context, leaf);
  RATIONAL(part);
  if (arithmetic_number(arithmetic, leaf, value)) return true;
  if (!shape_is_product(info) || info->children.count > GREATEST_DEGREE) return false;
  ++*new_count;
  fmpq_one(value);
  EACH (factor, info->children) {
    if (!arithmetic_value(arithmetic, factor) || !arithmetic_number(arithmetic, factor, part))
      return false;
    fmpq_mul(value, value, part);
  }
  return true;
}

/* How many new monomials the polynomial has, if its value has this sign; else SIZE_MAX. */
static size_t novelty_if_signed(Arithmetic *arithmetic, Term polynomial, int sign) {
  LINEAR(form);
  RATIONAL(sum);
  RATIONAL(value);
  size_t new_count = 0;
  linear_append_term(arithmetic->context, &form, polynomial, SMALL(1), SMALL(1));
  rational_set_integer(sum, &form.constant);
  EACH (item, form) {
    if (!evaluate_leaf(arithmetic, item.leaf, value, &new_count)) return SIZE_MAX;
    rational_add_product(sum, &item.coefficient, value);
  }
  return fmpq_sgn(sum) == sign ? new_count : SIZE_MAX;
}

typedef struct {
  Term lemma;
  size_t novelty;
} Offer;
typedef VECTOR(Offer) Offers;

/* `excess` is at most 0 by the literal. */
static void offer_multiple(Arithmetic *arithmetic, Term literal, Term excess, Term factor,
                           Offers *offers) {
  Context *context = arithmetic->context;
  Term zero = term_small_number(context, 0, SORT_INT),
       product = term_multiply(context, excess, factor);
  RATIONAL(value);
  if (!arithmetic_number(arithmetic, factor, value) || !value->num) return;
  bool is_positive = fmpq_sgn(value) > 0;
  size_t novelty = novelty_if_signed(arithmetic, product, is_positive ? 1 : -1);
  if (novelty > NEW_MONOMIAL_LIMIT) return;
  Term premise =
      is_positive ? term_at_most(context, zero, factor) : term_at_most(context, factor, zero);
  Term conclusion =
      is_positive ? term_at_most(context, product, zero) : term_at_most(context, zero, product);
  PUSH(*offers, {term_or_all(context, TERMS(-literal, -premise, conclusion)), novelty});
}

static void offer_multiples(Arithmetic *arithmetic, Term literal, const Terms *wrong,
                            Offers *offers) {
  Context *context = arithmetic->context;
  Terms leaves = term_children(context, literal);
  SCOPED Terms factors = {0};
  EACH (product, *wrong)
    EACH (factor, term_info(context, product)->children)
      if (shape_is_product(term_info(context, product)) && integers_contain(&leaves, factor))
        PUSH(factors, term_cofactor(context, product, factor_index));
  if (!factors.count) return;
  LINEAR(row);
  row = linear_of_literal(context, literal);
  row.strict = false;
  Term excess =
      term_sum(context, &row, term_has(context, literal, IS_INTEGRAL) ? SORT_INT : SORT_REAL);
  integers_sort_unique(&factors);
  EACH (factor, factors) offer_multiple(arithmetic, literal, excess, factor, offers);
  budget_charge(&context->budget, 4 * factors.count);
}

/* Those that bring no new monomial go first, and alone. */
void multiples_check(Arithmetic *arithmetic, const Terms *literals, const Terms *wrong,
                     Lemmas *lemmas) {
  Context *context = arithmetic->context;
  SCOPED Offers offers = {0};
  size_t before = lemmas->count;
  EACH (literal, *literals) {
    const TermInfo *info = term_info(context, literal);
    if (info->kind == OP_AT_MOST && info->children.count > 1 &&
        info->children.count <= WIDEST_ROW && !out_of_budget(context))
      offer_multiples(arithmetic, literal, wrong, &offers);
  }
  for (size_t novelty = 0; novelty <= NEW_MONOMIAL_LIMIT && lemmas->count == before; novelty++)
    EACH (offer, offers)
      if (offer.novelty == novelty && lemmas->count < before + LEMMA_LIMIT / (1 + 2 * novelty))
        lemmas_add(lemmas, offer.lemma, 0);
}
