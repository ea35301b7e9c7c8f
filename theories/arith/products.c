#include "theories/arith/products.h"

#include "core/nonlinear.h"
#include "theories/arith/identities.h"
#include "theories/arith/multiples.h"
#include "theories/arith/powers.h"

/* Points with longer numbers are left alone: their tangents only lead to longer ones. */
enum { POINT_BIT_LIMIT = 600, PARTNER_LIMIT = 50, LAW_LIMIT = 3 };

typedef struct {
  Context *context;
  Arithmetic *arithmetic;
  Lemmas *lemmas;
} Checker;

void product_operands(Context *context, Term term, Terms *operands) {
  const TermInfo *info = term_info(context, term);
  APPEND(*operands, info->children);
  if (info->symbol == SYMBOL_PRODUCT && info->children.count > 2)
    PUSH(*operands, term_cofactor(context, term, 0));
}

/* Of a combination of inequalities, at arithmetic's solution. */
static bool holds(const Checker *checker, Term formula) {
  const TermInfo *info = term_info(checker->context, formula);
  bool truth = true;
  if (info->kind == OP_AND)
    EACH (child, info->children) truth = truth && holds(checker, child);
  if (info->kind == OP_AT_MOST) truth = arithmetic_holds(checker->arithmetic, abs(formula));
  return truth == (formula > 0);
}

static bool add_if_violated(const Checker *checker, const Terms *premises, Term conclusion) {
  Term lemma = term_or(checker->context, -term_and_all(checker->context, premises), conclusion);
  if (holds(checker, lemma)) return false;
  lemmas_add(checker->lemmas, lemma, 0);
  return true;
}

/* `larger` - `smaller` is the product of `left` and `right`, and so has the sign that they give it.
 */
static bool relate_signs(const Checker *checker, Term left, Term right, Term smaller, Term larger) {
  Context *context = checker->context;
  Term zero = term_small_number(context, 0, SORT_INT);
  Term difference = term_add(context, larger, SMALL(-1), smaller);
  Term terms[] = {left, right, difference}, at_least[3][2];
  for (size_t i = 0; i < 3; i++) {
    at_least[i][0] = term_at_most(context, zero, terms[i]);
    at_least[i][1] = term_at_most(context, terms[i], zero);
  }
  bool added = false;
  for (int i = 0; i < 2; i++)
    for (int k = 0; k < 2; k++) {
      added |= add_if_violated(checker, TERMS(at_least[0][i], at_least[1][k]), at_least[2][i != k]);
      added |=
          add_if_violated(checker, TERMS(-at_least[0][i], -at_least[1][k]), -at_least[2][i == k]);
      added |= add_if_violated(checker, TERMS(at_least[i][0], at_least[i][1]), at_least[2][k]);
    }
  return added;
}

/* x * y - (b * x + a * y - a * b) = (x - a) * (y - b) */
static bool add_tangent(const Checker *checker, Term product, Term x, Term y, Term a, Term b) {
  Context *context = checker->context;
  Term plane =
      term_add(context, term_multiply(context, x, b), SMALL(1), term_multiply(context, y, a));
  plane = term_add(context, plane, SMALL(-1), term_multiply(context, a, b));
  return relate_signs(checker, term_add(context, x, SMALL(-1), a),
                      term_add(context, y, SMALL(-1), b), plane, product);
}

/* x * y - x * z = x * (y - z), for two products that share a factor. */
static bool compare_products(const Checker *checker, Term first, Term second) {
  Context *context = checker->context;
  const TermInfo *left = term_info(context, first), *right = term_info(context, second);
  bool added = false;
  if (first == second || right->symbol != SYMBOL_PRODUCT ||
      left->children.count + right->children.count > 4)
    return false;
  for (size_t i = 0; i < 2; i++)
    for (size_t k = 0; k < 2; k++)
      if (left->children.items[i] == right->children.items[k])
        added |= relate_signs(
            checker, left->children.items[i],
            term_add(context, left->children.items[!i], SMALL(-1), right->children.items[!k]),
            second, first);
  return added;
}

