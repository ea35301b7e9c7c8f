#include "theories/poly/relaxation.h"

#include "core/polynomial.h"
#include "theories/poly/covering.h"

enum { PATIENCE = 12, FIRST_ALLOWANCE = 4000, LEAF_LIMIT = 16 };

/* Adds the literals whose leaves are all chosen, or with `may_grow`, that share one and fit. */
static void choose_literals(Context *context, const Terms *literals, bool may_grow, Map *chosen,
                            Terms *taken) {
  EACH (literal, *literals) {
    SCOPED Map seen = {0};
    SCOPED Terms leaves = {0};
    size_t missing = 0;
    if (!is_polynomial_atom(context, literal) || integers_contain(taken, literal)) continue;
    list_leaves(context, literal, &seen, &leaves);
    EACH (leaf, leaves) missing += !map_get(chosen, leaf);
    if (missing && (!may_grow || missing == leaves.count || chosen->count + missing > LEAF_LIMIT))
      continue;
    map_insert_all(chosen, &leaves);
    PUSH(*taken, literal);
  }
  budget_charge(&context->budget, literals->count / 2);
}

static void find_neighbourhood(Context *context, const Terms *literals, const Terms *products,
                               Terms *taken) {
  SCOPED Map seen = {0};
  SCOPED Map chosen = {0};
  SCOPED Terms leaves = {0};
  EACH (product, *products)
    if (leaves.count < LEAF_LIMIT) list_leaves(context, product, &seen, &leaves);
  map_insert_all(&chosen, &leaves);
  for (int pass = 0; pass < 3; pass++) choose_literals(context, literals, pass < 2, &chosen, taken);
}

static void assert_value(Arithmetic *arithmetic, Term term, Term value, Lemmas *lemmas) {
  Context *context = arithmetic->context;
  Term bounds[] = {term_at_most(context, term, value), term_at_most(context, value, term)};
  for (size_t i = 0; i < 2; i++)
    if (term_kind(context, bounds[i]) == OP_AT_MOST)
      arithmetic_assert(arithmetic, bounds[i], lemmas);
}

static bool assert_point(Arithmetic *arithmetic, const Terms *pairs, const Terms *products,
                         Lemmas *lemmas) {
  Context *context = arithmetic->context;
  SCOPED Map values = {0};
  for (size_t i = 0; i < pairs->count; i += 2) {
    const TermInfo *value = term_info(context, pairs->items[i + 1]);
    Sort sort = term_sort(context, pairs->items[i]);
    if (!value->numbers || (sort == SORT_INT && value->numbers[1] != 1)) return false;
    map_set(&values, pairs->items[i],
            term_number(context, &(fmpq){value->numbers[0], value->numbers[1]}, sort));
  }
  for (size_t i = 0; i < pairs->count; i += 2)
    assert_value(arithmetic, pairs->items[i], pairs->items[i + 1], lemmas);
  EACH (product, *products) {
    Term value = term_replace(context, product, &values);
    if (term_is_numeral(context, value)) assert_value(arithmetic, product, value, lemmas);
  }
  return true;
}

static Verdict solve(Context *context, const Terms *literals, Terms *pairs, Terms *conflict) {
  Covering *covering = covering_create(context, NULL, 0);
  Blame blame = {0};
  Verdict verdict = covering_solve(covering, NULL, literals, &blame);
  if (verdict == VERDICT_SAT) covering_solution(covering, pairs);
  assert(literals->count || !blame.formulas.count);
  EACH (place, blame.formulas) PUSH(*conflict, literals->items[place]);
  covering_destroy(covering);
  RELEASE(&blame.formulas, &blame.literals);
  return verdict;
}

bool relaxation_check(Relaxation *relaxation, Arithmetic *arithmetic, const Terms *literals,
                      const Terms *products, Lemmas *lemmas) {
  Context *context = arithmetic->context;
  SCOPED Terms taken = {0};
  SCOPED Terms pairs = {0};
  SCOPED Terms conflict = {0};
  if (++relaxation->rounds < PATIENCE + relaxation->due || !algebra_start(context)) return false;
  find_neighbourhood(context, literals, products, &taken);
  uint64_t limit = budget_narrow(&context->budget, FIRST_ALLOWANCE + relaxation->allowance);
  Verdict verdict = solve(context, &taken, &pairs, &conflict);
  budget_widen(&context->budget, limit);
  if (verdict == VERDICT_UNSAT) {
    lemmas_refute(lemmas, &conflict);
    return false;
  }
  relaxation->due = relaxation->rounds + relaxation->rounds / 2;
  if (!verdict) relaxation->allowance += relaxation->allowance / 2 + FIRST_ALLOWANCE;
  return verdict == VERDICT_SAT && assert_point(arithmetic, &pairs, products, lemmas);
}
