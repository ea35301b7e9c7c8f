/* The pool in the final check: offers fall due, and are admitted in rounds. */
#include "solver/instances/offers.h"

enum {
  ROOM = 300,  /* of the first round; more would bury the engine in terms that it does not need */
  SHARES = 8,  /* one quantifier gets at most this part of a round */
  AGE_SPAN = 2 /* a round takes nothing younger than its oldest instance by more */
};

static void drop_needless(Pool *pool, size_t first) {
  size_t count = first;
  for (const Offer *offer = pool->due.items + first;
       offer && offer < pool->due.items + pool->due.count; offer++)
    if (!offer_is_needless(pool, offer)) pool->due.items[count++] = *offer;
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
    if (offer.descent.generation > pool->eager || !offer_is_over_quota(pool, &offer)) continue;
    pool->quota *= 2;
    return true;
  }
  return false;
}

static void note_guess(void *state, const Match *match) {
  Pool *pool = state;
  offer_add(pool, match, 0, &pool->due);
}

static void merge_if_possible(Egraph *egraph, Node first, Node second) {
  size_t mark = egraph_mark(egraph);
  if (!egraph_merge(egraph, first, second, (Reason){0})) egraph_undo(egraph, mark);
}

/* The final check's egraph has reads through stores, fields of records, and numbers that share a
 * value. They are lent to the matcher's egraph without reasons, which instances do not need. */
static void borrow_model(Pool *pool, Index *index) {
  const Egraph *model = engine_egraph(pool->engine);
  SCOPED Node *images = allocate(model->nodes.count, sizeof(Node));
  EACH_NODE (node, model) {
    const TermInfo *shape = node_shape(model, node);
    if (shape->flags & HAS_PRIVATE) continue;
    Node own = index_add(index, node_term(model, node)), *image = images + node_root(model, node);
    if (*image) merge_if_possible(index->egraph, own, *image);
    else *image = own;
    if (!node_info(model, node)->parents || !sort_is_number(shape->sort)) continue;
    Term numeral = engine_number(pool->engine, node_term(model, node));
    if (numeral && index_seeks(index, numeral))
      merge_if_possible(index->egraph, own, index_add(index, numeral));
  }
  budget_charge(&pool->context->budget, model->nodes.count / 16);
}

void pool_match_in_model(Pool *pool, Term bystanders) {
  Index *index = matcher_index(pool->matcher);
  SCOPED Map seen = {0};
  SCOPED Terms subterms = {0};
  size_t first = pool->due.count;
  ground_suppose(pool->ground);
  matcher_push(pool->matcher);
  borrow_model(pool, index);
  if (bystanders) term_subterms(pool->context, bystanders, false, &seen, &subterms);
  EACH (term, subterms)
    if (term_is_application(pool->context, term)) index_add(index, term);
  matcher_run(pool->matcher, note_guess, pool);
  matcher_pop(pool->matcher);
  ground_retract(pool->ground);
  drop_needless(pool, first);
}

void pool_offer(Pool *pool, const Terms *arguments, int32_t cause, int32_t delay) {
  size_t first = pool->due.count;
  offer_add(pool, &(Match){pool->quantifier, arguments, cause, false}, delay, &pool->due);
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
  size_t room = ROOM + pool->kept.count / 4, added = 0;
  SORT(pool->due, compare_offers);
  /* What an earlier round has admitted, and the search has undone, takes no room again. */
  EACH (offer, pool->due) {
    int32_t number = pool->settings.keeps ? 0 : instance_find(pool, &offer);
    if (number) instance_enforce(pool, number);
  }
  EACH (offer, pool->due) {
    Term quantifier = offer.descent.quantifier;
    if (added == room || out_of_budget(pool->context) ||
        offer.descent.generation > pool->due.items[0].descent.generation + AGE_SPAN)
      break;
    if (map_get(&shares, quantifier) >= (int32_t)room / SHARES) continue;
    int32_t number = instance_build(pool, &offer);
    if (!instance_enforce(pool, number)) continue;
    map_set(&shares, quantifier, map_get(&shares, quantifier) + 1);
    if (pool->settings.keeps) PUSH(pool->kept, number);
    added++;
  }
}
