#include "solver/instances/pool.h"

#include "core/hints.h"
#include "core/invariants.h"
#include "core/trace.h"
#include "solver/instances/entailment.h"
#include "solver/prep/lower.h"

enum {
  INSTANCES_PER_ROUND =
      300,      /* at first; more would bury the engine in terms that it does not need */
  SHARES = 8,   /* one quantifier gets at most this part of a round */
  COST_SPAN = 2 /* a round takes nothing younger than its oldest instance by more */
};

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

static Term lower(Pool *pool, Term formula, int32_t maker) {
  term_checked(pool->context, formula);
  if (term_has(pool->context, formula, HAS_QUANTIFIER) && !term_is_exists(pool->context, -formula))
    formula = lower_quantifiers(pool->context, formula, 0, &pool->finding.variables);
  lineage_note(&pool->lineage, formula, maker);
  return formula;
}

Term pool_prepare(Pool *pool, Term formula) { return lower(pool, join_runs(pool, formula), 0); }

Term pool_triggers(Pool *pool, Term quantifier) {
  SCOPED Terms triggers = {0};
  if (map_get(&pool->triggers, quantifier)) return map_get(&pool->triggers, quantifier);
  find_triggers(pool->context, quantifier, pool->settings.style, &triggers);
  return map_set(&pool->triggers, quantifier, term_tuple(pool->context, 0, &triggers));
}

static void add_offer(Pool *pool, const Match *match, int32_t delay, Offers *offers) {
  EACH (argument, *match->arguments)
    if (!argument || term_has(pool->context, argument, HAS_PRIVATE)) return;
  int32_t cause = lineage_younger(&pool->lineage, lineage_maker(&pool->lineage, match->quantifier),
                                  match->cause);
  Descent descent =
      lineage_descend(&pool->lineage, match->quantifier, cause, delay + match->is_loose);
  if (descent.generation > pool->last) return;
  PUSH(*offers, {descent, (uint32_t)pool->arguments.count});
  PUSH(pool->arguments, match->quantifier);
  APPEND(pool->arguments, *match->arguments);
}

static int32_t find_instance(const Pool *pool, const Offer *offer) {
  return tuples_find(&pool->keys, pool->arguments.items + offer->first,
                     pool_arguments(pool, offer).count + 1);
}

static int32_t build(Pool *pool, const Offer *offer) {
  Context *context = pool->context;
  Term quantifier = offer->descent.quantifier;
  Terms arguments = pool_arguments(pool, offer);
  int32_t number = tuples_add(&pool->keys, arguments.items - 1, arguments.count + 1);
  if ((size_t)number < pool->instances.count) return number;
  PUSH(pool->lineage.descents, offer->descent);
  if (offer->descent.depth > pool->lineage.descents.items[pool->deepest].depth)
    pool->deepest = number;
  map_set(&pool->counts, quantifier, map_get(&pool->counts, quantifier) + 1);
  if (context->journal)
    PUSH(pool->finding.instances, journal_instance(context, quantifier, &arguments));
  if (hints_name(context, quantifier))
    TRACE(context, TRACE_INSTANCES, "generation %d: %s at %l", offer->descent.generation,
          hints_name(context, quantifier), &arguments);
  else
    TRACE(context, TRACE_INSTANCES, "generation %d: %t at %l", offer->descent.generation,
          -quantifier, &arguments);
  size_t terms = context->terms.count;
  Term formula = lower(pool, -term_instantiate(context, quantifier, arguments.items), number);
  PUSH(pool->instances, {ground_add_clauses(pool->ground, -quantifier, formula), false});
  budget_charge(&context->budget, 2 + (context->terms.count - terms) / 2);
  context->statistics.instances++;
  return number;
}

int tune(const char *name, int value);
static bool is_recurrent(const Descent *descent) { static int r = -1; if (r < 0) r = tune("REC", 1); return descent->quantifier && descent->recurrence >= r; }

