#include "solver/instances/matching.h"

#include "core/hints.h"
#include "core/journal.h"
#include "solver/engine/engine.h"
#include "solver/instances/enumeration.h"
#include "solver/instances/judge.h"
#include "solver/instances/patterns.h"
#include "solver/prep/lower.h"
#include "theories/array/array.h"
#include "core/invariants.h"

enum {
  GENERATION_LIMIT = 40,
  INSTANCES_PER_ROUND = 300,
  SHARES = 8,
  COST_SPAN = 2,
  REFINEMENTS = 8,
  SURE_ROUNDS = 3, /* between those that match up to equal values */
  FIRST_TUPLES = 4,
  SAMPLE_COUNT = 4,
  RESULT_LIMIT = 10,
  ROUNDS_PER_ENUMERATION = 6 /* those between follow up on it */
};

typedef struct {
  Term quantifier, arguments;
  int32_t cost;
} Instance;

struct Matcher {
  Context *context;
  Engine *engine;
  TriggerStyle style;
  bool conflicts_first;
  Sampler *sampler;
  Map generations; /* term -> 1 + its generation */
  Map patterns;    /* quantifier -> a tuple of its triggers, as patterns.h wants them */
  Map taken;       /* the tuples of a quantifier and its arguments */
  Map counts;      /* quantifier -> its instances so far */
  size_t total, rounds;
  int sure_rounds; /* since the last that matched up to equal values */
  size_t tuples;   /* how many are enumerated for each quantifier */
  Arrays arrays;
  Finding finding; /* for the journal */
  /* Of one round: */
  Index index;
  Judge judge;
  Map offered;
  Map terms; /* to enumerate */
  VECTOR(Instance) instances;
  Term quantifier;
};

static void set_generation(Matcher *matcher, Term term, int32_t generation) {
  if (map_get(&matcher->generations, abs(term)) || term_kind(matcher->context, term) == OP_TUPLE)
    return;
  map_set(&matcher->generations, abs(term), generation + 1);
  if (term_kind(matcher->context, term) != OP_EXISTS)
    EACH (child, term_info(matcher->context, term)->children)
      set_generation(matcher, child, generation);
}

static void add_formula(Matcher *matcher, Term guard, Term formula, int32_t generation) {

  SCOPED Terms conjuncts = {0};
  formula = lower_quantifiers(matcher->context, term_checked(matcher->context, formula), 0, &matcher->finding.variables);
  set_generation(matcher, formula, generation);
  term_conjuncts(matcher->context, formula, &conjuncts);
  EACH (conjunct, conjuncts) {
    SCOPED Terms negations = {0};
    term_conjuncts(matcher->context, -conjunct, &negations);
    PUSH(negations, guard);
    engine_add(matcher->engine, -term_and_all(matcher->context, &negations));
  }
}

/* Directly nested quantifiers become one, as a trigger may need the variables of both. */
static Term join_runs(void *state, Term term) {
  Matcher *matcher = state;
  Context *context = matcher->context;
  if (term < 0) return -join_runs(state, -term);
  if (!term_has(context, term, HAS_QUANTIFIER)) return term;
  if (map_get(&matcher->offered, term)) return map_get(&matcher->offered, term);
  Term result = term_map_children(context, term, join_runs, state), hints = hints_of(context, term);
  Term rebuilt = result;
  if (term_is_exists(context, result) && term_is_exists(context, term_body(context, result)) &&
      !hints) {
    SCOPED Terms variables = {0};
    hints = hints_of(context, term_body(context, result));
    Term body = term_open_run(context, result, &variables);
    result = term_exists(context, &variables, body);
  }
  if (term_is_exists(context, term)) journal_rewrite(context, REWRITE_INSIDE, term, rebuilt, 0);
  journal_rewrite(context, REWRITE_REGROUP, rebuilt, result, 0);
  return map_set(&matcher->offered, term, hints_attach(context, result, hints));
}

Matcher *matcher_create(Context *context, Term formula, TriggerStyle style, bool conflicts_first) {
  Matcher *matcher = NEW(Matcher);
  *matcher = (Matcher){.context = context,
                       .engine = engine_create(context, (EngineSettings){0}),
                       .style = style,
                       .conflicts_first = conflicts_first};
  matcher->index.generations = &matcher->generations;
  engine_limit_refinement(matcher->engine, REFINEMENTS);
  add_formula(matcher, TERM_TRUE, join_runs(matcher, formula), 0);
  return matcher;
}

void matcher_destroy(Matcher *matcher) {
  if (!matcher) return;
  EACH_ENTRY (entry, matcher->counts)
    statistics_note_quantifier(&matcher->context->statistics,
                               hints_name(matcher->context, entry->key), (uint64_t)entry->value);
  engine_destroy(matcher->engine);
  index_release(&matcher->index);
  judge_release(&matcher->judge);
  arrays_release(&matcher->arrays);
  RELEASE(&matcher->generations, &matcher->patterns, &matcher->taken, &matcher->counts,
          &matcher->offered, &matcher->terms, &matcher->instances, &matcher->finding.variables,
          &matcher->finding.instances);
  free(matcher);
}

