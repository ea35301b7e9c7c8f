#include "solver/instances/pool.h"

#include "core/hints.h"
#include "core/trace.h"
#include "solver/instances/offers.h"

enum { FIRST_QUOTA = 8 };

/* Directly nested quantifiers become one, as a trigger may need the variables of both. */
static Term join_runs(void *state, Term term) {
  Pool *pool = state;
  Context *context = pool->context;
  if (term < 0) return -join_runs(state, -term);
  if (!term_has(context, term, HAS_QUANTIFIER)) return term;
  if (term_is_exists(context, term) && !term_has(context, term_body(context, term), HAS_QUANTIFIER))
    return term;
  if (map_get(&pool->joined, term)) return map_get(&pool->joined, term);
  Term result = term_map_children(context, term, join_runs, state), hints = hints_of(context, term);
  Term rebuilt = result;
  if (term_is_exists(context, result) && term_is_exists(context, term_body(context, result)) &&
      !(hints && term_children(context, hints).count > 1)) {
    SCOPED Terms variables = {0};
    if (hints_of(context, term_body(context, result)))
      hints = hints_of(context, term_body(context, result));
    Term body = term_open_run(context, result, &variables);
    result = term_exists(context, &variables, body);
  }
  if (term_is_exists(context, term)) journal_rewrite(context, REWRITE_INSIDE, term, rebuilt, 0);
  journal_rewrite(context, REWRITE_REGROUP, rebuilt, result, 0);
  return map_set(&pool->joined, term, hints_attach(context, result, hints));
}

Term pool_prepare(Pool *pool, Term formula) {
  return instance_lower(pool, join_runs(pool, formula), 0);
}

Term pool_triggers(Pool *pool, Term quantifier) {
  SCOPED Terms triggers = {0};
  if (map_get(&pool->triggers, quantifier)) return map_get(&pool->triggers, quantifier);
  find_triggers(pool->context, quantifier, pool->settings.style, &triggers);
  return map_set(&pool->triggers, quantifier, term_tuple(pool->context, 0, &triggers));
}

static void note_match(void *state, const Match *match) {
  Pool *pool = state;
  offer_add(pool, match, 0, &pool->fresh);
}

static void take_literals(Pool *pool) {
  EACH (literal, pool->literals) {
    if (!term_is_exists(pool->context, -literal))
      index_add_literal(matcher_index(pool->matcher), literal);
    else
      EACH (trigger, term_info(pool->context, pool_triggers(pool, -literal))->children)
        matcher_add(pool->matcher, -literal, trigger);
  }
  budget_charge(&pool->context->budget, pool->literals.count / 4);
  pool->literals.count = 0;
}

static bool propagate(void *state) {
  Pool *pool = state;
  size_t before = pool->in_force.count;
  while (pool->kept_count < pool->kept.count && ground_has_assumed(pool->ground))
    instance_enforce(pool, pool->kept.items[pool->kept_count++]);
  take_literals(pool);
  matcher_run(pool->matcher, note_match, pool);
  if (pool->applied_quota != pool->quota)
    EACH (offer, pool->waiting) offer_consider(pool, &offer);
  EACH (offer, pool->fresh)
    if (!offer_consider(pool, &offer)) PUSH(pool->waiting, offer);
  pool->fresh.count = 0;
  /* What waits only for want of budget is looked at again too. */
  pool->applied_quota = pool->context->budget.stop ? 0 : pool->quota;
  return pool->in_force.count > before;
}

static void forget_search(Pool *pool) {
  matcher_destroy(pool->matcher);
  tuples_truncate(&pool->keys, 0);
  pool->instances.count = pool->literals.count = pool->waiting.count = pool->arguments.count = 0;
  pool->in_force.count = pool->levels.count = pool->kept.count = pool->kept_count = 0;
  pool->deepest = 0;
  map_clear(&pool->loads);
}

static void arrive(void *state, Ground *ground) {
  Pool *pool = state;
  forget_search(pool);
  pool->ground = ground;
  lineage_restart(&pool->lineage);
  pool->matcher = matcher_create(ground_egraph(ground), &pool->lineage, pool->settings.reach);
  PUSH(pool->instances, {0});
}

static void take(void *state, Term literal) { PUSH(((Pool *)state)->literals, literal); }

static bool check(void *state) {
  Pool *pool = state;
  size_t arguments = pool->arguments.count;
  assert(matcher_is_complete(pool->matcher));
  bool goes_on = pool->settings.finish(pool->settings.state);
  pool->arguments.count = arguments;
  return goes_on;
}

static void push(void *state) {
  Pool *pool = state;
  PUSH(pool->levels, {pool->waiting.count, pool->arguments.count, pool->in_force.count,
                      pool->kept_count, pool->applied_quota});
  matcher_push(pool->matcher);
}

static void pop(void *state) {
  Pool *pool = state;
  PoolLevel level = POP(pool->levels);
  matcher_pop(pool->matcher);
  instances_withdraw(pool, level.in_force);
  pool->applied_quota = level.applied_quota;
  pool->waiting.count = level.waiting;
  pool->arguments.count = level.arguments;
  pool->kept_count = level.kept < pool->kept.count ? level.kept : pool->kept.count;
  pool->literals.count = 0;
}

void pool_initialize(Pool *pool, Context *context, PoolSettings settings) {
  static const Guest guest = {arrive, take, propagate, check, push, pop};
  *pool = (Pool){
      .context = context,
      .settings = settings,
      .engine = engine_create(context, (EngineSettings){.guest = &guest, .guest_state = pool})};
  lineage_initialize(&pool->lineage, context);
  pool->quota = FIRST_QUOTA;
}

void pool_end_check(Pool *pool) {
  Context *context = pool->context;
  SCOPED Text loop = {0};
  EACH_ENTRY (entry, pool->counts)
    statistics_note_quantifier(&context->statistics, hints_name(context, entry->key),
                               (uint64_t)entry->value);
  if (lineage_find_loop(&pool->lineage, pool->deepest, &loop)) {
    int32_t depth = pool->lineage.descents.items[pool->deepest].depth;
    TRACE(context, TRACE_INSTANCES, "matching loop, %d deep: %s", depth, loop.items);
    statistics_note_loop(&context->statistics, loop.items, (uint64_t)depth);
  }
  map_clear(&pool->counts);
  pool->kept.count = pool->kept_count = 0;
  pool->deepest = 0;
  pool->quota = FIRST_QUOTA;
}

void pool_release(Pool *pool) {
  engine_destroy(pool->engine);
  forget_search(pool);
  lineage_release(&pool->lineage);
  tuples_release(&pool->keys);
  RELEASE(&pool->triggers, &pool->comparands, &pool->joined, &pool->finding.variables,
          &pool->finding.instances, &pool->instances, &pool->literals, &pool->fresh, &pool->waiting,
          &pool->arguments, &pool->in_force, &pool->levels, &pool->kept, &pool->counts,
          &pool->loads, &pool->due);
}
