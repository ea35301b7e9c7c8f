#include "mbp/qel/axioms.h"

#include "theories/egraph/match.h"

/* A clause is kept as the conjunction that it forbids. An inequality can play premise or
 * conclusion, since its negation is an inequality too. */
typedef struct {
  Egraph *egraph;
  Terms variables, inequalities;
  Term conclusion;
  Goals goals;
  Map input_classes;
  Nodes bindings;
  size_t match_count;
} Clause;

static void open_clause(const Context *context, Term axiom, Terms *variables, Terms *forbidden) {
  term_conjuncts(context, term_open_run(context, -axiom, variables), forbidden);
}

bool axiom_check(Context *context, Term axiom, Text *error) {
  SCOPED Terms variables = {0};
  SCOPED Terms forbidden = {0};
  size_t conclusions = 0;
  open_clause(context, axiom, &variables, &forbidden);
  EACH (literal, forbidden) {
    Operator kind = term_kind(context, literal);
    if (term_has(context, literal, HAS_QUANTIFIER))
      return fail(error, "an axiom must be a Horn clause with only forall in front, but this one "
                         "has another quantifier");
    if (kind == OP_AND || term_is_equivalence(context, literal))
      return fail(error, "an axiom must be a Horn clause, but a premise or the conclusion of this "
                         "one is not an atom");
    conclusions += literal < 0 && kind != OP_AT_MOST;
  }
  return conclusions < 2 ||
         fail(error, "an axiom must be a Horn clause, but this one has %zu positive literals",
              conclusions);
}

/* Demands that the applications among the arguments of `term` exist. */
static void require_applications(Clause *clause, Term term) {
  Context *context = clause->egraph->context;
  EACH (child, term_info(context, term)->children) {
    if (!term_has(context, child, HAS_BOUND)) continue;
    if (term_is_application(context, child)) PUSH(clause->goals, {abs(child), 0});
    else require_applications(clause, child);
  }
}

static void compile(Clause *clause, const Terms *forbidden) {
  Context *context = clause->egraph->context;
  EACH (literal, *forbidden) {
    Operator kind = term_kind(context, literal);
    if (kind == OP_AT_MOST) PUSH(clause->inequalities, literal);
    else if (literal < 0) clause->conclusion = -literal;
    else if (kind == OP_EQUAL)
      PUSH(clause->goals, {term_child(context, literal, 1), term_child(context, literal, 0)});
    else PUSH(clause->goals, {literal, TERM_TRUE});
  }
  EACH (literal, *forbidden)
    if (literal < 0 || term_kind(context, literal) == OP_AT_MOST)
      require_applications(clause, literal);
}

static bool is_concluded(const Clause *clause, const Node *binding) {
  const Egraph *egraph = clause->egraph;
  if (!clause->conclusion) return false;
  bool equation = term_kind(egraph->context, clause->conclusion) == OP_EQUAL;
  Node left = egraph_find_instance(
      egraph, equation ? term_child(egraph->context, clause->conclusion, 0) : clause->conclusion,
      &clause->variables, binding);
  Node right =
      equation ? egraph_find_instance(egraph, term_child(egraph->context, clause->conclusion, 1),
                                      &clause->variables, binding)
               : NODE_TRUE;
  return left && right && nodes_equal(egraph, left, right);
}

static void collect(void *state, const Node *binding) {
  Clause *clause = state;
  EACH (variable, clause->variables)
    if (!map_get(&clause->input_classes, node_root(clause->egraph, binding[variable_index])))
      return;
  if (is_concluded(clause, binding)) return;
  EACH (variable, clause->variables)
    PUSH(clause->bindings,
         map_get(&clause->input_classes, node_root(clause->egraph, binding[variable_index])));
  clause->match_count++;
}

static bool fire(Clause *clause, Order *order, const Node *binding) {
  Egraph *egraph = clause->egraph;
  SCOPED Map replacements = {0};
  if (is_concluded(clause, binding)) return true;
  EACH (variable, clause->variables)
    map_set(&replacements, variable, node_term(egraph, binding[variable_index]));
  Term conclusion =
      clause->conclusion ? term_substitute(egraph->context, clause->conclusion, &replacements) : 0;
  EACH (inequality, clause->inequalities) {
    Term instance = term_substitute(egraph->context, inequality, &replacements);
    if (order_implies(order, instance)) continue;
    if (conclusion) return true;
    conclusion = -instance;
  }
  return conclusion && egraph_assert(egraph, conclusion);
}

bool axiom_apply(Egraph *egraph, Order *order, Term axiom, Node original_end, uint64_t *fuel) {
  Clause clause = {.egraph = egraph};
  SCOPED Terms forbidden = {0};
  open_clause(egraph->context, axiom, &clause.variables, &forbidden);
  compile(&clause, &forbidden);
  for (Node node = original_end; --node;)
    map_set(&clause.input_classes, node_root(egraph, node), node);
  egraph_match(&(Query){egraph, &clause.variables, &clause.goals, fuel, collect, &clause});
  bool consistent = true;
  RESERVE(clause.bindings, 1);
  for (size_t i = 0; consistent && i < clause.match_count && !out_of_budget(egraph->context); i++)
    consistent = fire(&clause, order, clause.bindings.items + i * clause.variables.count);
  free(clause.variables.items);
  free(clause.inequalities.items);
  free(clause.goals.items);
  free(clause.input_classes.entries);
  free(clause.bindings.items);
  return consistent;
}
