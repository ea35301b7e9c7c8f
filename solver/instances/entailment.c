#include "solver/instances/entailment.h"

enum { FUEL = 100, MOST_ARGUMENTS = 12 };

typedef struct {
  const Ground *ground;
  const Egraph *egraph;
  const TermInfo *binder;
  const Term *arguments;
  int fuel;
} Question;

static Term resolve(const Question *question, Term term) {
  if (term_kind(question->egraph->context, term) == OP_VARIABLE)
    for (size_t i = 0; i + 1 < question->binder->children.count; i++)
      if (question->binder->children.items[i] == abs(term))
        return term_signed(question->arguments[i], term > 0);
  return term;
}

/* 0 if the egraph has none. */
static Node find_node(Question *question, Term term) {
  term = resolve(question, term);
  const TermInfo *info = term_info(question->egraph->context, term);
  Node children[MOST_ARGUMENTS];
  if (!(info->flags & HAS_BOUND)) return map_get(&question->egraph->node_of, term);
  if (term < 0 || info->kind < OP_APPLY || info->children.count > MOST_ARGUMENTS ||
      question->fuel-- < 0)
    return 0;
  EACH (child, info->children)
    if (!(children[child_index] = find_node(question, child))) return 0;
  return egraph_lookup(question->egraph, term, children);
}

static int truth_of_node(const Egraph *egraph, Node node) {
  return node ? nodes_equal(egraph, node, NODE_TRUE) - nodes_equal(egraph, node, NODE_FALSE) : 0;
}

static int truth_of_equation(Question *question, Term equation) {
  const Egraph *egraph = question->egraph;
  Node left = find_node(question, term_child(egraph->context, equation, 0)),
       right = left ? find_node(question, term_child(egraph->context, equation, 1)) : 0;
  if (!right) return 0;
  if (nodes_equal(egraph, left, right)) return 1;
  if (egraph_tags_differ(egraph, node_tag(egraph, left), node_tag(egraph, right))) return -1;
  return truth_of_node(egraph, egraph_lookup(egraph, equation, (Node[]){left, right}));
}

/* 1 for true, -1 for false, or 0. */
static int truth_of(Question *question, Term formula) {
  const Context *context = question->egraph->context;
  formula = resolve(question, formula);
  if (formula < 0) return -truth_of(question, -formula);
  const TermInfo *info = term_info(context, formula);
  int truth = formula == TERM_TRUE      ? 1
              : info->flags & HAS_BOUND ? 0
                                        : ground_truth(question->ground, formula);
  if (truth || question->fuel-- < 0) return truth;
  if (term_is_equivalence(context, formula)) {
    truth = truth_of(question, info->children.items[0]);
    return truth ? truth * truth_of(question, info->children.items[1]) : 0;
  }
  if (info->kind == OP_EQUAL) return truth_of_equation(question, formula);
  if (info->kind != OP_AND) return truth_of_node(question->egraph, find_node(question, formula));
  truth = 1;
  for (size_t i = 0; i < info->children.count && truth >= 0; i++) {
    int part = truth_of(question, info->children.items[i]);
    if (part < truth) truth = part;
  }
  return truth;
}

bool is_entailed(const Ground *ground, const Egraph *egraph, Term quantifier,
                 const Term *arguments) {
  Question question = {ground, egraph, term_info(egraph->context, quantifier), arguments, FUEL};
  return truth_of(&question, term_body(egraph->context, quantifier)) < 0;
}
