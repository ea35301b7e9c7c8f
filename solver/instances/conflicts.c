/* Conflicting instances first [Reynolds, Tinelli, de Moura 2014]. Each offer is evaluated in the
 * engine's last assignment, without building it. One that fails there ends that assignment, so the
 * offers that would only extend it can wait. This only orders the work: a wrong value costs time.
 */
#include "solver/instances/source.h"

/* A value is a truth value, a numeral, or else the term at the root of a class. */
typedef struct {
  const Engine *engine;
  Terms values; /* by root */
  Map nodes;    /* value -> an argument that has it */
  Map done;     /* of one instance: term -> its value */
} Evaluator;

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

static Term node_value(Evaluator *evaluator, Node node) {
  if (!node) return OPEN;
  Node root = node_root(engine_egraph(evaluator->engine), node);
  if (!evaluator->values.items[root])
    evaluator->values.items[root] = class_value(evaluator->engine, root);
  return evaluator->values.items[root];
}

static void read_assignment(Evaluator *evaluator, const Engine *engine) {
  const Egraph *egraph = engine_egraph(evaluator->engine = engine);
  map_clear(&evaluator->nodes);
  evaluator->values.count = 0;
  while (evaluator->values.count < egraph->nodes.count) PUSH(evaluator->values, 0);
  EACH (argument, egraph->children)
    if (node_value(evaluator, argument) != OPEN)
      map_set(&evaluator->nodes, node_value(evaluator, argument), argument);
  budget_charge(&egraph->context->budget, egraph->nodes.count / 16);
}

static Term evaluate(Evaluator *evaluator, Term term);

static Term evaluate_conjunction(Evaluator *evaluator, const TermInfo *info) {
  Term result = TERM_TRUE;
  EACH (child, info->children) {
    Term value = evaluate(evaluator, child);
    if (value == TERM_FALSE) return value;
    if (value == OPEN) result = OPEN;
  }
  return result;
}

static Term evaluate_equation(Evaluator *evaluator, const TermInfo *info) {
  const Egraph *egraph = engine_egraph(evaluator->engine);
  Term left = evaluate(evaluator, info->children.items[0]),
       right = left == OPEN ? OPEN : evaluate(evaluator, info->children.items[1]);
  if (right == OPEN) return OPEN;
  if (left == right) return TERM_TRUE;
  if (term_has(egraph->context, left, IS_VALUE) && term_has(egraph->context, right, IS_VALUE))
    return TERM_FALSE;
  Node first = map_get(&egraph->node_of, left), second = map_get(&egraph->node_of, right);
  return first && second && egraph_are_unequal(egraph, first, second) ? TERM_FALSE : OPEN;
}

static Term evaluate_arithmetic(Evaluator *evaluator, Term term) {
  Context *context = engine_egraph(evaluator->engine)->context;
  SCOPED Terms numerals = {0};
  EACH (child, term_info(context, term)->children) {
    PUSH(numerals, evaluate(evaluator, child));
    if (LAST(numerals) == OPEN || !term_is_numeral(context, LAST(numerals))) return OPEN;
  }
  return term_rebuild(context, term, numerals.items);
}

static Term evaluate_application(Evaluator *evaluator, Term term) {
  const Egraph *egraph = engine_egraph(evaluator->engine);
  SCOPED Nodes arguments = {0};
  EACH (child, term_info(egraph->context, term)->children) {
    PUSH(arguments, map_get(&evaluator->nodes, evaluate(evaluator, child)));
    if (!LAST(arguments)) return OPEN;
  }
  return node_value(evaluator, egraph_lookup(egraph, term, arguments.items));
}

static Term evaluate_operator(Evaluator *evaluator, Term term) {
  const Egraph *egraph = engine_egraph(evaluator->engine);
  const TermInfo *info = term_info(egraph->context, term);
  if (!(info->flags & HAS_BOUND) && map_get(&egraph->node_of, term))
    return node_value(evaluator, map_get(&egraph->node_of, term));
  if (shape_is_linear(info)) return evaluate_arithmetic(evaluator, term);
  if ((info->flags & IS_VALUE) && !info->children.count && info->kind != OP_ELEMENT) return term;
  switch (info->kind) {
  case OP_VARIABLE:
  case OP_ELEMENT:
  case OP_EXISTS: return OPEN;
  case OP_AND: return evaluate_conjunction(evaluator, info);
  case OP_EQUAL: return evaluate_equation(evaluator, info);
  case OP_ITE: {
    Term condition = evaluate(evaluator, info->children.items[0]);
    return condition == OPEN
               ? OPEN
               : evaluate(evaluator, info->children.items[condition == TERM_TRUE ? 1 : 2]);
  }
  default: return evaluate_application(evaluator, term);
  }
}

static Term evaluate(Evaluator *evaluator, Term term) {
  Term value = map_get(&evaluator->done, abs(term));
  if (!value) value = map_set(&evaluator->done, abs(term), evaluate_operator(evaluator, abs(term)));
  return value == OPEN ? OPEN : term_signed(value, term > 0);
}

static bool is_conflict(Evaluator *evaluator, Term quantifier, const Terms *arguments) {
  Context *context = engine_egraph(evaluator->engine)->context;
  map_clear(&evaluator->done);
  EACH (argument, *arguments)
    map_set(&evaluator->done, term_child(context, quantifier, argument_index),
            evaluate(evaluator, argument));
  Term value = evaluate(evaluator, -term_body(context, quantifier));
  budget_charge(&context->budget, 1 + evaluator->done.count / 16);
  return value == TERM_FALSE;
}

static void *create(Pool *pool, Term formula, int variant) {
  (void)pool, (void)formula, (void)variant;
  return NEW(Evaluator);
}

static bool keep_conflicts(void *state, Pool *pool) {
  size_t conflicts = 0;
  if (pool->due.count < 2) return true;
  read_assignment(state, pool->engine);
  EACH (offer, pool->due) {
    Terms arguments = pool_arguments(pool, &offer);
    if (is_conflict(state, offer.descent.quantifier, &arguments))
      pool->due.items[conflicts++] = offer;
  }
  if (conflicts) pool->due.count = conflicts;
  return true;
}

static void destroy(void *state) {
  Evaluator *evaluator = state;
  RELEASE(&evaluator->values, &evaluator->nodes, &evaluator->done);
  free(evaluator);
}

const InstanceSource conflict_source = {create, keep_conflicts, destroy};
