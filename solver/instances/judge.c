#include "solver/instances/judge.h"

/* It stands in the cache for "no value". */
static const Term OPEN = INT32_MAX;

static Term class_value(const Engine *engine, Node root) {
  const Egraph *egraph = engine_egraph(engine);
  Term term = node_term(egraph, root);
  if (term_sort(egraph->context, term) == SORT_BOOL)
    return nodes_equal(egraph, root, NODE_TRUE)    ? TERM_TRUE
           : nodes_equal(egraph, root, NODE_FALSE) ? TERM_FALSE
                                                   : OPEN;
  Term number = sort_is_number(term_sort(egraph->context, term)) ? engine_number(engine, term) : 0;
  return number ? number : term;
}

static Term node_value(Judge *judge, Node node) {
  if (!node) return OPEN;
  Node root = node_root(engine_egraph(judge->engine), node);
  if (!judge->values.items[root]) judge->values.items[root] = class_value(judge->engine, root);
  return judge->values.items[root];
}

void judge_prepare(Judge *judge, const Engine *engine) {
  const Egraph *egraph = engine_egraph(judge->engine = engine);
  map_clear(&judge->nodes);
  judge->values.count = 0;
  while (judge->values.count < egraph->nodes.count) PUSH(judge->values, 0);
  EACH (argument, egraph->children)
    if (node_value(judge, argument) != OPEN)
      map_set(&judge->nodes, node_value(judge, argument), argument);
  budget_charge(&egraph->context->budget, egraph->nodes.count / 16);
}

void judge_release(Judge *judge) { RELEASE(&judge->values, &judge->nodes, &judge->done); }

static Term evaluate(Judge *judge, Term term);

static Term evaluate_conjunction(Judge *judge, const TermInfo *info) {
  Term result = TERM_TRUE;
  EACH (child, info->children) {
    Term value = evaluate(judge, child);
    if (value == TERM_FALSE) return value;
    if (value == OPEN) result = OPEN;
  }
  return result;
}

static Term evaluate_equation(Judge *judge, const TermInfo *info) {
  const Egraph *egraph = engine_egraph(judge->engine);
  Term left = evaluate(judge, info->children.items[0]),
       right = left == OPEN ? OPEN : evaluate(judge, info->children.items[1]);
  if (right == OPEN) return OPEN;
  if (left == right) return TERM_TRUE;
  if (term_has(egraph->context, left, IS_VALUE) && term_has(egraph->context, right, IS_VALUE))
    return TERM_FALSE;
  Node first = map_get(&egraph->node_of, left), second = map_get(&egraph->node_of, right);
  return first && second && egraph_are_unequal(egraph, first, second) ? TERM_FALSE : OPEN;
}

static Term evaluate_arithmetic(Judge *judge, Term term) {
  Context *context = engine_egraph(judge->engine)->context;
  SCOPED Terms numerals = {0};
  EACH (child, term_info(context, term)->children) {
    PUSH(numerals, evaluate(judge, child));
    if (LAST(numerals) == OPEN || !term_is_numeral(context, LAST(numerals))) return OPEN;
  }
  return term_rebuild(context, term, numerals.items);
}

static Term evaluate_application(Judge *judge, Term term) {
  const Egraph *egraph = engine_egraph(judge->engine);
  SCOPED Nodes arguments = {0};
  EACH (child, term_info(egraph->context, term)->children) {
    PUSH(arguments, map_get(&judge->nodes, evaluate(judge, child)));
    if (!LAST(arguments)) return OPEN;
  }
  return node_value(judge, egraph_lookup(egraph, term, arguments.items));
}

static Term evaluate_operator(Judge *judge, Term term) {
  const Egraph *egraph = engine_egraph(judge->engine);
  const TermInfo *info = term_info(egraph->context, term);
  if (!(info->flags & HAS_BOUND) && map_get(&egraph->node_of, term))
    return node_value(judge, map_get(&egraph->node_of, term));
  if (info->numbers) return evaluate_arithmetic(judge, term);
  switch (info->kind) {
  case OP_TRUE: return term;
  case OP_VARIABLE:
  case OP_ELEMENT:
  case OP_EXISTS: return OPEN;
  case OP_AND: return evaluate_conjunction(judge, info);
  case OP_EQUAL: return evaluate_equation(judge, info);
  case OP_ITE: {
    Term condition = evaluate(judge, info->children.items[0]);
    return condition == OPEN
               ? OPEN
               : evaluate(judge, info->children.items[condition == TERM_TRUE ? 1 : 2]);
  }
  default: return evaluate_application(judge, term);
  }
}

static Term evaluate(Judge *judge, Term term) {
  Term value = map_get(&judge->done, abs(term));
  if (!value) value = map_set(&judge->done, abs(term), evaluate_operator(judge, abs(term)));
  return value == OPEN ? OPEN : term_signed(value, term > 0);
}

bool is_conflict(Judge *judge, Term quantifier, const Terms *arguments) {
  Context *context = engine_egraph(judge->engine)->context;
  map_clear(&judge->done);
  EACH (argument, *arguments)
    map_set(&judge->done, term_child(context, quantifier, argument_index),
            evaluate(judge, argument));
  Term value = evaluate(judge, -term_body(context, quantifier));
  budget_charge(&context->budget, 1 + judge->done.count / 16);
  return value == TERM_FALSE;
}
