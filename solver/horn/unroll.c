/* Bounded model checking, backwards from the goal.
 *
 * A derivation is a tree, in which the children of a place are the calls of a body. For each place
 * and predicate there is a node: variables for a fact, and a guard that says that it is used. Nodes
 * that are not expanded yet are assumed unused, and those in the core are expanded next. */
#include "solver/engine/engine.h"
#include "solver/horn/method.h"

typedef struct {
  Term call, guard;
  int32_t place;
  Terms choices;     /* a guard for each clause of its predicate, once it is expanded */
  Integers children; /* for each such clause its nodes, and then 0 */
} TreeNode;

typedef struct {
  Integers children;
  Map nodes; /* by predicate */
} Place;

typedef struct {
  Context *context;
  HornSystem *system;
  Engine *engine;
  Model *model;
  VECTOR(TreeNode) nodes; /* from 1 */
  VECTOR(Place) places;
  Map numbers; /* guard -> node */
  Terms frontier;
} Unroller;

static int32_t node_at(Unroller *unroller, int32_t place, int32_t predicate) {
  Context *context = unroller->context;
  Map *nodes = &unroller->places.items[place].nodes;
  if (map_get(nodes, predicate)) return map_get(nodes, predicate);
  const Predicate *info = unroller->system->predicates.items + predicate;
  TreeNode node = {.call = call_at_variables(context, info->parameters),
                   .guard = term_variable(context, NULL, SORT_BOOL, 0),
                   .place = place};
  PUSH(unroller->frontier, -node.guard);
  map_set(&unroller->numbers, node.guard, (int32_t)unroller->nodes.count);
  PUSH(unroller->nodes, node);
  return map_set(nodes, predicate, (int32_t)unroller->nodes.count - 1);
}

static int32_t child_place(Unroller *unroller, int32_t place, size_t position) {
  if (position == unroller->places.items[place].children.count) {
    PUSH(unroller->places.items[place].children, (int32_t)unroller->places.count);
    PUSH(unroller->places, {0});
  }
  return unroller->places.items[place].children.items[position];
}

static Term unfold_clause(Unroller *unroller, int32_t number, const Clause *clause) {
  Context *context = unroller->context;
  SCOPED Map renaming = {0};
  SCOPED Terms parts = {0};
  SCOPED Terms targets = {0};
  Clause copy = {0};
  EACH (call, clause->body) {
    int32_t place = child_place(unroller, unroller->nodes.items[number].place, call_index),
            child = node_at(unroller, place, call_number(context, call));
    PUSH(unroller->nodes.items[number].children, child);
    PUSH(parts, unroller->nodes.items[child].guard);
    PUSH(targets, unroller->nodes.items[child].call);
    call_match(context, call, LAST(targets), &renaming);
  }
  PUSH(unroller->nodes.items[number].children, 0);
  call_match(context, clause->head, unroller->nodes.items[number].call, &renaming);
  clause_unpack(context, rename_apart(context, clause_pack(context, clause), &renaming), &copy);
  PUSH(parts, copy.constraint);
  call_equate(context, copy.head, unroller->nodes.items[number].call, &parts);
  EACH (call, copy.body) call_equate(context, call, targets.items[call_index], &parts);
  free(copy.body.items);
  return term_and_all(context, &parts);
}

static void expand(Unroller *unroller, int32_t number) {
  Context *context = unroller->context;
  EACH (clause, call_predicate(unroller->system, unroller->nodes.items[number].call)->clauses) {
    Term choice = unfold_clause(unroller, number, unroller->system->clauses.items + clause);
    PUSH(unroller->nodes.items[number].choices, choice);
  }
  const TreeNode *node = unroller->nodes.items + number;
  engine_add(unroller->engine,
             term_or(context, -node->guard, term_or_all(context, &node->choices)));
}

static void expand_core(Unroller *unroller, const Terms *core) {
  SCOPED Map blamed = {0};
  size_t kept = 0;
  map_insert_all(&blamed, core);
  EACH (assumption, unroller->frontier)
    if (!map_get(&blamed, assumption)) unroller->frontier.items[kept++] = assumption;
  unroller->frontier.count = kept;
  EACH (assumption, *core) expand(unroller, map_get(&unroller->numbers, -assumption));
}

static bool read_node(Unroller *unroller, int32_t number, Derivation *derivation) {
  const TreeNode *node = unroller->nodes.items + number;
  size_t start = 0;
  EACH (choice, node->choices) {
    Integers children = integers_next_run(&node->children, &start);
    if (!model_holds(unroller->model, choice)) continue;
    Inference inference = {
        call_predicate(unroller->system, node->call)->clauses.items[choice_index],
        .fact = call_value(unroller->model, node->call)};
    bool derived = true;
    EACH (child, children) {
      derived = derived && read_node(unroller, child, derivation);
      PUSH(inference.premises, (int32_t)derivation->count - 1);
    }
    PUSH(*derivation, inference);
    return derived;
  }
  return false;
}

static Outcome advance(void *state, uint64_t until) {
  Unroller *unroller = state;
  while (!turn_is_over(unroller->context, until)) {
    SCOPED Terms core = {0};
    model_clear(unroller->model);
    Verdict verdict = engine_check(unroller->engine, &unroller->frontier, unroller->model, &core);
    if (out_of_budget(unroller->context)) break;
    derivation_clear(&unroller->system->derivation);
    if (verdict == VERDICT_SAT)
      return read_node(unroller, 1, &unroller->system->derivation) ? OUTCOME_UNSAT
                                                                   : OUTCOME_EXHAUSTED;
    if (!core.count) return OUTCOME_EXHAUSTED;
    expand_core(unroller, &core);
  }
  return OUTCOME_PAUSED;
}

static void *create(const Problem *problem, const void *settings, int variant) {
  HornSystem *system = problem->system;
  (void)settings, (void)variant;
  Unroller *unroller = NEW(Unroller);
  *unroller = (Unroller){.context = system->context,
                         .system = system,
                         .engine = engine_create(system->context, (EngineSettings){0}),
                         .model = model_create(system->context)};
  PUSH(unroller->nodes, {0});
  PUSH(unroller->places, {0});
  node_at(unroller, 0, GOAL);
  engine_add(unroller->engine, LAST(unroller->nodes).guard);
  return unroller;
}

static void destroy(void *state) {
  Unroller *unroller = state;
  engine_destroy(unroller->engine);
  model_destroy(unroller->model);
  EACH_PLACE (node, unroller->nodes) RELEASE(&node->choices, &node->children);
  EACH_PLACE (place, unroller->places) RELEASE(&place->children, &place->nodes);
  RELEASE(&unroller->nodes, &unroller->places, &unroller->numbers, &unroller->frontier);
  free(unroller);
}

const Method unroll_method = {create, advance, destroy, HORN_PACE};
