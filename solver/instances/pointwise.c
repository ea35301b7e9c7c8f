/* An axiom without a pattern whose one variable is only ever an index, as those of `(_ map f)` are,
 * is instantiated at every index in use [Bradley, Manna, Sipma 2006]. */
#include "core/hints.h"
#include "solver/instances/source.h"

/* Generations, by which an index of some other array waits behind the instances of triggers. */
enum { DELAY = 3 };

static bool is_ground(Context *context, Term term) {
  return !term_free_variables(context, term).count;
}

/* A tuple of the indices that the body writes, and the terms that it compares the variable with; or
 * false if it is not of the kind. */
static Term find_comparands(Context *context, Term quantifier) {
  SCOPED Map seen = {0};
  SCOPED Terms subterms = {0};
  SCOPED Terms comparands = {0};
  Term variable = term_child(context, quantifier, 0), body = term_body(context, quantifier);
  bool is_index = false;
  if (term_children(context, quantifier).count != 2 || term_has(context, body, HAS_QUANTIFIER))
    return TERM_FALSE;
  term_subterms(context, body, false, &seen, &subterms);
  EACH (term, subterms) {
    const TermInfo *info = term_info(context, term);
    Term written = info->kind == OP_STORE ? info->children.items[1] : 0;
    if (written && term_sort(context, written) == term_sort(context, variable) &&
        is_ground(context, written))
      PUSH(comparands, written);
    EACH (child, info->children) {
      if (abs(child) != variable) continue;
      Term other = info->children.items[child_index ? 0 : info->children.count - 1];
      if ((info->kind != OP_READ && info->kind != OP_EQUAL) ||
          (info->kind == OP_READ && !child_index))
        return TERM_FALSE;
      is_index |= info->kind == OP_READ;
      if (info->kind == OP_EQUAL && is_ground(context, other)) PUSH(comparands, other);
    }
  }
  return is_index ? term_tuple(context, 0, &comparands) : TERM_FALSE;
}

static void offer_at_indices(Pool *pool, Term comparands, const Node *oldest) {
  Context *context = pool->context;
  const Egraph *egraph = engine_egraph(pool->engine);
  Sort sort = term_sort(context, term_child(context, pool->quantifier, 0));
  SCOPED Map seen = {0};
  EACH (comparand, term_info(context, comparands)->children)
    pool_offer(pool, TERMS(comparand), 0, 0);
  EACH_NODE (node, egraph) {
    Node index =
        node_is(egraph, node, OP_READ) ? oldest[node_root(egraph, node_child(egraph, node, 1))] : 0;
    if (index && node_shape(egraph, index)->sort == sort && map_insert(&seen, index))
      pool_offer(pool, TERMS(node_term(egraph, index)),
                 lineage_maker(&pool->lineage, node_term(egraph, index)), DELAY);
  }
  if (!seen.count && sort_is_number(sort))
    pool_offer(pool, TERMS(term_small_number(context, 0, sort)), 0, DELAY);
  budget_charge(&context->budget, egraph->nodes.count / 64);
}

static bool offer(void *state, Pool *pool) {
  SCOPED Node *oldest = NULL;
  (void)state;
  EACH (literal, *engine_literals(pool->engine)) {
    if (!term_is_exists(pool->context, -literal) || hints_of(pool->context, literal)) continue;
    Term found = map_get(&pool->comparands, pool->quantifier = -literal);
    if (!found)
      found = map_set(&pool->comparands, -literal, find_comparands(pool->context, -literal));
    if (found == TERM_FALSE) continue;
    if (!oldest) oldest = find_oldest_members(pool);
    offer_at_indices(pool, found, oldest);
  }
  return true;
}

const InstanceSource pointwise_source = {.offer = offer};
