#include "solver/prep/factors.h"

#include "core/nonlinear.h"
#include "solver/prep/limits.h"

enum { SMALL_BITS = 4 };

typedef struct {
  Context *context;
  Limits limits;
  size_t bits;
  bool may_restrict;
  Map uses;   /* factor -> how many products have it */
  Map chosen; /* the factors to split on */
  Map done;
  Terms restrictions;
} Splitter;

static Window window_of(Splitter *splitter, Term factor) {
  Window whole = limits_window(&splitter->limits, splitter->context, factor, SMALL_BITS);
  return whole.is_whole
             ? whole
             : limits_window(&splitter->limits, splitter->context, factor, splitter->bits);
}

/* Higher is better; 0 if it cannot be split on. */
static int32_t merit_of(Splitter *splitter, Term factor) {
  Context *context = splitter->context;
  if (term_sort(context, factor) != SORT_INT) return 0;
  Window window = window_of(splitter, factor);
  if (!window.is_whole) return splitter->may_restrict ? map_get(&splitter->uses, factor) : 0;
  Term span = term_add(context, window.greatest, SMALL(-1), window.least);
  return INT32_MAX / 2 - (int32_t)fmpz_get_si(term_info(context, span)->numbers);
}

/* Until at most one factor is left. */
static void choose_factors(Splitter *splitter, const TermInfo *product) {
  for (;;) {
    Term best = 0;
    size_t open = 0;
    EACH (factor, product->children) {
      if (map_get(&splitter->chosen, factor)) continue;
      open++;
      if (merit_of(splitter, factor) > (best ? merit_of(splitter, best) : 0)) best = factor;
    }
    if (open < 2 || !best) return;
    map_insert(&splitter->chosen, best);
  }
}

static Term split(void *state, Term term);

static Term split_product(Splitter *splitter, const TermInfo *product, size_t place) {
  Context *context = splitter->context;
  Term factor = product->children.items[place], one = term_small_number(context, 1, SORT_INT);
  SCOPED Terms others = {0};
  size_t power = 0;
  PUSH(others, one);
  EACH (child, product->children) {
    power += child == factor;
    if (child != factor) PUSH(others, child);
  }
  Term rest = split(splitter, term_nonlinear(context, SYMBOL_PRODUCT, &others)),
       subject = split(splitter, factor), result = 0;
  Window window = window_of(splitter, factor);
  for (Term value = window.greatest;
       !result || term_at_most(context, window.least, value) == TERM_TRUE;
       value = term_add(context, value, SMALL(-1), one)) {
    Term here = term_multiply(
        context, rest,
        term_power(context, value, term_small_number(context, (slong)power, SORT_INT)));
    result = result ? term_ite(context, term_at_most(context, subject, value), here, result) : here;
  }
  if (!window.is_whole) {
    PUSH(splitter->restrictions, term_at_most(context, window.least, subject));
    PUSH(splitter->restrictions, term_at_most(context, subject, window.greatest));
  }
  return result;
}

static Term split(void *state, Term term) {
  Splitter *splitter = state;
  Context *context = splitter->context;
  const TermInfo *info = term_info(context, term);
  if (term < 0) return -split(state, -term);
  if (!(info->flags & HAS_NONLINEAR) || out_of_budget(context)) return term;
  if (map_get(&splitter->done, term)) return map_get(&splitter->done, term);
  EACH (factor, info->children)
    if (shape_is_product(info) && map_get(&splitter->chosen, factor))
      return map_set(&splitter->done, term, split_product(splitter, info, factor_index));
  return map_set(&splitter->done, term, term_map_children(context, term, split, state));
}

/* 0 if it splits nothing, or though it may, restricts nothing. */
static Term split_factors(const Problem *problem, size_t bits, bool may_restrict) {
  Context *context = problem->context;
  Splitter splitter = {context, .bits = bits, .may_restrict = may_restrict};
  SCOPED Map seen = {0};
  SCOPED Terms subterms = {0};
  limits_find(&splitter.limits, context, problem->formula);
  term_subterms(context, problem->formula, false, &seen, &subterms);
  EACH (term, subterms)
    EACH (factor, term_info(context, term)->children)
      if (shape_is_product(term_info(context, term)))
        map_set(&splitter.uses, factor, map_get(&splitter.uses, factor) + 1);
  EACH (term, subterms)
    if (shape_is_product(term_info(context, term)))
      choose_factors(&splitter, term_info(context, term));
  Term result = split(&splitter, problem->formula);
  bool applies = splitter.chosen.count && (splitter.restrictions.count || !may_restrict);
  result = term_and(context, result, term_and_all(context, &splitter.restrictions));
  limits_release(&splitter.limits);
  RELEASE(&splitter.uses, &splitter.chosen, &splitter.done, &splitter.restrictions);
  return applies ? result : 0;
}

static Term apply_splitting(const Problem *problem, int variant, void **state) {
  (void)state;
  return variant ? 0 : split_factors(problem, SMALL_BITS, false);
}

static Term apply_restriction(const Problem *problem, int variant, void **state) {
  (void)state;
  return variant < SMALL_BITS ? split_factors(problem, (size_t)variant + 1, true) : 0;
}

const Transform factor_splitting = {"splitting on factors", ON_BOTH, ON_SAT,
                                    .apply = apply_splitting};
const Transform factor_restriction = {"a bounded search", ON_SAT, ON_SAT,
                                      .apply = apply_restriction};
