#include "solver/instances/pool.h"

#include "core/hints.h"
#include "core/invariants.h"
#include "core/trace.h"
#include "solver/prep/lower.h"

enum {
  GENERATION_LIMIT = 40, /* what is deeper is nearly always a matching loop */
  INSTANCES_PER_ROUND =
      300,        /* at first; more would bury the engine in terms that it does not need */
  SHARES = 8,     /* one quantifier gets at most this part of a round */
  COST_SPAN = 2,  /* a round takes nothing dearer than its cheapest instance by more */
  REFINEMENTS = 8 /* rounds of lemmas on products, before instances get their turn */
};

static void set_generation(Pool *pool, Term term, int32_t generation) {
  if (map_get(&pool->generations, abs(term)) || term_kind(pool->context, term) == OP_TUPLE) return;
  map_set(&pool->generations, abs(term), generation + 1);
  if (term_kind(pool->context, term) != OP_EXISTS)
    EACH (child, term_info(pool->context, term)->children) set_generation(pool, child, generation);
}

void pool_add_formula(Pool *pool, Term guard, Term formula, int32_t generation) {

  SCOPED Terms conjuncts = {0};
  formula = lower_quantifiers(pool->context, term_checked(pool->context, formula), 0,
                              &pool->finding.variables);
  set_generation(pool, formula, generation);
  term_conjuncts(pool->context, formula, &conjuncts);
  EACH (conjunct, conjuncts) {
    SCOPED Terms negations = {0};
    term_conjuncts(pool->context, -conjunct, &negations);
    PUSH(negations, guard);
    engine_add(pool->engine, -term_and_all(pool->context, &negations));
  }
}

/* Directly nested quantifiers become one, as a trigger may need the variables of both. */
static Term join_runs(void *state, Term term) {
  Pool *pool = state;
  Context *context = pool->context;
  if (term < 0) return -join_runs(state, -term);
  if (!term_has(context, term, HAS_QUANTIFIER)) return term;
  if (map_get(&pool->offered, term)) return map_get(&pool->offered, term);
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
  return map_set(&pool->offered, term, hints_attach(context, result, hints));
}

void pool_initialize(Pool *pool, Context *context, Term formula, TriggerStyle style) {
  *pool = (Pool){
      .context = context, .engine = engine_create(context, (EngineSettings){0}), .style = style};
  pool->index.generations = &pool->generations;
  engine_limit_refinement(pool->engine, REFINEMENTS);
  pool_add_formula(pool, TERM_TRUE, join_runs(pool, formula), 0);
}

void pool_release(Pool *pool) {
  EACH_ENTRY (entry, pool->counts)
    statistics_note_quantifier(&pool->context->statistics, hints_name(pool->context, entry->key),
                               (uint64_t)entry->value);
  engine_destroy(pool->engine);
  index_release(&pool->index);
  RELEASE(&pool->generations, &pool->triggers, &pool->comparands, &pool->taken, &pool->counts,
          &pool->offered, &pool->instances, &pool->finding.variables, &pool->finding.instances);
}

void pool_start_round(Pool *pool) {
  index_build(&pool->index, pool->engine);
  map_clear(&pool->offered);
  pool->instances.count = 0;
}

Term pool_triggers(Pool *pool, Term quantifier) {
  SCOPED Terms triggers = {0};
  if (map_get(&pool->triggers, quantifier)) return map_get(&pool->triggers, quantifier);
  find_triggers(pool->context, quantifier, pool->style, &triggers);
  return map_set(&pool->triggers, quantifier, term_tuple(pool->context, 0, &triggers));
}

void pool_offer(void *state, const Terms *arguments, int32_t generation) {
  Pool *pool = state;
  Context *context = pool->context;
  EACH (argument, *arguments)
    if (!argument || term_has(context, argument, HAS_PRIVATE)) return;
  Term key = term_tuple(context, (Symbol)pool->quantifier, arguments);
  int32_t weight = hints_weight(context, pool->quantifier),
          own = map_get(&pool->generations, pool->quantifier) - 1;
  int32_t cost = (generation > own ? generation : own) + (weight > 1 ? weight : 1);
  if (cost <= GENERATION_LIMIT && !map_get(&pool->taken, key) && map_insert(&pool->offered, key))
    PUSH(pool->instances, {pool->quantifier, key, cost});
}

static int compare_instances(const void *first, const void *second) {
  const Instance *left = first, *right = second;
  return left->cost != right->cost ? left->cost - right->cost : left->arguments - right->arguments;
}

void pool_admit(Pool *pool) {
  Context *context = pool->context;
  SCOPED Map shares = {0};
  size_t room = INSTANCES_PER_ROUND + pool->total / 4, added = 0;
  SORT(pool->instances, compare_instances);
  EACH (instance, pool->instances) {
    if (added == room || out_of_budget(context)) break;
    if (map_set(&shares, instance.quantifier, map_get(&shares, instance.quantifier) + 1) >
        (int32_t)room / SHARES)
      continue;
    if (instance.cost > pool->instances.items[0].cost + COST_SPAN) break;
    map_insert(&pool->taken, instance.arguments);
    map_set(&pool->counts, instance.quantifier, map_get(&pool->counts, instance.quantifier) + 1);
    Terms arguments = term_children(context, instance.arguments);
    if (context->journal)
      PUSH(pool->finding.instances, journal_instance(context, instance.quantifier, &arguments));
    TRACE(context, TRACE_INSTANCES, "generation %d: %t at %l", instance.cost, -instance.quantifier,
          &arguments);
    pool_add_formula(pool, -instance.quantifier,
                     -term_instantiate(context, instance.quantifier, arguments.items),
                     instance.cost);
    budget_charge(&context->budget, 8);
    added++;
  }
  pool->total += added;
  context->statistics.instances += added;
}
