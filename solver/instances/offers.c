#include "solver/instances/offers.h"

#include "core/hints.h"
#include "core/invariants.h"
#include "core/trace.h"
#include "solver/instances/entailment.h"
#include "solver/prep/lower.h"

Term instance_lower(Pool *pool, Term formula, int32_t maker) {
  term_checked(pool->context, formula);
  if (term_has(pool->context, formula, HAS_QUANTIFIER) && !term_is_exists(pool->context, -formula))
    formula = lower_quantifiers(pool->context, formula, 0, &pool->finding.variables);
  lineage_note(&pool->lineage, formula, maker);
  return formula;
}

void offer_add(Pool *pool, const Match *match, int32_t delay, Offers *offers) {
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

int32_t instance_find(const Pool *pool, const Offer *offer) {
  return tuples_find(&pool->keys, pool->arguments.items + offer->first,
                     pool_arguments(pool, offer).count + 1);
}

int32_t instance_build(Pool *pool, const Offer *offer) {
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
  Term formula =
      instance_lower(pool, -term_instantiate(context, quantifier, arguments.items), number);
  PUSH(pool->instances, {ground_add_clauses(pool->ground, -quantifier, formula), false});
  budget_charge(&context->budget, 2 + (context->terms.count - terms) / 2);
  context->statistics.instances++;
  return number;
}

static void add_load(Pool *pool, int32_t number, int32_t amount) {
  const Descent *descent = pool->lineage.descents.items + number;
  if (!descent->recurrence) return;
  Term family = family_of(pool->context, descent->quantifier);
  map_set(&pool->loads, family, map_get(&pool->loads, family) + amount);
}

bool offer_is_over_quota(const Pool *pool, const Offer *offer) {
  return offer->descent.recurrence &&
         map_get(&pool->loads, family_of(pool->context, offer->descent.quantifier)) >= pool->quota;
}

bool instance_enforce(Pool *pool, int32_t number) {
  Instance *instance = pool->instances.items + number;
  if (instance->is_in_force) return false;
  instance->is_in_force = true;
  add_load(pool, number, 1);
  PUSH(pool->in_force, number);
  ground_enforce(pool->ground, instance->clauses);
  return true;
}

static bool is_idle(Pool *pool, const Offer *offer, int32_t number) {
  return (number && pool->instances.items[number].is_in_force) ||
         is_entailed(pool->ground, matcher_index(pool->matcher)->egraph, offer->descent.quantifier,
                     pool_arguments(pool, offer).items);
}

bool offer_is_needless(Pool *pool, const Offer *offer) {
  return is_idle(pool, offer, instance_find(pool, offer));
}

bool offer_consider(Pool *pool, const Offer *offer) {
  if (offer_is_over_quota(pool, offer)) return false;
  int32_t number = instance_find(pool, offer);
  if (!number && (offer->descent.generation > pool->eager || out_of_budget(pool->context)))
    return false;
  if (!is_idle(pool, offer, number))
    instance_enforce(pool, number ? number : instance_build(pool, offer));
  return true;
}

void instances_withdraw(Pool *pool, size_t count) {
  while (pool->in_force.count > count) {
    add_load(pool, LAST(pool->in_force), -1);
    pool->instances.items[POP(pool->in_force)].is_in_force = false;
  }
}

void pool_add_lemma(Pool *pool, Term lemma) {
  int32_t number = tuples_add(&pool->keys, TUPLE(lemma));
  if ((size_t)number == pool->instances.count) {
    PUSH(pool->lineage.descents, {.generation = 1});
    PUSH(pool->instances,
         {ground_add_clauses(pool->ground, TERM_TRUE, instance_lower(pool, lemma, number)), false});
  }
  if (instance_enforce(pool, number)) PUSH(pool->kept, number);
}