static void offer(void *state, const Terms *arguments, int32_t generation) {
  Matcher *matcher = state;
  Context *context = matcher->context;
  EACH (argument, *arguments)
    if (!argument || term_has(context, argument, HAS_PRIVATE)) return;
  Term key = term_tuple(context, (Symbol)matcher->quantifier, arguments);
  int32_t weight = hints_weight(context, matcher->quantifier),
          own = map_get(&matcher->generations, matcher->quantifier) - 1;
  int32_t cost = (generation > own ? generation : own) + (weight > 1 ? weight : 1);
  if (cost <= GENERATION_LIMIT && !map_get(&matcher->taken, key) &&
      map_insert(&matcher->offered, key))
    PUSH(matcher->instances, {matcher->quantifier, key, cost});
}

static void match_quantifier(Matcher *matcher, Term quantifier) {
  Context *context = matcher->context;
  if (!map_get(&matcher->patterns, quantifier)) {
    SCOPED Terms triggers = {0};
    find_triggers(context, quantifier, matcher->style, &triggers);
    map_set(&matcher->patterns, quantifier, term_tuple(context, 0, &triggers));
  }
  matcher->quantifier = quantifier;
  EACH (trigger, term_info(context, map_get(&matcher->patterns, quantifier))->children)
    index_match(&matcher->index, quantifier, trigger, offer, matcher);
}

static int compare_instances(const void *first, const void *second) {
  const Instance *left = first, *right = second;
  return left->cost != right->cost ? left->cost - right->cost : left->arguments - right->arguments;
}

/* A conflict ends this assignment, so the instances that would only extend it can wait. */
static void prefer_conflicts(Matcher *matcher) {
  size_t conflicts = 0;
  if (!matcher->conflicts_first || matcher->instances.count < 2) return;
  judge_prepare(&matcher->judge, matcher->engine);
  EACH (instance, matcher->instances) {
    Terms arguments = term_children(matcher->context, instance.arguments);
    if (is_conflict(&matcher->judge, instance.quantifier, &arguments))
      matcher->instances.items[conflicts++] = instance;
  }
  if (conflicts) matcher->instances.count = conflicts;
}

/* The cheapest ones; but no quantifier may take more than its share of the round. */
static void add_instances(Matcher *matcher) {
  Context *context = matcher->context;
  SCOPED Map shares = {0};
  size_t room = INSTANCES_PER_ROUND + matcher->total / 4, added = 0;
  SORT(matcher->instances, compare_instances);
  EACH (instance, matcher->instances) {
    if (added == room || out_of_budget(context)) break;
    if (map_set(&shares, instance.quantifier, map_get(&shares, instance.quantifier) + 1) >
        (int32_t)room / SHARES)
      continue;
    if (instance.cost > matcher->instances.items[0].cost + COST_SPAN) break;
    map_insert(&matcher->taken, instance.arguments);
    map_set(&matcher->counts, instance.quantifier,
            map_get(&matcher->counts, instance.quantifier) + 1);
    Terms arguments = term_children(context, instance.arguments);
    if (context->journal)
      PUSH(matcher->finding.instances, journal_instance(context, instance.quantifier, &arguments));
    add_formula(matcher, -instance.quantifier,
                -term_instantiate(context, instance.quantifier, arguments.items), instance.cost);
    budget_charge(&context->budget, 8);
    added++;
  }
  matcher->total += added;
  context->statistics.instances += added;
}

/* The engine takes two arrays under a function for different, and need not say where. Here each
 * pair gets an index for that, which triggers can match. False if there is no new pair. */
static bool compare_arrays(Matcher *matcher) {
  enum { ARRAY_LIMIT = 12 };
  Context *context = matcher->context;
  const Egraph *egraph = engine_egraph(matcher->engine);
  SCOPED Map seen = {0};
  SCOPED Terms arrays = {0};
  uint32_t known = matcher->arrays.witnesses.count;
  EACH_NODE (node, egraph)
    for (size_t i = 0; node_is(egraph, node, OP_APPLY) && i < node_info(egraph, node)->arity; i++) {
      Node argument = node_child(egraph, node, i);
      if (term_sort_kind(context, node_term(egraph, argument)) == KIND_ARRAY &&
          !term_has(context, node_term(egraph, argument), HAS_PRIVATE) &&
          map_insert(&seen, node_root(egraph, argument)))
        PUSH(arrays, node_term(egraph, argument));
    }
  EACH (array, arrays)
    for (size_t i = 0; i < array_index && array_index < ARRAY_LIMIT; i++)
      if (term_sort(context, array) == term_sort(context, arrays.items[i]))
        add_formula(matcher, TERM_TRUE,
                    arrays_extensionality(&matcher->arrays, context, array, arrays.items[i]), 1);
  return matcher->arrays.witnesses.count > known;
}

/* Such a one speaks of a sample: of each of its cells, say. */
static bool is_about_sample(Matcher *matcher, Term quantifier) {
  SCOPED Terms variables = {0};
  term_bound_variables(matcher->context, quantifier, &variables);
  EACH (variable, variables)
    if (term_sort(matcher->context, variable) != SORT_INT) return false;
  return map_get(&matcher->generations, quantifier) > 1;
}

