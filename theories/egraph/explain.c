/* Explanations from the egraph's proof forest. */
#include "theories/egraph/egraph.h"

enum { LONG_CHAIN = 4 };

typedef struct {
  Egraph *egraph;
  ChainShortener *shorten;
  void *state;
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
  if (edge->reason.apart) {
    Node equation = first == NODE_FALSE ? second : first;
    demand(explanation, node_child(egraph, equation, 0), edge->reason.first);
    demand(explanation, node_child(egraph, equation, 1), edge->reason.second);
    return;
  }
  demand(explanation, edge->reason.first, edge->reason.second);
  for (size_t i = 0; edge->reason.congruence && i < edge->arity; i++)
    demand(explanation, node_child(egraph, first, i),
           node_child(egraph, second, i ^ edge->reason.crossed));
}

static bool is_asserted_equation(const Egraph *egraph, Node first, Node second) {
  Term literal = edge_between(egraph, first, second)->reason.literal;
  if (literal <= 0 || term_kind(egraph->context, literal) != OP_EQUAL) return false;
  Term left = term_child(egraph->context, literal, 0),
       right = term_child(egraph->context, literal, 1);
  if (left != node_term(egraph, first)) SWAP(left, right);
  return left == node_term(egraph, first) && right == node_term(egraph, second) &&
         term_sort(egraph->context, left) != SORT_BOOL;
}

/* Explains the chain of asserted equations that starts at `from`, if it is long; returns its end.
 */
static size_t explain_chain(Explanation *explanation, const Nodes *path, size_t from) {
  Egraph *egraph = explanation->egraph;
  size_t to = from;
  while (explanation->shorten && to + 1 < path->count &&
         is_asserted_equation(egraph, path->items[to], path->items[to + 1]))
    to++;
  if (to - from < LONG_CHAIN) return from;
  SCOPED Terms terms = {0};
  SCOPED Terms equations = {0};
  for (size_t i = from; i <= to; i++) {
    PUSH(terms, node_term(egraph, path->items[i]));
    if (i < to)
      PUSH(equations, edge_between(egraph, path->items[i], path->items[i + 1])->reason.literal);
  }
  explanation->shorten(explanation->state, &terms, &equations);
  APPEND(*explanation->literals, equations);
  return to;
}

/* A run of assumed edges counts as one assumption, between its ends: the nodes in between only
 * happen to have the same value, and would make the lemma too specific. */
static void explain_path(Explanation *explanation, const Nodes *path) {
  Egraph *egraph = explanation->egraph;
  for (size_t from = 0, to = 0; from + 1 < path->count; from = to) {
    to = explain_chain(explanation, path, from);
    if (to > from) continue;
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
  egraph_explain_in_steps(egraph, first, second, literals, NULL, NULL);
}

void egraph_explain_in_steps(Egraph *egraph, Node first, Node second, Terms *literals,
                             ChainShortener *shorten, void *state) {
  assert(nodes_equal(egraph, first, second));
  Explanation explanation = {egraph, shorten, state, .literals = literals, .mark = ++egraph->clock};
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
