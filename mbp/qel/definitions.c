/* Representatives are chosen from the leaves up: a node may stand for its class once the classes of
 * all its children have one. Ground leaves go first, and variables only when nothing else is left.
 */
#include "mbp/qel/extraction.h"

static bool may_define(const Extraction *extraction, Node node) {
  return node < extraction->original_end || node >= extraction->solved_start;
}

/* Algorithm 2's `process`: representatives are chosen bottom-up, so they form no cycle. */
static void process(Extraction *extraction, bool ground) {
  Egraph *egraph = extraction->egraph;
  SCOPED Nodes parents = {0};
  EACH (node, extraction->queue) {
    Node root = node_root(egraph, node);
    if (extraction->representatives[root] || (!ground && !may_define(extraction, node))) continue;
    extraction->representatives[root] = node;
    extraction->ground[root] = ground;
    parents.count = 0;
    egraph_parents(egraph, root, &parents);
    EACH (parent, parents)
      if (!--extraction->waiting[parent]) PUSH(extraction->queue, parent);
  }
  extraction->queue.count = 0;
}

static void seed(Extraction *extraction, Node node) {
  PUSH(extraction->queue, node);
  process(extraction, false);
}

/* Returns, in `forced`, the variables that had to represent a class with other terms in it. */
static void find_definitions(Extraction *extraction, Nodes *forced) {
  Egraph *egraph = extraction->egraph;
  SCOPED Map defined = {0};
  EACH_NODE (node, egraph) {
    extraction->waiting[node] = node_info(egraph, node)->arity;
    if (node_info(egraph, node)->arity && may_define(extraction, node))
      map_insert(&defined, node_root(egraph, node));
  }
  for (int values = 1; values >= 0; values--)
    EACH_NODE (node, egraph)
      if (!node_info(egraph, node)->arity && !is_own_variable(extraction, node) &&
          !(node_shape(egraph, node)->flags & IS_VALUE) == !values)
        PUSH(extraction->queue, node);
  process(extraction, true);
  /* Variables with nothing else to stand for them go first: that spares most cycle checks. */
  EACH_NODE (node, egraph)
    if (is_own_variable(extraction, node) && !map_get(&defined, node_root(egraph, node)))
      seed(extraction, node);
  EACH_NODE (node, egraph) {
    if (!is_own_variable(extraction, node) || extraction->representatives[node_root(egraph, node)])
      continue;
    PUSH(*forced, node);
    seed(extraction, node);
  }
}

static bool leads_to(const Extraction *extraction, Node node, Node target, Map *seen) {
  Egraph *egraph = extraction->egraph;
  for (size_t i = 0; i < node_info(egraph, node)->arity; i++) {
    Node root = node_root(egraph, node_child(egraph, node, i));
    if (root == target || !extraction->representatives[root]) return true;
    if (!extraction->ground[root] && map_insert(seen, root) &&
        leads_to(extraction, extraction->representatives[root], target, seen))
      return true;
  }
  return false;
}

/* Algorithm 3's `refine_defs`: a variable gives way to any term that does not lead back to it. */
static void refine_definitions(Extraction *extraction, const Nodes *forced) {
  EACH (variable, *forced) {
    Node root = node_root(extraction->egraph, variable);
    SCOPED Nodes members = {0};
    egraph_members(extraction->egraph, root, &members);
    EACH (member, members) {
      SCOPED Map seen = {0};
      if (out_of_budget(extraction->context)) return;
      if (is_own_variable(extraction, member) || !may_define(extraction, member) ||
          leads_to(extraction, member, root, &seen))
        continue;
      extraction->representatives[root] = member;
      break;
    }
  }
}

void choose_representatives(Extraction *extraction) {
  SCOPED Nodes forced = {0};
  find_definitions(extraction, &forced);
  refine_definitions(extraction, &forced);
}