static void offer_each_result(void *state, const Terms *arguments, int32_t generation) {
  Matcher *matcher = state;
  Context *context = matcher->context;
  SCOPED Terms completed = {0};
  APPEND(completed, *arguments);
  EACH (argument, *arguments) {
    Term variable = term_child(context, matcher->quantifier, argument_index),
         results = argument ? 0 : map_get(&matcher->terms, term_sort(context, variable));
    for (size_t i = 0; results && i < term_children(context, results).count && i < RESULT_LIMIT;
         i++) {
      completed.items[argument_index] = term_child(context, results, i);
      offer(matcher, &completed, generation);
    }
  }
}

/* An axiom `P(x, y) => f(x) = y` gives the value of f at a sample only if y is guessed. */
static void guess_results(Matcher *matcher, Term quantifier) {
  Context *context = matcher->context;
  EACH (trigger, term_info(context, map_get(&matcher->patterns, quantifier))->children) {
    Term equation = term_child(context, trigger, 0);
    if (term_kind(context, equation) != OP_EQUAL) continue;
    EACH (side, term_info(context, equation)->children)
      if (term_is_application(context, side))
        index_match(&matcher->index, quantifier, term_tuple(context, 0, TERMS(side)),
                    offer_each_result, matcher);
  }
}

/* Each round goes further. */
static void enumerate(Matcher *matcher) {
  map_clear(&matcher->terms);
  gather_terms(&matcher->index, &matcher->terms);
  matcher->tuples += FIRST_TUPLES + matcher->tuples / 4;
  EACH (literal, *engine_literals(matcher->engine)) {
    matcher->quantifier = -literal;
    if (!term_is_exists(matcher->context, -literal)) continue;
    if (matcher->sampler && !is_about_sample(matcher, -literal)) guess_results(matcher, -literal);
    else
      enumerate_instances(&matcher->index, &matcher->terms, -literal, matcher->tuples, offer,
                          matcher);
  }
}

void matcher_sample(Matcher *matcher, Sampler *sampler) { matcher->sampler = sampler; }

static bool offer_samples(Matcher *matcher) {
  Context *context = matcher->context;
  Term last = 0;
  EACH (literal, *engine_literals(matcher->engine))
    if (term_is_exists(context, -literal) &&
        (!last || term_child(context, literal, 0) > term_child(context, last, 0)))
      last = -literal;
  if (!last || !is_worth_sampling(matcher->sampler, last)) return false;
  matcher->quantifier = last;
  for (int i = 0; i < SAMPLE_COUNT; i++) {
    SCOPED Terms arguments = {0};
    if (sample_arguments(matcher->sampler, last, &arguments)) offer(matcher, &arguments, 0);
  }
  return true;
}

/* Numbers that merely share a value are one class in the engine's model. Matching up to that brings
 * instances about unrelated terms, and hides the right ones behind them. But only so are the
 * equalities seen that follow from arithmetic, so a careful matcher does it now and then, and
 * before giving up. The others always do. */
static void choose_classes(Matcher *matcher) {
  if (matcher->style == TRIGGERS_CAREFUL)
    matcher->sure_rounds = (matcher->sure_rounds + 1) % (SURE_ROUNDS + 1);
  if (matcher->sure_rounds) engine_retract_guesses(matcher->engine);
  index_build(&matcher->index, matcher->engine);
}

Verdict matcher_advance(Matcher *matcher, uint64_t until, const Terms *assumptions, Terms *core) {
  Context *context = matcher->context;
  while (context->budget.steps < until) {

    context->statistics.rounds++;
    Verdict verdict = engine_check(matcher->engine, assumptions, NULL, core);
    if (verdict == VERDICT_UNSAT) journal_finding(context, &matcher->finding);

    if (verdict != VERDICT_SAT) return verdict;
    choose_classes(matcher);
    map_clear(&matcher->offered);
    matcher->instances.count = 0;
    if (matcher->sampler && !matcher->total && !offer_samples(matcher)) return VERDICT_SAT;
    EACH (literal, *engine_literals(matcher->engine))
      if (literal < 0 && term_kind(context, literal) == OP_EXISTS)
        match_quantifier(matcher, -literal);
    if (matcher->style == TRIGGERS_OPTIONAL &&
        (matcher->rounds++ % (matcher->sampler ? 2 : ROUNDS_PER_ENUMERATION) == 0 ||
         !matcher->instances.count))
      enumerate(matcher);
    prefer_conflicts(matcher);
    if (out_of_budget(context)) break;
    if (matcher->instances.count) add_instances(matcher);
    else if (matcher->sure_rounds) matcher->sure_rounds = SURE_ROUNDS;
    else if (!compare_arrays(matcher)) return VERDICT_SAT;
  }
  return VERDICT_UNKNOWN;
}

void matcher_candidate(Matcher *matcher, const Terms *assumptions, Model *model) {
  model_clear(model);
  engine_check(matcher->engine, assumptions, model, NULL);
}
