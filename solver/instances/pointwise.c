#include "solver/instances/pointwise.h"

#include "core/hints.h"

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
  if (hints_of(context, quantifier) || term_children(context, quantifier).count != 2 ||
      term_has(context, body, HAS_QUANTIFIER))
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

void offer_pointwise(Pool *pool) {
  Context *context = pool->context;
  const Egraph *egraph = pool->index.egraph;
  Term quantifier = pool->quantifier, found = map_get(&pool->comparands, quantifier);
  if (!found) found = map_set(&pool->comparands, quantifier, find_comparands(context, quantifier));
  if (found == TERM_FALSE) return;
  Sort sort = term_sort(context, term_child(context, quantifier, 0));
  EACH (comparand, term_info(context, found)->children) pool_offer(pool, TERMS(comparand), 0);
  bool has_index = false;
  EACH_NODE (node, egraph) {
    if (!node_is(egraph, node, OP_READ)) continue;
    Term index =
        node_term(egraph, pool->index.oldest.items[node_root(egraph, node_child(egraph, node, 1))]);
    int32_t generation = map_get(&pool->generations, abs(index)) - 1;
    if (generation < 0 || term_sort(context, index) != sort) continue;
    has_index = true;
    pool_offer(pool, TERMS(index), generation + DELAY);
  }
  if (!has_index && sort_is_number(sort))
    pool_offer(pool, TERMS(term_small_number(context, 0, sort)), DELAY);
  budget_charge(&context->budget, egraph->nodes.count / 64);
}
