/* E-matching as a source of instances [de Moura, Bjorner 2007]: the quantifiers that the engine
 * relies on are matched against the terms that it relies on. */
#include "solver/instances/pointwise.h"

static bool offer(void *state, Pool *pool) {
  (void)state;
  EACH (literal, *engine_literals(pool->engine)) {
    if (!term_is_exists(pool->context, -literal)) continue;
    if (out_of_budget(pool->context)) break;
    pool->quantifier = -literal;
    Terms triggers = term_children(pool->context, pool_triggers(pool, -literal));
    EACH (trigger, triggers) index_match(&pool->index, -literal, trigger, pool_offer, pool);
    offer_pointwise(pool);
  }
  return true;
}

const InstanceSource trigger_source = {.offer = offer};
