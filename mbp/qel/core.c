#include "mbp/qel/extraction.h"

Term node_rebuild(const Egraph *egraph, Node node, const Terms *children) {
  Term term = node_term(egraph, node);
  if (!children->count) return term;
  return term < 0 ? -children->items[0] : term_rebuild(egraph->context, term, children->items);
}

static Term class_term(Extraction *extraction, Node node);

static Term node_to_term(Extraction *extraction, Node node) {
  Egraph *egraph = extraction->egraph;
  SCOPED Terms children = {0};
  for (size_t i = 0; i < node_info(egraph, node)->arity; i++)
    PUSH(children, class_term(extraction, node_child(egraph, node, i)));
  return node_rebuild(egraph, node, &children);
}

static Term class_term(Extraction *extraction, Node node) {
  Node root = node_root(extraction->egraph, node);
  assert(extraction->representatives[root]);
  if (!extraction->extracted[root])
    extraction->extracted[root] = node_to_term(extraction, extraction->representatives[root]);
  return extraction->extracted[root];
}

static void emit(Context *context, Term literal, Map *emitted, Terms *literals) {
  bool numeric = term_kind(context, literal) == OP_EQUAL &&
                 sort_is_number(term_sort(context, term_child(context, literal, 0)));
  Term key = numeric ? term_expand_equation(context, literal) : literal;
  if (key != TERM_TRUE && map_insert(emitted, key))
    PUSH(*literals, key == TERM_FALSE ? key : literal);
}

/* The core leaves out the variables that have a definition, and all
 * but one of congruent nodes; those extract to the same term, so dropping repeats finds it. */
void extract_core(Extraction *extraction, const Terms *input, Terms *output, Map *definitions) {
  Context *context = extraction->context;
  Egraph *egraph = extraction->egraph;
  SCOPED Map emitted = {0};
  for (Node node = 1; node < extraction->original_end; node++) {
    if (!is_own_variable(extraction, node))
      emit(context,
           term_equal(context, node_to_term(extraction, node), class_term(extraction, node)),
           &emitted, output);
    else if (class_term(extraction, node) != node_term(egraph, node))
      map_set(definitions, node_term(egraph, node), class_term(extraction, node));
  }
  EACH (literal, *input) {
    if (literal > 0 || term_kind(context, literal) != OP_EQUAL) continue;
    Term left = class_term(extraction, map_get(&egraph->node_of, term_child(context, literal, 0)));
    emit(context,
         -term_equal(
             context, left,
             class_term(extraction, map_get(&egraph->node_of, term_child(context, literal, 1)))),
         &emitted, output);
  }
}
