#include "mbp/qel/qel.h"

#include "mbp/qel/saturate.h"

typedef struct {
  Context *context;
  Egraph *egraph;
  const Map *own;
  Node original_end;     /* nodes from here on were added by saturation, and yield no literal */
  Node solved_start;     /* those before this may only stand for a ground class */
  Node *representatives; /* by root */
  uint32_t *waiting;     /* by node: children whose class has no representative yet */
  bool *ground;          /* by root */
  Term *extracted;       /* by root */
  Nodes queue;
} Extraction;

static bool is_variable(const Extraction *extraction, Node node) {
  return node_term(extraction->egraph, node) > 0 &&
         map_get(extraction->own, node_term(extraction->egraph, node));
}

static bool may_define(const Extraction *extraction, Node node) {
  return node < extraction->original_end || node >= extraction->solved_start;
}

/* Algorithm 2's `process`: representatives are chosen bottom-up, so they form no cycle. */
static void process(Extraction *extraction, bool ground) {
  Egraph *egraph = extraction->egraph;
  SCOPED Nodes parents = {0};
  EACH (node, extraction->queue) {
    Node root = node_root(egraph, node);
    if (extraction->representatives[root] || (!ground && !may_define(extraction, node))) continue;
    extraction->representatives[root] = node;
    extraction->ground[root] = ground;
    parents.count = 0;
    egraph_parents(egraph, root, &parents);
    EACH (parent, parents)
      if (!--extraction->waiting[parent]) PUSH(extraction->queue, parent);
  }
  extraction->queue.count = 0;
}

static void seed(Extraction *extraction, Node node) {
  PUSH(extraction->queue, node);
  process(extraction, false);
}

/* Returns, in `forced`, the variables that had to represent a class with other terms in it. */
static void find_definitions(Extraction *extraction, Nodes *forced) {
  Egraph *egraph = extraction->egraph;
  SCOPED Map defined = {0};
  EACH_NODE (node, egraph) {
    extraction->waiting[node] = node_info(egraph, node)->arity;
    if (node_info(egraph, node)->arity && may_define(extraction, node))
      map_insert(&defined, node_root(egraph, node));
  }
  for (int values = 1; values >= 0; values--)
    EACH_NODE (node, egraph)
      if (!node_info(egraph, node)->arity && !is_variable(extraction, node) &&
          !(node_shape(egraph, node)->flags & IS_VALUE) == !values)
        PUSH(extraction->queue, node);
  process(extraction, true);
  /* Variables with nothing else to stand for them go first: that spares most cycle checks. */
  EACH_NODE (node, egraph)
    if (is_variable(extraction, node) && !map_get(&defined, node_root(egraph, node)))
      seed(extraction, node);
  EACH_NODE (node, egraph) {
    if (!is_variable(extraction, node) || extraction->representatives[node_root(egraph, node)])
      continue;
    PUSH(*forced, node);
    seed(extraction, node);
  }
}

static bool leads_to(const Extraction *extraction, Node node, Node target, Map *seen) {
  Egraph *egraph = extraction->egraph;
  for (size_t i = 0; i < node_info(egraph, node)->arity; i++) {
    Node root = node_root(egraph, node_child(egraph, node, i));
    if (root == target || !extraction->representatives[root]) return true;
    if (!extraction->ground[root] && map_insert(seen, root) &&
        leads_to(extraction, extraction->representatives[root], target, seen))
      return true;
  }
  return false;
}

/* Algorithm 3's `refine_defs`: a variable gives way to any term that does not lead back to it. */
static void refine_definitions(Extraction *extraction, const Nodes *forced) {
  EACH (variable, *forced) {
    Node root = node_root(extraction->egraph, variable);
    SCOPED Nodes members = {0};
    egraph_members(extraction->egraph, root, &members);
    EACH (member, members) {
      SCOPED Map seen = {0};
      if (out_of_budget(extraction->context)) return;
      if (is_variable(extraction, member) || !may_define(extraction, member) ||
          leads_to(extraction, member, root, &seen))
        continue;
      extraction->representatives[root] = member;
      break;
    }
  }
}

static Term class_term(Extraction *extraction, Node node);

