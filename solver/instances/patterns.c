#include "solver/instances/patterns.h"

#include "theories/egraph/match.h"

enum { MATCH_FUEL = 3000, THEORY_GENERATION = 2 };

static int32_t operator_key(const TermInfo *shape) {
  return 1 + (int32_t)shape->kind +
         OPERATOR_COUNT * (shape->symbol ? shape->symbol : (int32_t)shape->sort);
}

/* A term that only the theories have made is as old as its arguments. */
static int32_t generation_of(const Index *index, Term term) {
  const TermInfo *info = term_info(index->egraph->context, term);
  int32_t generation = map_get(index->generations, abs(term)) - 1;
  if (generation >= 0) return generation;
  EACH (child, info->children) {
    int32_t known = map_get(index->generations, abs(child));
    if (!known) known = THEORY_GENERATION + 1;
    if (known - 1 > generation) generation = known - 1;
  }
  return generation >= 0 ? generation : THEORY_GENERATION;
}

static bool is_older(const Index *index, Node node, Node rival) {
  if (!rival) return true;
  /* A private term cannot stand in an instance, so any other of its class goes first. */
  bool hidden = node_shape(index->egraph, node)->flags & HAS_PRIVATE;
  if (hidden != (bool)(node_shape(index->egraph, rival)->flags & HAS_PRIVATE)) return !hidden;
  int32_t order = index->ages.items[node] - index->ages.items[rival];
  return order < 0 ||
         (!order && abs(node_term(index->egraph, node)) < abs(node_term(index->egraph, rival)));
}

void index_build(Index *index, const Engine *engine) {
  const Egraph *egraph = index->egraph = engine_egraph(index->engine = engine);
  SCOPED Node *leaders = allocate(egraph->nodes.count, sizeof(Node));
  map_clear(&index->first);
  index->next.count = index->oldest.count = index->ages.count = 0;
  EACH (info, egraph->nodes) {
    PUSH(index->next, 0);
    PUSH(index->oldest, 0);
    PUSH(index->ages, info_index ? generation_of(index, info.term) : 0);
  }
  EACH_NODE (node, egraph) {
    const NodeInfo *info = node_info(egraph, node);
    if (is_older(index, node, index->oldest.items[info->root]))
      index->oldest.items[info->root] = node;
    Node twin = info->arity && info->term > 0
                    ? egraph_lookup(egraph, info->term, egraph->children.items + info->first_child)
                    : 0;
    if (twin && is_older(index, node, leaders[twin])) leaders[twin] = node;
  }
  for (size_t twin = egraph->nodes.count; twin--;) {
    if (!leaders[twin]) continue;
    int32_t key = operator_key(node_shape(egraph, leaders[twin]));
    index->next.items[leaders[twin]] =
        map_get(&index->first, key) ? map_get(&index->first, key) : NODE_INVALID;
    map_set(&index->first, key, leaders[twin]);
  }
  index->disequations.count = 0;
  EACH (literal, *engine_literals(engine))
    if (literal < 0 && term_kind(egraph->context, literal) == OP_EQUAL)
      PUSH(index->disequations, literal);
  budget_charge(&egraph->context->budget, egraph->nodes.count / 8);
}

void index_release(Index *index) {
  RELEASE(&index->first, &index->next, &index->oldest, &index->ages, &index->disequations);
}

/* The patterns still to match, each in the class of `target`, or anywhere if that is 0. */
typedef struct Task {
  Term pattern;
  Node target;
  const struct Task *next;
} Task;

typedef struct {
  const Index *index;
  const Egraph *egraph;
  Terms variables;
  Node *binding;
  Integers sums; /* pairs of a sum in the trigger and the node that stands in its place */
  size_t fuel;
  void (*found)(void *state, const Terms *arguments, int32_t generation);
  void *state;
} Search;

/* Gives the sum's one variable without a term the one that makes the sum equal `target`. */
static void solve_sum(Context *context, Term sum, Term target, Map *terms) {
  Terms variables = term_free_variables(context, sum);
  Term open = 0;
  EACH (variable, variables) {
    if (map_get(terms, variable)) continue;
    if (open) return;
    open = variable;
  }
  if (!open) return;
  SCOPED Map known = {0};
  LINEAR(row);
  EACH (variable, variables) map_set(&known, variable, map_get(terms, variable));
  row = linear_difference(context, term_substitute(context, sum, &known), target);
  Term solution = term_solve(context, &row, open);
  if (solution && !term_has(context, solution, HAS_BOUND)) map_set(terms, open, solution);
}

static void report(Search *search, int32_t generation) {
  Context *context = search->egraph->context;
  SCOPED Terms arguments = {0};
  SCOPED Map terms = {0};
  EACH (variable, search->variables) {
    Node node = search->binding[variable_index];
    PUSH(arguments, node ? node_term(search->egraph,
                                     search->index->oldest.items[node_root(search->egraph, node)])
                         : 0);
    if (search->sums.count) map_set(&terms, variable, LAST(arguments));
  }
  for (size_t i = 0; i < search->sums.count; i += 2)
    solve_sum(context, search->sums.items[i], node_term(search->egraph, search->sums.items[i + 1]),
              &terms);
  EACH (variable, search->variables)
    if (search->sums.count) arguments.items[variable_index] = map_get(&terms, variable);
  search->found(search->state, &arguments, generation + (search->sums.count > 0));
}

static void solve(Search *search, const Task *task, int32_t generation);