static bool is_short(const Context *context, Term numeral) {
  const fmpz *numbers = term_info(context, numeral)->numbers;
  return fmpz_bits(numbers) + 8 * fmpz_bits(numbers + 1) < POINT_BIT_LIMIT;
}

static void check_product(const Checker *checker, Term product, const Terms *others) {
  Context *context = checker->context;
  Term x = term_child(context, product, 0), y = term_cofactor(context, product, 0),
       zero = term_small_number(context, 0, SORT_INT);
  Term a = arithmetic_value(checker->arithmetic, x), b = arithmetic_value(checker->arithmetic, y);
  bool added = add_tangent(checker, product, x, y, zero, zero);
  EACH (other, *others)
    if (!added && other_index < PARTNER_LIMIT) added = compare_products(checker, product, other);
  if (!added && is_short(context, a) && is_short(context, b))
    add_tangent(checker, product, x, y, a, b);
}

Term quotient_definition(Context *context, Term quotient) {
  const TermInfo *info = term_info(context, quotient);
  Term x = info->children.items[0], y = info->children.items[1],
       zero = term_small_number(context, 0, info->sort);
  Term own = term_quotient(context, info->symbol, x, y),
       by_zero = term_equal(context, own, term_quotient(context, info->symbol, x, zero));
  if (info->symbol == SYMBOL_DIVIDE)
    return term_ite(context, term_equal(context, y, zero), by_zero,
                    term_equal(context, x, term_multiply(context, y, own)));
  Term remainder = term_quotient(context, SYMBOL_MOD, x, y);
  Term whole =
      term_add(context, term_multiply(context, y, term_quotient(context, SYMBOL_DIV, x, y)),
               SMALL(1), remainder);
  Term below = term_or(context, term_less(context, remainder, y),
                       term_less(context, term_add(context, remainder, SMALL(1), y), zero));
  return term_ite(context, term_equal(context, y, zero), by_zero,
                  term_and_all(context, TERMS(term_equal(context, x, whole),
                                              term_at_most(context, zero, remainder), below)));
}

static bool is_wrong(Arithmetic *arithmetic, Term term) {
  Context *context = arithmetic->context;
  if (shape_is_quotient(term_info(context, term))) return false;
  if (term_info(context, term)->symbol == SYMBOL_POWER) {
    Term base = arithmetic_value(arithmetic, term_child(context, term, 0));
    return term_power(context, base, arithmetic_value(arithmetic, term_child(context, term, 1))) !=
           arithmetic_value(arithmetic, term);
  }
  Term first = arithmetic_value(arithmetic, term_child(context, term, 0)),
       rest = arithmetic_value(arithmetic, term_cofactor(context, term, 0));
  return term_multiply(context, first, rest) != arithmetic_value(arithmetic, term);
}

bool products_are_wrong(Arithmetic *arithmetic, const Terms *terms) {
  EACH (term, *terms)
    if (is_wrong(arithmetic, term)) return true;
  return false;
}

static void check_power(const Checker *checker, Term power, const Terms *others) {
  SCOPED Terms laws = {0};
  size_t before = checker->lemmas->count;
  list_power_laws(checker->arithmetic, power, others, &laws);
  EACH (law, laws)
    if (checker->lemmas->count < before + LAW_LIMIT) add_if_violated(checker, &(Terms){0}, law);
}

void products_check(Arithmetic *arithmetic, const Terms *literals, const Terms *terms,
                    Lemmas *lemmas) {
  Checker checker = {lemmas->context, arithmetic, lemmas};
  SCOPED Terms wrong = {0};
  EACH (term, *terms)
    if (!out_of_budget(checker.context) && is_wrong(arithmetic, term)) PUSH(wrong, term);
  if (wrong.count) identities_check(arithmetic, terms, lemmas);
  if (lemmas->count) return;
  multiples_check(arithmetic, literals, &wrong, lemmas);
  EACH (term, wrong)
    if (!out_of_budget(checker.context))
      (term_info(checker.context, term)->symbol == SYMBOL_POWER ? check_power : check_product)(
          &checker, term, terms);
}