static Term node_to_term(Extraction *extraction, Node node) {
  Egraph *egraph = extraction->egraph;
  SCOPED Terms children = {0};
  for (size_t i = 0; i < node_info(egraph, node)->arity; i++)
    PUSH(children, class_term(extraction, node_child(egraph, node, i)));
  if (!children.count) return node_term(egraph, node);
  return node_term(egraph, node) < 0
             ? -children.items[0]
             : term_rebuild(extraction->context, node_term(egraph, node), children.items);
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

/* `find_core` and `to_formula`. The core leaves out the variables that have a definition, and all
 * but one of congruent nodes; those extract to the same term, so dropping repeats finds it. */
static void to_formula(Extraction *extraction, const Terms *input, Terms *output,
                       Map *definitions) {
  Context *context = extraction->context;
  Egraph *egraph = extraction->egraph;
  SCOPED Map emitted = {0};
  for (Node node = 1; node < extraction->original_end; node++) {
    if (!is_variable(extraction, node))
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

static void extract(Extraction *extraction, const Terms *input, Terms *output, Map *definitions) {
  size_t count = extraction->egraph->nodes.count;
  extraction->representatives = allocate(count, sizeof(Node));
  extraction->waiting = allocate(count, sizeof(uint32_t));
  extraction->ground = allocate(count, sizeof(bool));
  extraction->extracted = allocate(count, sizeof(Term));
  SCOPED Nodes forced = {0};
  find_definitions(extraction, &forced);
  refine_definitions(extraction, &forced);
  to_formula(extraction, input, output, definitions);
  free(extraction->representatives);
  free(extraction->waiting);
  free(extraction->ground);
  free(extraction->extracted);
  free(extraction->queue.items);
}

static bool load(Egraph *egraph, const Terms *literals) {
  Context *context = egraph->context;
  EACH (literal, *literals) {
    if (!egraph_assert(egraph, literal)) return false;
    if (literal > 0 || !term_is_equivalence(context, literal)) continue;
    for (size_t side = 0; side < 2; side++) {
      Node node = egraph_add(egraph, term_child(context, literal, side));
      if (!egraph_merge(egraph, node, egraph_add(egraph, -term_child(context, literal, 1 - side)),
                        (Reason){0}))
        return false;
    }
  }
  return true;
}

static bool reduce(Egraph *egraph, const QelSettings *settings, const Terms *input, Terms *output,
                   Map *definitions) {
  Extraction extraction = {.context = egraph->context, .egraph = egraph, .own = settings->own};
  if (!load(egraph, input)) return false;
  extraction.original_end = (Node)egraph->nodes.count;
  if (!saturate_theories(egraph, settings)) return false;
  extraction.solved_start = (Node)egraph->nodes.count;
  if (!solve_linear_classes(egraph, settings->own)) return false;
  extract(&extraction, input, output, definitions);
  return !integers_contain(output, TERM_FALSE);
}

void qel(Context *context, const QelSettings *settings, Terms *literals, Map *definitions) {
  SCOPED Terms input = {0};
  SCOPED Terms passengers = {0}; /* the egraph does not look into these; they get the definitions */
  SCOPED Map own_definitions = {0};
  if (!definitions) definitions = &own_definitions;
  EACH (literal, *literals) {
    if (term_has(context, literal, HAS_QUANTIFIER)) PUSH(passengers, literal);
    else PUSH(input, literal);
  }
  literals->count = 0;
  Egraph *egraph = egraph_create(context, true);
  if (reduce(egraph, settings, &input, literals, definitions)) {
    EACH (passenger, passengers) PUSH(*literals, term_substitute(context, passenger, definitions));
  } else {
    literals->count = 0;
    PUSH(*literals, TERM_FALSE);
  }
  egraph_destroy(egraph);
}

Term qel_reduce(Context *context, QelSettings settings, Term quantifier) {
  SCOPED Terms variables = {0};
  Term body = term_open_run(context, quantifier, &variables);
  /* Simplifying the extracted terms can bring new equations to light. */
  for (size_t before = SIZE_MAX; variables.count < before && variables.count;) {
    SCOPED Map own = {0};
    SCOPED Terms literals = {0};
    map_insert_all(&own, &variables);
    settings.own = &own;
    term_conjuncts(context, body, &literals);
    qel(context, &settings, &literals, NULL);
    body = term_and_all(context, &literals);
    before = variables.count;
    size_t kept = 0;
    EACH (variable, variables)
      if (term_mentions_variable(context, body, variable)) variables.items[kept++] = variable;
    variables.count = kept;
  }
  return term_exists(context, &variables, body);
}
