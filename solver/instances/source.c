#include "solver/instances/source.h"

Node *find_oldest_members(Pool *pool) {
  const Egraph *egraph = engine_egraph(pool->engine);
  Node *oldest = allocate(egraph->nodes.count, sizeof(Node));
  SCOPED int32_t *generations = allocate(egraph->nodes.count, sizeof(int32_t));
  EACH_NODE (node, egraph) {
    Term term = node_term(egraph, node);
    Node root = node_root(egraph, node);
    int32_t generation = lineage_generation(&pool->lineage, lineage_maker(&pool->lineage, term));
    if (term_has(pool->context, term, HAS_PRIVATE) ||
        (oldest[root] &&
         (generation != generations[root] ? generation > generations[root]
                                          : abs(term) > abs(node_term(egraph, oldest[root])))))
      continue;
    oldest[root] = node;
    generations[root] = generation;
  }
  budget_charge(&pool->context->budget, egraph->nodes.count / 16);
  return oldest;
}
