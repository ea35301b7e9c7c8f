#include "mbp/rules/projection.h"

#include "core/implicant.h"

static void cover_nodes(Projection *projection);

void projection_initialize(Projection *projection, Model *model, Terms *cube) {
  *projection = (Projection){.context = model->context,
                             .model = model,
                             .egraph = egraph_create(model->context, true),
                             .cube = cube};
  PUSH(projection->items, {0});
  PUSH(projection->links, {0});
  cover_nodes(projection);
}

void projection_release(Projection *projection) {
  egraph_destroy(projection->egraph);
  EACH (table, projection->tables) {
    RELEASE(&table->indices, &table->elements, &table->places);
    free(table);
  }
  RELEASE(&projection->own, &projection->mentions, &projection->items, &projection->links,
          &projection->literals, &projection->newly_ground, &projection->offers,
          &projection->quantified, &projection->tables, &projection->local_names);
}

static Node leader_of(Projection *projection, Node node) {
  Item *items = projection->items.items;
  while (items[node].leader != node) node = items[node].leader = items[items[node].leader].leader;
  return node;
}

Item *class_of(Projection *projection, Node node) {
  return item_of(projection, leader_of(projection, node));
}

bool holds_variable(Projection *projection, Term term) {
  const TermInfo *info = term_info(projection->context, term);
  if (info->kind == OP_VARIABLE || info->kind == OP_EXISTS || !(info->flags & HAS_BOUND))
    return term_mentions(projection->context, term, &projection->own);
  if (map_get(&projection->mentions, abs(term)))
    return map_get(&projection->mentions, abs(term)) > 0;
  bool holds = false;
  EACH (child, info->children) holds = holds || holds_variable(projection, child);
  map_set(&projection->mentions, abs(term), holds ? 1 : -1);
  return holds;
}

Node resolve(Projection *projection, Node node) {
  Node substitute = item_of(projection, node)->substitute;
  return substitute ? item_of(projection, node)->substitute = resolve(projection, substitute)
                    : node;
}

bool is_variable(const Projection *projection, Node node) {
  return map_get(&projection->own, term_at(projection, node));
}

bool is_built_by(const Projection *projection, Node node, Operator kind) {
  return node_is(projection->egraph, node, kind) && node_info(projection->egraph, node)->arity;
}

static void wake_watchers(Projection *projection, Node node) {
  for (int32_t at = item_of(projection, node)->watchers; at; at = projection->links.items[at].next)
    PUSH(projection->offers, projection->links.items[at].node);
  item_of(projection, node)->watchers = 0;
}

void wait_for(Projection *projection, Node node, Node awaited) {
  PUSH(projection->links, {node, 0, item_of(projection, awaited)->watchers});
  item_of(projection, awaited)->watchers = (int32_t)projection->links.count - 1;
}

/* Each member of a class that has just become ground is one child less to wait for. */
static void announce_ground(Projection *projection, Node first) {
  const Egraph *egraph = projection->egraph;
  for (Node member = first; member; member = item_of(projection, member)->next_member) {
    PUSH(projection->offers, member);
    wake_watchers(projection, member);
    for (int32_t at = node_info(egraph, member)->parents; at; at = egraph->links.items[at].next) {
      Node parent = egraph->links.items[at].node;
      uint32_t waiting = --item_of(projection, parent)->waiting;
      if (!waiting) PUSH(projection->newly_ground, parent);
      else if (waiting == 1) PUSH(projection->offers, parent);
    }
  }
}

static void cover_nodes(Projection *projection) {
  const Egraph *egraph = projection->egraph;
  for (Node node = (Node)projection->items.count; (size_t)node < egraph->nodes.count; node++) {
    Item item = {.leader = node, .last_member = node};
    uint32_t arity = node_info(egraph, node)->arity;
    for (size_t i = 0; i < arity; i++)
      item.waiting += !ground_term(projection, node_child(egraph, node, i));
    if (!arity && !is_variable(projection, node)) item.ground = node_term(egraph, node);
    if (arity && !item.waiting) PUSH(projection->newly_ground, node);
    PUSH(projection->items, item);
  }
}

static bool is_simpler(const Context *context, Term first, Term second) {
  const TermInfo *left = term_info(context, first), *right = term_info(context, second);
  return (left->flags & IS_VALUE) != (right->flags & IS_VALUE) ? left->flags & IS_VALUE
                                                               : left->depth < right->depth;
}

static void follow_merge(Projection *projection, Node first, Node second) {
  Node kept = leader_of(projection, first), joined = leader_of(projection, second);
  if (!item_of(projection, kept)->ground) SWAP(kept, joined);
  Item *leader = item_of(projection, kept), *other = item_of(projection, joined);
  if (kept == joined) return;
  other->leader = kept;
  if (!leader->shape) leader->shape = other->shape;
  if (other->ground && is_simpler(projection->context, other->ground, leader->ground))
    leader->ground = other->ground;
  if (leader->ground && !other->ground) announce_ground(projection, joined);
  item_of(projection, leader->last_member)->next_member = joined;
  leader->last_member = other->last_member;
}