static void descend(Search *search, const Task *task, Node node, int32_t generation) {
  enum { FEW = 8 };
  const Egraph *egraph = search->egraph;
  const TermInfo *shape = term_info(egraph->context, task->pattern);
  if (!search->index->next.items[node] || !term_same_operator(node_shape(egraph, node), shape) ||
      !search->fuel || out_of_budget(egraph->context))
    return;
  Task few[FEW];
  SCOPED Task *many =
      shape->children.count > FEW ? allocate(shape->children.count, sizeof(Task)) : NULL;
  Task *tasks = many ? many : few;
  const Task *next = task->next;
  for (size_t i = shape->children.count; i--; next = &tasks[i]) {
    tasks[i] = (Task){shape->children.items[i], node_child(egraph, node, i), next};
    if (node_shape(egraph, tasks[i].target)->sort != term_sort(egraph->context, tasks[i].pattern))
      return;
  }
  search->fuel--;
  solve(search, next,
        search->index->ages.items[node] > generation ? search->index->ages.items[node]
                                                     : generation);
}

static void match_application(Search *search, const Task *task, int32_t generation) {
  const Egraph *egraph = search->egraph;
  const TermInfo *shape = term_info(egraph->context, task->pattern);
  if (task->target) {
    Node member = task->target;
    do descend(search, task, member, generation);
    while ((member = node_info(egraph, member)->next) != task->target);
    return;
  }
  EACH (child, shape->children) {
    Node anchor = term_kind(egraph->context, child) == OP_VARIABLE
                      ? egraph_find_instance(egraph, child, &search->variables, search->binding)
                      : 0;
    if (!anchor || !term_has(egraph->context, child, HAS_BOUND)) continue;
    SCOPED Nodes parents = {0};
    egraph_parents(egraph, anchor, &parents);
    EACH (parent, parents) descend(search, task, parent, generation);
    return;
  }
  for (Node node = map_get(&search->index->first, operator_key(shape)); node > 0;
       node = search->index->next.items[node])
    descend(search, task, node, generation);
}

static void match_disequations(Search *search, const Task *task, int32_t generation) {
  const Egraph *egraph = search->egraph;
  const Term *sides = term_info(egraph->context, task->pattern)->children.items;
  EACH (literal, search->index->disequations)
    for (size_t first = 0; first < 2; first++) {
      Node left = map_get(&egraph->node_of, term_child(egraph->context, literal, first)),
           right = map_get(&egraph->node_of, term_child(egraph->context, literal, 1 - first));
      if (!left || !right || node_shape(egraph, left)->sort != term_sort(egraph->context, sides[0]))
        continue;
      int32_t age = generation_of(search->index, literal);
      solve(search, &(Task){sides[0], left, &(Task){sides[1], right, task->next}},
            age > generation ? age : generation);
    }
}

/* A ground number that is no node may still have the target's value. */
static bool ground_fits(const Search *search, const Task *task) {
  Node node = egraph_find_instance(search->egraph, task->pattern, &(Terms){0}, NULL);
  if (node && nodes_equal(search->egraph, node, task->target)) return true;
  if (!sort_is_number(term_sort(search->egraph->context, task->pattern))) return false;
  Term value = engine_number(search->index->engine, task->pattern);
  return value &&
         value == engine_number(search->index->engine, node_term(search->egraph, task->target));
}

static void bind(Search *search, const Task *task, int32_t generation) {
  size_t position = 0;
  while (position < search->variables.count && search->variables.items[position] != task->pattern)
    position++;
  if (position == search->variables.count) return;
  Node before = search->binding[position];
  if (before && !nodes_equal(search->egraph, before, task->target)) return;
  search->binding[position] = task->target;
  solve(search, task->next, generation);
  search->binding[position] = before;
}

static void solve(Search *search, const Task *task, int32_t generation) {
  const Context *context = search->egraph->context;
  if (!task) {
    report(search, generation);
  } else if (!term_has(context, task->pattern, HAS_BOUND)) {
    if (!task->target || ground_fits(search, task)) solve(search, task->next, generation);
  } else if (task->pattern > 0 && term_is_application(context, task->pattern)) {
    match_application(search, task, generation);
  } else if (!task->target && term_kind(context, task->pattern) == OP_EQUAL) {
    match_disequations(search, task, generation);
  } else if (task->pattern > 0 && task->target &&
             term_kind(context, task->pattern) == OP_VARIABLE) {
    bind(search, task, generation);
  } else if (task->target && sort_is_number(term_sort(context, task->pattern))) {
    PUSH(search->sums, task->pattern);
    PUSH(search->sums, task->target);
    solve(search, task->next, generation);
    search->sums.count -= 2;
  }
}

void index_match(const Index *index, Term quantifier, Term trigger,
                 void (*found)(void *state, const Terms *arguments, int32_t generation),
                 void *state) {
  Context *context = index->egraph->context;
  const TermInfo *patterns = term_info(context, trigger), *binder = term_info(context, quantifier);
  EACH (pattern, patterns->children)
    if (term_has(context, pattern, HAS_BOUND) && term_kind(context, pattern) != OP_EQUAL &&
        !map_get(&index->first, operator_key(term_info(context, pattern))))
      return;
  SCOPED Task *tasks = allocate(patterns->children.count + 1, sizeof(Task));
  SCOPED Node *binding = allocate(binder->children.count, sizeof(Node));
  Search search = {
      index,   index->egraph, {(Term *)binder->children.items, binder->children.count - 1, 0},
      binding, {0},           MATCH_FUEL + 2 * index->egraph->nodes.count,
      found,   state};
  EACH (pattern, patterns->children)
    tasks[pattern_index] =
        (Task){abs(pattern), 0,
               pattern_index + 1 < patterns->children.count ? tasks + pattern_index + 1 : NULL};
  solve(&search, tasks, 0);
  free(search.sums.items);
}
