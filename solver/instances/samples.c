#include "solver/instances/samples.h"

#include "core/rewrite.h"

enum { DEPTH_LIMIT = 6, LEAST_NUMBER = -1, NUMBER_COUNT = 6 };

/* Knuth's linear congruential generator. */
static size_t random_below(Sampler *sampler, size_t bound) {
  sampler->state = sampler->state * 6364136223846793005U + 1442695040888963407U;
  return (sampler->state >> 33U) % bound;
}

static bool is_scalar(Sort sort) { return sort == SORT_BOOL || sort_is_number(sort); }

static bool is_maker(const Context *context, Term term) {
  Operator kind = term_kind(context, term);
  if (kind == OP_VARIABLE) return !term_has(context, term, HAS_BOUND);
  return !is_scalar(term_sort(context, term)) && (kind == OP_APPLY || kind == OP_CONSTRUCT ||
                                                  kind == OP_STORE || kind == OP_CONSTANT_ARRAY);
}

Sampler sampler_create(Context *context, Term formula, uint64_t seed) {
  Sampler sampler = {.context = context, .state = seed};
  SCOPED Map seen = {0};
  SCOPED Terms subterms = {0};
  term_subterms(context, formula, true, &seen, &subterms);
  EACH (term, subterms)
    if (is_maker(context, term)) PUSH(sampler.makers, term);
  return sampler;
}

void sampler_release(Sampler *sampler) { free(sampler->makers.items); }

bool is_worth_sampling(const Sampler *sampler, Term quantifier) {
  const Context *context = sampler->context;
  SCOPED Terms variables = {0};
  term_bound_variables(context, quantifier, &variables);
  EACH (variable, variables)
    EACH (maker, sampler->makers)
      if (term_sort(context, maker) == term_sort(context, variable) &&
          term_children(context, maker).count)
        return true;
  return false;
}

static int count_branches(const Context *context, Term maker) {
  int count = 0;
  EACH (child, term_info(context, maker)->children) count += !is_scalar(term_sort(context, child));
  return count;
}

/* One that branches, or one that does not, as asked; else any of the sort. Operators that the
 * formula uses often, as it does constructors, come up often. */
static Term choose_maker(Sampler *sampler, Sort sort, bool branching) {
  Term choices[2] = {0};
  size_t counts[2] = {0};
  EACH (maker, sampler->makers) {
    if (term_sort(sampler->context, maker) != sort) continue;
    bool fits = (count_branches(sampler->context, maker) > 0) == branching;
    if (!random_below(sampler, ++counts[fits])) choices[fits] = maker;
  }
  budget_charge(&sampler->context->budget, sampler->makers.count / 64);
  return choices[true] ? choices[true] : choices[false];
}

static Term sample_scalar(Sampler *sampler, Sort sort) {
  if (sort == SORT_BOOL) return term_signed(TERM_TRUE, random_below(sampler, 2));
  Term constant = random_below(sampler, 4) ? 0 : choose_maker(sampler, sort, false);
  slong number = LEAST_NUMBER + (slong)random_below(sampler, NUMBER_COUNT);
  return constant ? constant : term_small_number(sampler->context, number, sort);
}

/* The branches of a term share its depth, which keeps it small. */
static Term sample_term(Sampler *sampler, Sort sort, int depth) {
  Context *context = sampler->context;
  if (is_scalar(sort)) return sample_scalar(sampler, sort);
  Term maker = depth < -2 ? 0 : choose_maker(sampler, sort, depth > 0);
  if (!maker) return 0;
  SCOPED Terms children = {0};
  int branches = count_branches(context, maker),
      below = depth > 0 && branches ? (depth - 1) / branches : depth - 1;
  EACH (child, term_info(context, maker)->children) {
    PUSH(children, sample_term(sampler, term_sort(context, child), below));
    if (!LAST(children)) return 0;
  }
  return term_rebuild(context, maker, children.items);
}

bool sample_arguments(Sampler *sampler, Term quantifier, Terms *arguments) {
  SCOPED Terms variables = {0};
  term_bound_variables(sampler->context, quantifier, &variables);
  EACH (variable, variables) {
    int depth = (int)random_below(sampler, DEPTH_LIMIT + 1);
    PUSH(*arguments, sample_term(sampler, term_sort(sampler->context, variable), depth));
    if (!LAST(*arguments)) return false;
  }
  sampler->count++;
  return true;
}
