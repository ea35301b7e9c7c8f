#include "mbp/qel/saturate.h"

#include "mbp/qel/axioms.h"
#include "theories/datatype/datatype.h"

/* Solving a long sum for each of its variables would be quadratic. */
enum { SOLUTIONS_PER_SUM = 8 };

/* Adds the terms that take apart what holds a variable: the paper's extended term set. They are
 * unsimplified, as they are to stand for a child in terms of its parent's class. */
static bool add_destructors(Egraph *egraph, const Map *own) {
  Context *context = egraph->context;
  for (Node node = 1, end = (Node)egraph->nodes.count; node < end; node++) {
    Term term = node_term(egraph, node);
    bool store = node_is(egraph, node, OP_STORE);
    if ((!store && !node_is(egraph, node, OP_CONSTRUCT)) || !term_mentions(context, term, own))
      continue;
    for (size_t i = store ? 2 : 0; i < node_info(egraph, node)->arity; i++) {
      Sort sort = node_shape(egraph, node_child(egraph, node, i))->sort;
      Term part = store ? term_intern(context, OP_READ, sort, 0,
                                      (Term[]){term, term_child(context, term, 1)}, 2, NULL)
                        : term_intern(context, OP_SELECTOR, sort,
                                      constructor_selector(node_shape(egraph, node)->symbol, i),
                                      &term, 1, NULL);
      if (!egraph_merge(egraph, egraph_add(egraph, part), node_child(egraph, node, i), (Reason){0}))
        return false;
    }
  }
  return true;
}

static bool propagate_structures(Egraph *egraph) {
  Lemmas lemmas = {.context = egraph->context};
  for (size_t mark = SIZE_MAX;
       mark != egraph_mark(egraph) && !lemmas.count && !out_of_budget(egraph->context);) {
    mark = egraph_mark(egraph);
    datatypes_propagate(egraph, &lemmas);
  }
  if (!lemmas.count) datatypes_check_cycles(egraph, &lemmas);
  lemmas_release(&lemmas);
  return !lemmas.count;
}

bool saturate_theories(Egraph *egraph, const QelSettings *settings) {
  uint64_t fuel = settings->fuel;
  Node original_end = (Node)egraph->nodes.count;
  bool axioms = settings->axioms && settings->axioms->count;
  Order *order = settings->orders ? order_create(egraph, axioms, &fuel) : NULL;
  bool consistent = !settings->structures || add_destructors(egraph, settings->own);
  for (size_t mark = SIZE_MAX;
       consistent && mark != egraph_mark(egraph) && !out_of_budget(egraph->context);) {
    mark = egraph_mark(egraph);
    if (settings->structures) consistent = propagate_structures(egraph);
    if (order && consistent) consistent = order_merge_equals(order);
    if (order && axioms)
      EACH (axiom, *settings->axioms)
        consistent = consistent && axiom_apply(egraph, order, axiom, original_end, &fuel);
  }
  order_destroy(order);
  return consistent;
}

static bool solve_sum(Egraph *egraph, const Map *own, Node sum, Node other) {
  Context *context = egraph->context;
  LINEAR(row);
  row = linear_difference(context, node_term(egraph, sum), node_term(egraph, other));
  size_t solutions = 0;
  EACH (item, row) {
    if (!map_get(own, item.leaf) || item.leaf == node_term(egraph, other)) continue;
    Term solution = solutions < SOLUTIONS_PER_SUM ? term_solve(context, &row, item.leaf) : 0;
    if (!solution) continue;
    solutions++;
    if (!egraph_merge(egraph, egraph_add(egraph, solution), map_get(&egraph->node_of, item.leaf),
                      (Reason){0}))
      return false;
  }
  return true;
}

bool solve_linear_classes(Egraph *egraph, const Map *own) {
  SCOPED Map plain = {0}; /* root -> a member that is not a proper sum, and so names the class */
  SCOPED Nodes pairs = {0};
  EACH_NODE (node, egraph)
    if (!node_is(egraph, node, OP_SUM) || !node_info(egraph, node)->arity)
      map_set(&plain, node_root(egraph, node), node);
  EACH_NODE (node, egraph) {
    if (!node_is(egraph, node, OP_SUM) || !node_info(egraph, node)->arity ||
        node_info(egraph, node)->next == node)
      continue;
    Node other = map_get(&plain, node_root(egraph, node));
    PUSH(pairs, other ? other : node_info(egraph, node)->next);
    PUSH(pairs, node);
  }
  for (size_t i = 0; i < pairs.count; i += 2)
    if (!solve_sum(egraph, own, pairs.items[i + 1], pairs.items[i])) return false;
  return true;
}