static void make_ground(Projection *projection, Node node) {
  if (ground_term(projection, node)) return;
  SCOPED Terms children = {0};
  for (size_t i = 0; i < node_info(projection->egraph, node)->arity; i++)
    PUSH(children, ground_term(projection, child_at(projection, node, i)));
  Term term = term_at(projection, node);
  assert(term > 0 || children.items);
  class_of(projection, node)->ground =
      term < 0 ? -children.items[0] : term_rebuild(projection->context, term, children.items);
  announce_ground(projection, leader_of(projection, node));
}

bool projection_propagate(Projection *projection) {
  const Egraph *egraph = projection->egraph;
  bool busy = projection->followed < egraph->trail.count || projection->newly_ground.count;
  for (; projection->followed < egraph->trail.count; projection->followed++) {
    Change change = egraph->trail.items[projection->followed];
    if (change.kind == CHANGE_MERGE) follow_merge(projection, change.first, change.second);
  }
  EACH (node, projection->newly_ground) make_ground(projection, node);
  projection->newly_ground.count = 0;
  return busy;
}

/* What holds no variable is a leaf: no rule looks into it. */
static Node add_node(Projection *projection, Term term) {
  Node node = map_get(&projection->egraph->node_of, term);
  if (node) return node;
  if (!holds_variable(projection, term)) return egraph_add_leaf(projection->egraph, term);
  if (term < 0) add_node(projection, -term);
  else
    EACH (child, term_info(projection->context, term)->children) add_node(projection, child);
  return egraph_add(projection->egraph, term);
}

/* Children first. What lies under an `ite` or a connective waits for the model's choice. */
static void make_live(Projection *projection, Node node) {
  const Egraph *egraph = projection->egraph;
  if (item_of(projection, node)->live) return;
  item_of(projection, node)->live = true;
  bool lazy = node_is(egraph, node, OP_ITE) || node_is(egraph, node, OP_AND);
  for (size_t i = 0; !lazy && i < node_info(egraph, node)->arity; i++)
    make_live(projection, node_child(egraph, node, i));
  PUSH(projection->offers, node);
}

Node add_term(Projection *projection, Term term) {
  Node node = add_node(projection, term);
  cover_nodes(projection);
  make_live(projection, node);
  return node;
}

/* Everything added is true in the model, so there is never a conflict. */
static void merge(Projection *projection, Node first, Node second) {
  bool consistent = egraph_merge(projection->egraph, first, second, (Reason){0});
  assert(consistent);
  (void)consistent;
}

static void add_literal(Projection *projection, Term literal) {
  Context *context = projection->context;
  if (!holds_variable(projection, literal)) {
    if (literal != TERM_TRUE) PUSH(*projection->cube, literal);
    return;
  }
  Node node = add_term(projection, abs(literal));
  if (item_of(projection, node)->sign) return;
  item_of(projection, node)->sign = literal > 0 ? 1 : -1;
  PUSH(projection->literals, node);
  PUSH(projection->offers, node);
  merge(projection, node, literal > 0 ? NODE_TRUE : NODE_FALSE);
  if (term_kind(context, literal) != OP_EQUAL) return;
  Node left = child_at(projection, node, 0), right = child_at(projection, node, 1);
  if (literal > 0) merge(projection, left, right);
  else egraph_forbid(projection->egraph, left, right, literal);
  if (literal > 0 || !term_is_equivalence(context, literal)) return;
  merge(projection, left, add_term(projection, -term_at(projection, right)));
  merge(projection, right, add_term(projection, -term_at(projection, left)));
}

void add_formula(Projection *projection, Term formula) {
  Context *context = projection->context;
  assert(term_has(context, formula, HAS_QUANTIFIER) || model_holds(projection->model, formula));
  if (term_has(context, formula, HAS_QUANTIFIER) && holds_variable(projection, formula)) {
    PUSH(projection->quantified, formula);
  } else if (term_kind(context, formula) != OP_AND || term_has(context, formula, HAS_QUANTIFIER)) {
    add_literal(projection, formula);
  } else {
    SCOPED Terms literals = {0};
    implicant(projection->model, formula, &projection->own, &literals);
    EACH (literal, literals) add_literal(projection, literal);
  }
}

void add_equation(Projection *projection, Term left, Term right) {
  add_formula(projection, term_equal(projection->context, left, right));
}

bool decide_by_model(Projection *projection, Term formula) {
  bool truth = model_holds(projection->model, formula);
  add_formula(projection, term_signed(formula, truth));
  return truth;
}

Term fresh_variable(Projection *projection, Term value) {
  Term variable =
      term_variable(projection->context, NULL, term_sort(projection->context, value), HAS_BOUND);
  map_insert(&projection->own, variable);
  model_extend(projection->model, variable, value);
  return variable;
}

Term name_for_witness(Projection *projection, Node node) {
  Term name = ground_term(projection, node);
  if (!name && sort_is_number(node_shape(projection->egraph, node)->sort) &&
      is_variable(projection, node))
    return term_at(projection, node);
  if (!name) name = fresh_variable(projection, value_at(projection, node));
  add_equation(projection, name, term_at(projection, node));
  return name;
}

void discharge(Projection *projection, Node node, Term substitute) {
  Node other = add_term(projection, substitute);
  assert(resolve(projection, other) != node);
  item_of(projection, node)->substitute = other;
  merge(projection, node, other);
  wake_watchers(projection, node);
}

void discharge_literal(Projection *projection, Node literal) {
  item_of(projection, literal)->substitute =
      item_of(projection, literal)->sign > 0 ? NODE_TRUE : NODE_FALSE;
}