static void add_load(Pool *pool, int32_t number, int32_t amount) {
  const Descent *descent = pool->lineage.descents.items + number;
  if (!is_recurrent(descent)) return;
  Term family = family_of(pool->context, descent->quantifier);
  map_set(&pool->loads, family, map_get(&pool->loads, family) + amount);
}

static bool is_over_quota(const Pool *pool, const Offer *offer) {
  return is_recurrent(&offer->descent) && map_get(&pool->loads, family_of(pool->context, offer->descent.quantifier)) >= pool->quota;
}

static bool enforce(Pool *pool, int32_t number) {
  Instance *instance = pool->instances.items + number;
  if (instance->is_in_force) return false;
  instance->is_in_force = true;
  add_load(pool, number, 1);
  PUSH(pool->in_force, number);
  ground_enforce(pool->ground, instance->clauses);
  return true;
}

static bool is_needless(Pool *pool, const Offer *offer, int32_t number) {
  return (number && pool->instances.items[number].is_in_force) ||
         is_entailed(pool->ground, matcher_index(pool->matcher)->egraph, offer->descent.quantifier,
                     pool_arguments(pool, offer).items);
}

static void note_match(void *state, const Match *match) {
  Pool *pool = state;
  add_offer(pool, match, 0, &pool->fresh);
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

/* False if it must wait. */
static bool consider(Pool *pool, const Offer *offer) {
  if (is_over_quota(pool, offer)) return false;
  int32_t number = find_instance(pool, offer);
  if (!number && (offer->descent.generation > pool->eager || out_of_budget(pool->context))) return false;
  if (!is_needless(pool, offer, number)) enforce(pool, number ? number : build(pool, offer));
  return true;
}

static bool propagate(void *state) {
  Pool *pool = state;
  size_t before = pool->in_force.count;
  while (pool->kept_count < pool->kept.count && ground_has_assumed(pool->ground)) enforce(pool, pool->kept.items[pool->kept_count++]);
  take_literals(pool);
  matcher_run(pool->matcher, note_match, pool);
  if (pool->applied_quota != pool->quota)
    EACH (offer, pool->waiting) consider(pool, &offer);
  pool->applied_quota = pool->quota;
  EACH (offer, pool->fresh)
    if (!consider(pool, &offer)) PUSH(pool->waiting, offer);
  pool->fresh.count = 0;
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
  pool->matcher = matcher_create(ground_egraph(ground), &pool->lineage, pool->settings.join_limit);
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
  PUSH(pool->levels,
       {pool->waiting.count, pool->arguments.count, pool->in_force.count, pool->kept_count, pool->applied_quota});
  matcher_push(pool->matcher);
}

static void pop(void *state) {
  Pool *pool = state;
  PoolLevel level = POP(pool->levels);
  matcher_pop(pool->matcher);
  while (pool->in_force.count > level.in_force) {
    add_load(pool, LAST(pool->in_force), -1);
    pool->instances.items[POP(pool->in_force)].is_in_force = false;
  }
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
  pool->quota = tune("QUOTA", 16);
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
  pool->quota = tune("QUOTA", 16);
}

void pool_release(Pool *pool) {
  engine_destroy(pool->engine);
  forget_search(pool);
  lineage_release(&pool->lineage);
  tuples_release(&pool->keys);
  RELEASE(&pool->triggers, &pool->comparands, &pool->joined, &pool->finding.variables,
          &pool->finding.instances, &pool->instances, &pool->literals, &pool->fresh, &pool->waiting,
          &pool->arguments, &pool->in_force, &pool->levels, &pool->kept, &pool->counts, &pool->loads, &pool->due);
}

static void drop_needless(Pool *pool, size_t first) {
  size_t count = first;
  for (const Offer *offer = pool->due.items + first;
       offer && offer < pool->due.items + pool->due.count; offer++)
    if (!is_needless(pool, offer, find_instance(pool, offer))) pool->due.items[count++] = *offer;
  budget_charge(&pool->context->budget, (pool->due.count - first) / 4);
  pool->due.count = count;
}

void pool_recall(Pool *pool) {
  pool->due.count = 0;
  APPEND(pool->due, pool->waiting);
  drop_needless(pool, 0);
}

bool pool_raise_quota(Pool *pool) {
  EACH (offer, pool->due) {
    if (offer.descent.generation > pool->eager || !is_over_quota(pool, &offer)) continue;
    pool->quota += pool->quota * tune("GROW", 100) / 100;
    return true;
  }
  return false;
}

static void note_guess(void *state, const Match *match) {
  Pool *pool = state;
  add_offer(pool, match, 0, &pool->due);
}

static void merge_if_possible(Egraph *egraph, Node first, Node second) {
  size_t mark = egraph_mark(egraph);
  if (!egraph_merge(egraph, first, second, (Reason){0})) egraph_undo(egraph, mark);
}

/* The final check's egraph has reads through stores, fields of records, and numbers that share a
 * value. They are lent to the matcher's egraph without reasons, which instances do not need. */
void pool_match_in_model(Pool *pool, Term bystanders) {
  const Egraph *model = engine_egraph(pool->engine);
  Index *index = matcher_index(pool->matcher);
  SCOPED Node *images = allocate(model->nodes.count, sizeof(Node));
  SCOPED Map seen = {0};
  SCOPED Terms subterms = {0};
  size_t first = pool->due.count;
  ground_suppose(pool->ground);
  matcher_push(pool->matcher);
  EACH_NODE (node, model) {
    if (node_shape(model, node)->flags & HAS_PRIVATE) continue;
    Node own = index_add(index, node_term(model, node)), *image = images + node_root(model, node);
    if (*image) merge_if_possible(index->egraph, own, *image);
    else *image = own;
  }
  if (bystanders) term_subterms(pool->context, bystanders, false, &seen, &subterms);
  EACH (term, subterms)
    if (term_is_application(pool->context, term)) index_add(index, term);
  matcher_run(pool->matcher, note_guess, pool);
  matcher_pop(pool->matcher);
  ground_retract(pool->ground);
  drop_needless(pool, first);
  budget_charge(&pool->context->budget, model->nodes.count / 16);
}

void pool_offer(Pool *pool, const Terms *arguments, int32_t cause, int32_t delay) {
  size_t first = pool->due.count;
  add_offer(pool, &(Match){pool->quantifier, arguments, cause, false}, delay, &pool->due);
  drop_needless(pool, first);
}

static int compare_offers(const void *first, const void *second) {
  const Offer *left = first, *right = second;
  if (left->descent.generation != right->descent.generation)
    return left->descent.generation - right->descent.generation;
  return (left->first > right->first) - (left->first < right->first);
}

void pool_admit(Pool *pool) {
  SCOPED Map shares = {0};
  size_t room = INSTANCES_PER_ROUND + pool->kept.count / 4, added = 0;
  SORT(pool->due, compare_offers);
  EACH (offer, pool->due) {
    Term quantifier = offer.descent.quantifier;
    if (added == room || out_of_budget(pool->context) ||
        offer.descent.generation > pool->due.items[0].descent.generation + COST_SPAN)
      break;
    if (map_get(&shares, quantifier) >= (int32_t)room / SHARES) continue;
    int32_t number = build(pool, &offer);
    if (!enforce(pool, number)) continue;
    map_set(&shares, quantifier, map_get(&shares, quantifier) + 1);
    PUSH(pool->kept, number);
    added++;
  }
}

void pool_add_lemma(Pool *pool, Term lemma) {
  int32_t number = tuples_add(&pool->keys, TUPLE(lemma));
  if ((size_t)number == pool->instances.count) {
    PUSH(pool->lineage.descents, {.generation = 1});
    PUSH(pool->instances,
         {ground_add_clauses(pool->ground, TERM_TRUE, lower(pool, lemma, number)), false});
  }
  if (enforce(pool, number)) PUSH(pool->kept, number);
}
