#include "theories/egraph/match.h"

/* The patterns still to match, each against the class of `target`, or anywhere if that is 0. */
typedef struct Task {
  Term pattern, partner;
  Node target;
  const struct Task *next;
} Task;

typedef struct {
  const Query *query;
  const Egraph *egraph;
  Node *binding;
} Matcher;

static ptrdiff_t position_of(const Terms *variables, Term term) {
  EACH (variable, *variables)
    if (variable == term) return (ptrdiff_t)variable_index;
  return -1;
}

Node egraph_find_instance(const Egraph *egraph, Term pattern, const Terms *variables,
                          const Node *binding) {
  Node node = map_get(&egraph->node_of, pattern);
  const TermInfo *info = term_info(egraph->context, pattern);
  if (position_of(variables, pattern) >= 0) return binding[position_of(variables, pattern)];
  if (node && !(info->flags & HAS_BOUND)) return node;
  if (pattern < 0) {
    Node negated = egraph_find_instance(egraph, -pattern, variables, binding);
    return negated ? egraph_lookup(egraph, pattern, &negated) : 0;
  }
  if (!info->children.count) return node;
  SCOPED Nodes children = {0};
  EACH (child, info->children) {
    PUSH(children, egraph_find_instance(egraph, child, variables, binding));
    if (!LAST(children)) return 0;
  }
  return egraph_lookup(egraph, pattern, children.items);
}

static Node known_instance(const Matcher *matcher, Term pattern) {
  return egraph_find_instance(matcher->egraph, pattern, matcher->query->variables,
                              matcher->binding);
}

static bool burn(const Matcher *matcher) {
  uint64_t *fuel = matcher->query->fuel;
  if (!*fuel || out_of_budget(matcher->egraph->context)) return false;
  --*fuel;
  return true;
}

static void solve(Matcher *matcher, const Task *task);

static void proceed(Matcher *matcher, const Task *task, Node node) {
  solve(matcher, task->partner ? &(Task){task->partner, 0, node, task->next} : task->next);
}

static void bind(Matcher *matcher, const Task *task, size_t position) {
  const Egraph *egraph = matcher->egraph;
  if (task->target) {
    assert(node_shape(egraph, task->target)->sort == term_sort(egraph->context, task->pattern));
    matcher->binding[position] = task->target;
    proceed(matcher, task, task->target);
  } else {
    EACH_NODE (node, egraph) {
      if (node_root(egraph, node) != node ||
          node_shape(egraph, node)->sort != term_sort(egraph->context, task->pattern) ||
          !burn(matcher))
        continue;
      matcher->binding[position] = node;
      proceed(matcher, task, node);
    }
  }
  matcher->binding[position] = 0;
}

static void find_candidates(const Matcher *matcher, const Task *task, Nodes *candidates) {
  if (task->target) {
    egraph_members(matcher->egraph, task->target, candidates);
    return;
  }
  EACH (child, term_info(matcher->egraph->context, task->pattern)->children) {
    Node anchor = known_instance(matcher, child);
    if (!anchor) continue;
    egraph_parents(matcher->egraph, anchor, candidates);
    return;
  }
  EACH_NODE (node, matcher->egraph) PUSH(*candidates, node);
}

static void descend(Matcher *matcher, const Task *task, Node node) {
  const TermInfo *shape = term_info(matcher->egraph->context, task->pattern);
  SCOPED Task *tasks = allocate(shape->children.count + 1, sizeof(Task));
  const Task *next = task->next;
  if (task->partner) {
    tasks[shape->children.count] = (Task){task->partner, 0, node, next};
    next = &tasks[shape->children.count];
  }
  for (size_t i = shape->children.count; i--; next = &tasks[i])
    tasks[i] = (Task){shape->children.items[i], 0, node_child(matcher->egraph, node, i), next};
  solve(matcher, next);
}

static bool has_argument_sorts(const Egraph *egraph, Node node, const TermInfo *shape) {
  EACH (child, shape->children)
    if (node_shape(egraph, node_child(egraph, node, child_index))->sort !=
        term_sort(egraph->context, child))
      return false;
  return true;
}

static void match_application(Matcher *matcher, const Task *task) {
  const Egraph *egraph = matcher->egraph;
  const TermInfo *shape = term_info(egraph->context, task->pattern);
  SCOPED Nodes candidates = {0};
  find_candidates(matcher, task, &candidates);
  EACH (node, candidates) {
    const NodeInfo *info = node_info(egraph, node);
    if (info->term < 0 || !info->arity || !term_same_operator(node_shape(egraph, node), shape))
      continue;
    /* Equations, reads and stores are one operator for all sorts of arguments. */
    if (!has_argument_sorts(egraph, node, shape)) continue;
    /* One of each set of congruent nodes is enough. */
    if (egraph_lookup(egraph, info->term, egraph->children.items + info->first_child) != node)
      continue;
    if (!burn(matcher)) return;
    descend(matcher, task, node);
  }
}

static void solve(Matcher *matcher, const Task *task) {
  if (!task) {
    matcher->query->found(matcher->query->state, matcher->binding);
    return;
  }
  Node known = known_instance(matcher, task->pattern);
  ptrdiff_t position = position_of(matcher->query->variables, task->pattern);
  if (known) {
    if (!task->target || nodes_equal(matcher->egraph, known, task->target))
      proceed(matcher, task, known);
  } else if (position >= 0) {
    bind(matcher, task, (size_t)position);
  } else if (task->pattern > 0 && term_has(matcher->egraph->context, task->pattern, HAS_BOUND)) {
    match_application(matcher, task);
  }
}

void egraph_match(const Query *query) {
  size_t count = query->goals->count + query->variables->count;
  SCOPED Task *tasks = allocate(count, sizeof(Task));
  SCOPED Node *binding = allocate(query->variables->count, sizeof(Node));
  EACH (goal, *query->goals)
    tasks[goal_index] = (Task){.pattern = goal.pattern, .partner = goal.partner};
  EACH (variable, *query->variables) tasks[query->goals->count + variable_index].pattern = variable;
  for (size_t i = 1; i < count; i++) tasks[i - 1].next = &tasks[i];
  solve(&(Matcher){query, query->egraph, binding}, count ? tasks : NULL);
}
