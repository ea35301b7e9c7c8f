/* Instances at random ground terms, as property-based testing makes them.
 *
 * A claim such as "every list of four is in range" fails only at a term that the problem lacks, and
 * that is too deep for enumeration. Yet it fails at many, so a few samples find one. The claim is
 * taken to be the quantifier that was read last. */
#include "solver/instances/enumeration.h"

enum {
  SAMPLE_COUNT = 4, /* in one run: each brings many terms to match */
  DEPTH_LIMIT = 6,
  LEAST_NUMBER = -1,
  NUMBER_COUNT = 6,
  RESULT_LIMIT = 10 /* guesses for the value of a function at a sample */
};

typedef struct {
  Context *context;
  Pool *pool;
  uint64_t state;
  Terms makers; /* the formula's constants, and applications whose operators may be used again */
  Enumeration enumeration;
} Sampler;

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

static void *create(Pool *pool, Term formula, int variant) {
  Context *context = pool->context;
  Sampler *sampler = NEW(Sampler);
  SCOPED Map seen = {0};
  SCOPED Terms subterms = {0};
  *sampler = (Sampler){context, pool, .state = (uint64_t)context->options.seed + (uint64_t)variant};
  term_subterms(context, formula, true, &seen, &subterms);
  EACH (term, subterms)
    if (is_maker(context, term)) PUSH(sampler->makers, term);
  return sampler;
}

static void destroy(void *state) {
  Sampler *sampler = state;
  RELEASE(&sampler->makers, &sampler->enumeration.terms);
  free(sampler);
}

/* Whether the quantifier has a variable whose values the formula builds from other values. */
static bool is_worth_sampling(const Sampler *sampler, Term quantifier) {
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

static bool offer_samples(Sampler *sampler, Pool *pool) {
  Context *context = sampler->context;
  Term last = 0;
  EACH (literal, *engine_literals(pool->engine))
    if (term_is_exists(context, -literal) &&
        (!last || term_child(context, literal, 0) > term_child(context, last, 0)))
      last = -literal;
  if (!last || !is_worth_sampling(sampler, last)) return false;
  pool->quantifier = last;
  for (int i = 0; i < SAMPLE_COUNT; i++) {
    SCOPED Terms arguments = {0};
    term_bound_variables(context, last, &arguments);
    EACH_PLACE (argument, arguments)
      *argument = sample_term(sampler, term_sort(context, *argument),
                              (int)random_below(sampler, DEPTH_LIMIT + 1));
    pool_offer(pool, &arguments, 0, 0);
  }
  return true;
}

/* Such a one speaks of a sample: of each of its cells, say. */
static bool is_about_sample(Pool *pool, Term quantifier) {
  SCOPED Terms variables = {0};
  term_bound_variables(pool->context, quantifier, &variables);
  EACH (variable, variables)
    if (term_sort(pool->context, variable) != SORT_INT) return false;
  return lineage_maker(&pool->lineage, quantifier);
}

static void offer_each_result(void *state, const Match *match) {
  const Terms *arguments = match->arguments;
  const Sampler *sampler = state;
  Pool *pool = sampler->pool;
  Context *context = pool->context;
  SCOPED Terms completed = {0};
  APPEND(completed, *arguments);
  EACH (argument, *arguments) {
    Term variable = term_child(context, pool->quantifier, argument_index),
         results =
             argument ? 0 : map_get(&sampler->enumeration.terms, term_sort(context, variable));
    for (size_t i = 0; results && i < term_children(context, results).count && i < RESULT_LIMIT;
         i++) {
      completed.items[argument_index] = term_child(context, results, i);
      pool_offer(pool, &completed, match->cause, 0);
    }
  }
}

/* An axiom `P(x, y) => f(x) = y` gives the value of f at a sample only if y is guessed. */
static void guess_results(Sampler *sampler, Pool *pool, Term quantifier) {
  Context *context = pool->context;
  EACH (trigger, term_info(context, pool_triggers(pool, quantifier))->children) {
    Term equation = term_child(context, trigger, 0);
    if (term_kind(context, equation) != OP_EQUAL) continue;
    matcher_push(pool->matcher);
    EACH (side, term_info(context, equation)->children)
      if (term_is_application(context, side))
        matcher_add(pool->matcher, quantifier, term_tuple(context, 0, TERMS(side)));
    matcher_run(pool->matcher, offer_each_result, sampler);
    matcher_pop(pool->matcher);
  }
}

static bool offer(void *state, Pool *pool) {
  Sampler *sampler = state;
  if (!pool->kept.count && !offer_samples(sampler, pool)) return false;
  if (!enumeration_is_due(&sampler->enumeration, pool, 2)) return true;
  EACH (literal, *engine_literals(pool->engine)) {
    pool->quantifier = -literal;
    if (!term_is_exists(pool->context, -literal)) continue;
    if (is_about_sample(pool, -literal)) enumeration_offer(&sampler->enumeration, pool);
    else guess_results(sampler, pool, -literal);
  }
  return true;
}

const InstanceSource sample_source = {create, offer, destroy};
