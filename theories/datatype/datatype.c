#include "theories/datatype/datatype.h"

Term datatype_unfold(Context *context, Symbol constructor, Term record) {
  SCOPED Terms fields = {0};
  EACH (sort, symbol_info(context, constructor)->domain)
    PUSH(fields, term_field(context, constructor, sort_index, record));
  return term_apply(context, constructor, fields.items);
}

static void unfold(Egraph *egraph, Lemmas *lemmas, Node record, Symbol constructor, Reason reason) {
  Node unfolded =
      egraph_add(egraph, datatype_unfold(egraph->context, constructor, node_term(egraph, record)));
  lemmas_merge(lemmas, egraph, record, unfolded, reason);
}

/* What a selector or tester equals, given the constructor of its argument; else all zero. */
static Equation inspection(const Egraph *egraph, Node node) {
  Node record = node_child(egraph, node, 0), tag = node_tag(egraph, record);
  if (!tag) return (Equation){0};
  Symbol symbol = node_shape(egraph, node)->symbol, constructor = node_shape(egraph, tag)->symbol;
  Reason reason = {.first = record, .second = tag};
  if (node_is(egraph, node, OP_TESTER))
    return (Equation){node, symbol == constructor ? NODE_TRUE : NODE_FALSE, reason};
  if (symbol_info(egraph->context, symbol)->constructor != constructor) return (Equation){0};
  return (Equation){
      node, node_child(egraph, tag, (size_t)(symbol - constructor_selector(constructor, 0))),
      reason};
}

void datatypes_inspect(Egraph *egraph, Node node) {
  Equation equation = inspection(egraph, node);
  if (equation.first && !nodes_equal(egraph, node, equation.second))
    PUSH(egraph->pending, equation);
}

static Equation shape_of_argument(Egraph *egraph, Node node, Symbol constructor, Reason reason) {
  Node record = node_child(egraph, node, 0);
  if (node_tag(egraph, record)) return (Equation){0};
  Term unfolded = datatype_unfold(egraph->context, constructor, node_term(egraph, record));
  return (Equation){record, egraph_add(egraph, unfolded), reason};
}

Equation datatypes_tested_shape(Egraph *egraph, Node tester) {
  return shape_of_argument(egraph, tester, node_shape(egraph, tester)->symbol,
                           (Reason){.first = tester, .second = NODE_TRUE});
}

Equation datatypes_record_shape(Egraph *egraph, Node selector) {
  Sort sort = node_shape(egraph, node_child(egraph, selector, 0))->sort;
  const Symbols *constructors = &sort_info(egraph->context, sort)->constructors;
  return constructors->count == 1
             ? shape_of_argument(egraph, selector, constructors->items[0], (Reason){0})
             : (Equation){0};
}

static void apply(Egraph *egraph, Lemmas *lemmas, Equation equation) {
  if (equation.first)
    lemmas_merge(lemmas, egraph, equation.first, equation.second, equation.reason);
}

/* It stops after a few conflicts, since in a wide record each may be as long as the record. */
void datatypes_propagate(Egraph *egraph, Lemmas *lemmas) {
  enum { CONFLICT_LIMIT = 16 };
  EACH_NODE (node, egraph) {
    if (lemmas->count > CONFLICT_LIMIT) return;
    bool is_tester = node_is(egraph, node, OP_TESTER);
    if (!is_tester && !node_is(egraph, node, OP_SELECTOR)) continue;
    if (!is_tester) apply(egraph, lemmas, datatypes_record_shape(egraph, node));
    else if (nodes_equal(egraph, node, NODE_TRUE))
      apply(egraph, lemmas, datatypes_tested_shape(egraph, node));
    apply(egraph, lemmas, inspection(egraph, node));
  }
}

static void split(Lemmas *lemmas, Term record) {
  Context *context = lemmas->context;
  SCOPED Terms cases = {0};
  EACH (constructor, sort_info(context, term_sort(context, record))->constructors) {
    bool constant = !symbol_info(context, constructor)->domain.count;
    PUSH(cases, constant ? term_equal(context, record, term_apply(context, constructor, NULL))
                         : term_tester(context, constructor, record));
  }
  lemmas_add(lemmas, term_or_all(context, &cases), 0);
}

static void decide_class(Egraph *egraph, Lemmas *lemmas, Node root) {
  Context *context = egraph->context;
  const SortInfo *sort = sort_info(context, node_shape(egraph, root)->sort);
  SCOPED Nodes parents = {0};
  Node tester = 0, selector = 0;
  egraph_parents(egraph, root, &parents);
  EACH (parent, parents) {
    if (node_is(egraph, parent, OP_TESTER)) tester = parent;
    if (node_is(egraph, parent, OP_SELECTOR)) selector = parent;
  }
  if (tester) {
    split(lemmas, node_term(egraph, node_child(egraph, tester, 0)));
  } else if (selector) {
    Node record = node_child(egraph, selector, 0);
    Symbol constructor = symbol_info(context, node_shape(egraph, selector)->symbol)->constructor;
    unfold(egraph, lemmas, record, constructor,
           (Reason){.literal = term_tester(context, constructor, node_term(egraph, record))});
  } else if (!sort->infinite && sort->constructors.count == 1) {
    unfold(egraph, lemmas, root, sort->constructors.items[0], (Reason){0});
  } else if (!sort->infinite) {
    split(lemmas, node_term(egraph, root));
  }
}

void datatypes_decide(Egraph *egraph, Lemmas *lemmas) {
  /* New nodes wait for the next pass, as propagation may settle them. */
  for (Node node = 1, end = (Node)egraph->nodes.count; node < end; node++)
    if (node_root(egraph, node) == node && !node_tag(egraph, node) &&
        term_sort_kind(egraph->context, node_term(egraph, node)) == KIND_DATATYPE)
      decide_class(egraph, lemmas, node);
}

enum { UNSEEN, ON_PATH, FINISHED };

static void report_cycle(Egraph *egraph, Lemmas *lemmas, const Nodes *path, Node last) {
  SCOPED Terms premises = {0};
  assert(path->count);
  egraph_explain(egraph, last, node_tag(egraph, last), &premises);
  for (size_t i = path->count - 1; !nodes_equal(egraph, path->items[i], last); i--)
    egraph_explain(egraph, path->items[i], node_tag(egraph, path->items[i]), &premises);
  lemmas_refute(lemmas, &premises);
}

static void search_cycle(Egraph *egraph, Lemmas *lemmas, Node node, uint8_t *states, Nodes *path) {
  Node tag = node_tag(egraph, node);
  if (!tag || !node_info(egraph, tag)->arity || states[tag] == FINISHED) return;
  if (states[tag] == ON_PATH) {
    report_cycle(egraph, lemmas, path, node);
    return;
  }
  states[tag] = ON_PATH;
  PUSH(*path, node);
  for (size_t i = 0; i < node_info(egraph, tag)->arity; i++)
    search_cycle(egraph, lemmas, node_child(egraph, tag, i), states, path);
  path->count--;
  states[tag] = FINISHED;
}

void datatypes_check_cycles(Egraph *egraph, Lemmas *lemmas) {
  SCOPED uint8_t *states = allocate(egraph->nodes.count, 1);
  SCOPED Nodes path = {0};
  EACH_NODE (node, egraph) search_cycle(egraph, lemmas, node, states, &path);
}
