/* Explanations from the egraph's proof forest. */
#include "theories/egraph/egraph.h"

typedef struct {
  Egraph *egraph;
  Nodes pairs; /* still to explain */
  Terms *literals;
  uint32_t mark; /* on the edges that are explained already */
} Explanation;

static void find_path(Egraph *egraph, Node first, Node second, Nodes *path) {
  uint32_t mark = ++egraph->clock;
  for (Node node = first; node; node = node_info(egraph, node)->proof)
    node_info(egraph, node)->path_mark = mark;
  SCOPED Nodes descent = {0};
  Node meeting = second;
  for (; node_info(egraph, meeting)->path_mark != mark; meeting = node_info(egraph, meeting)->proof)
    PUSH(descent, meeting);
  for (Node node = first; node != meeting; node = node_info(egraph, node)->proof) PUSH(*path, node);
  PUSH(*path, meeting);
  while (descent.count) PUSH(*path, POP(descent));
}

static NodeInfo *edge_between(const Egraph *egraph, Node first, Node second) {
  return node_info(egraph, node_info(egraph, first)->proof == second ? first : second);
}

static void demand(Explanation *explanation, Node first, Node second) {
  if (first == second) return;
  PUSH(explanation->pairs, first);
  PUSH(explanation->pairs, second);
}

static void explain_edge(Explanation *explanation, Node first, Node second) {
  Egraph *egraph = explanation->egraph;
  NodeInfo *edge = edge_between(egraph, first, second);
  if (edge->edge_mark == explanation->mark) return;
  edge->edge_mark = explanation->mark;
  if (edge->reason.literal) PUSH(*explanation->literals, edge->reason.literal);
  demand(explanation, edge->reason.first, edge->reason.second);
  for (size_t i = 0; edge->reason.congruence && i < edge->arity; i++)
    demand(explanation, node_child(egraph, first, i), node_child(egraph, second, i));
}

/* A run of assumed edges counts as one assumption, between its ends: the nodes in between only
 * happen to have the same value, and would make the lemma too specific. */
static void explain_path(Explanation *explanation, const Nodes *path) {
  Egraph *egraph = explanation->egraph;
  for (size_t from = 0, to = 0; from + 1 < path->count; from = to) {
    while (to + 1 < path->count &&
           edge_between(egraph, path->items[to], path->items[to + 1])->reason.assumed)
      to++;
    if (to > from)
      PUSH(*explanation->literals, term_equal(egraph->context, node_term(egraph, path->items[from]),
                                              node_term(egraph, path->items[to])));
    else explain_edge(explanation, path->items[from], path->items[++to]);
  }
}

void egraph_explain(Egraph *egraph, Node first, Node second, Terms *literals) {
  assert(nodes_equal(egraph, first, second));
  Explanation explanation = {.egraph = egraph, .literals = literals, .mark = ++egraph->clock};
  SCOPED Nodes path = {0};
  demand(&explanation, first, second);
  while (explanation.pairs.count) {
    Node end = POP(explanation.pairs), start = POP(explanation.pairs);
    path.count = 0;
    find_path(egraph, start, end, &path);
    explain_path(&explanation, &path);
  }
  free(explanation.pairs.items);
}

void egraph_explain_conflict(Egraph *egraph, Terms *literals) {
  egraph_explain(egraph, egraph->conflict.first, egraph->conflict.second, literals);
  if (egraph->conflict.reason.literal) PUSH(*literals, egraph->conflict.reason.literal);
}
