#include "theories/egraph/egraph.h"

Egraph *egraph_create(Context *context, bool deep) {
  Egraph *egraph = NEW(Egraph);
  egraph->context = context;
  egraph->deep = deep;
  egraph_clear(egraph);
  return egraph;
}

void egraph_destroy(Egraph *egraph) {
  RELEASE(&egraph->nodes, &egraph->children, &egraph->links, &egraph->signatures, &egraph->buckets,
          &egraph->node_of, &egraph->pending, &egraph->trail);
  free(egraph);
}

static int32_t *bucket_of(const Egraph *egraph, uint32_t hash) {
  return &egraph->buckets.items[hash & (egraph->buckets.count - 1)];
}

static void rehash(Egraph *egraph, size_t bucket_count) {
  RESERVE(egraph->buckets, bucket_count);
  egraph->buckets.count = bucket_count;
  memset(egraph->buckets.items, 0, bucket_count * sizeof(int32_t));
  for (size_t i = 1; i < egraph->signatures.count; i++) {
    int32_t *bucket = bucket_of(egraph, egraph->signatures.items[i].hash);
    egraph->signatures.items[i].next = *bucket;
    *bucket = (int32_t)i;
  }
}

void egraph_clear(Egraph *egraph) {
  egraph->nodes.count = egraph->children.count = egraph->links.count = 0;
  egraph->signatures.count = egraph->trail.count = egraph->pending.count = 0;
  egraph->clock = 0;
  PUSH(egraph->nodes, {0});
  PUSH(egraph->links, {0});
  PUSH(egraph->signatures, {0});
  map_clear(&egraph->node_of);
  rehash(egraph, egraph->buckets.count ? egraph->buckets.count : 64);
  egraph_add(egraph, TERM_TRUE);
  egraph_add(egraph, TERM_FALSE);
}

static uint32_t label_of(const Egraph *egraph, Term like) {
  if (like < 0) return 0;
  const TermInfo *info = term_info(egraph->context, like);
  uint32_t hash = hash_mix(info->kind, (uint32_t)info->symbol);
  const fmpz *constant = info->numbers ? info->numbers + info->children.count : NULL;
  return constant && integer_is_small(*constant) ? hash_mix(hash, (uint64_t)*constant) : hash;
}

static bool is_symmetric(const Egraph *egraph, const NodeInfo *info) {
  return info->kind == OP_EQUAL && egraph->observe;
}

static uint32_t hash_signature(const Egraph *egraph, const NodeInfo *like, const Node *children) {
  uint32_t hash = like->label;
  bool swapped =
      is_symmetric(egraph, like) && node_root(egraph, children[0]) > node_root(egraph, children[1]);
  for (size_t i = 0; i < like->arity; i++)
    hash = hash_mix(hash, (uint32_t)node_root(egraph, children[i ^ swapped]));
  return hash;
}

static bool has_arguments(const Egraph *egraph, Node node, const Node *children, bool crossed) {
  for (size_t i = 0; i < node_info(egraph, node)->arity; i++)
    if (!nodes_equal(egraph, node_child(egraph, node, i), children[i ^ crossed])) return false;
  return true;
}

static bool has_signature(const Egraph *egraph, Node node, const NodeInfo *like,
                          const Node *children) {
  const NodeInfo *info = node_info(egraph, node);
  if (info->kind != like->kind || info->arity != like->arity) return false;
  if (!has_arguments(egraph, node, children, false))
    return is_symmetric(egraph, info) && has_arguments(egraph, node, children, true);
  return like->term < 0 || info->kind == OP_EQUAL ||
         term_same_operator(node_shape(egraph, node), term_info(egraph->context, like->term));
}

/* Entries go stale when a child's root changes, and undo makes them good again. So they stay, and
 * a match is judged by today's roots. */
static Node find_signature(const Egraph *egraph, uint32_t hash, const NodeInfo *like,
                           const Node *children) {
  for (int32_t at = *bucket_of(egraph, hash); at; at = egraph->signatures.items[at].next) {
    const Signature *entry = &egraph->signatures.items[at];
    if (entry->hash == hash && has_signature(egraph, entry->node, like, children))
      return entry->node;
  }
  return 0;
}

static NodeInfo describe(const Egraph *egraph, Term term, size_t arity) {
  return (NodeInfo){.term = term,
                    .arity = (uint32_t)arity,
                    .label = label_of(egraph, term),
                    .kind = term < 0 ? OPERATOR_COUNT : term_kind(egraph->context, term)};
}

Node egraph_lookup(const Egraph *egraph, Term like, const Node *children) {
  NodeInfo info = describe(egraph, like, like < 0 ? 1 : term_children(egraph->context, like).count);
  return find_signature(egraph, hash_signature(egraph, &info, children), &info, children);
}

/* A node that has a twin stays congruent to it until that is undone, so it need not be looked at
 * again. */
static void register_signature(Egraph *egraph, Node node) {
  NodeInfo *info = node_info(egraph, node);
  const Node *children = egraph->children.items + info->first_child;
  uint32_t hash = hash_signature(egraph, info, children);
  Node twin = find_signature(egraph, hash, info, children);
  if (twin == node) return;
  if (twin) {
    bool crossed = is_symmetric(egraph, info) && !has_arguments(egraph, twin, children, false);
    if (!nodes_equal(egraph, node, twin))
      PUSH(egraph->pending, {node, twin, {.congruence = true, .crossed = crossed}});
    info->twin = twin;
    PUSH(egraph->trail, {.kind = CHANGE_SHADOW, .first = node});
    return;
  }
  if (egraph->signatures.count >= egraph->buckets.count) rehash(egraph, 4 * egraph->buckets.count);
  PUSH(egraph->signatures, {hash, node, *bucket_of(egraph, hash)});
  *bucket_of(egraph, hash) = (int32_t)egraph->signatures.count - 1;
  PUSH(egraph->trail, {.kind = CHANGE_SIGNATURE});
}

static void add_link(Egraph *egraph, Node owner, int32_t *list, Node node, Term literal) {
  PUSH(egraph->links, {node, literal, *list});
  *list = (int32_t)egraph->links.count - 1;
  node_info(egraph, node_root(egraph, owner))->weight++;
}

static void remove_link(Egraph *egraph, Node owner, int32_t *list) {
  *list = POP(egraph->links).next;
  node_info(egraph, node_root(egraph, owner))->weight--;
}

/* Makes `node` the root of its proof tree, and hangs that under `parent`. */
static void add_proof_edge(Egraph *egraph, Node node, Node parent, Reason reason) {
  while (node) {
    NodeInfo *info = node_info(egraph, node);
    SWAP(info->proof, parent);
    SWAP(info->reason, reason);
    SWAP(node, parent);
  }
}

static void set_roots(Egraph *egraph, Node ring, Node root) {
  Node member = ring;
  do {
    node_info(egraph, member)->root = root;
    member = node_info(egraph, member)->next;
  } while (member != ring);
}

static bool refuse(Egraph *egraph, Node first, Node second, Term literal) {
  egraph->conflict = (Equation){first, second, {.literal = literal}};
  return false;
}

bool egraph_tags_differ(const Egraph *egraph, Node first, Node second) {
  return first && second && first != second &&
         (!node_is(egraph, first, OP_CONSTRUCT) ||
          node_shape(egraph, first)->symbol != node_shape(egraph, second)->symbol);
}

static bool unify_tags(Egraph *egraph, Node first, Node second) {
  if (!first || !second) return true;
  if (egraph_tags_differ(egraph, first, second)) return refuse(egraph, first, second, 0);
  for (size_t i = 0; i < node_info(egraph, first)->arity; i++)
    PUSH(egraph->pending, {node_child(egraph, first, i),
                           node_child(egraph, second, i),
                           {.first = first, .second = second}});
  return true;
}

/* The members of a ring have just got a new root: look at their disequalities and parents. */
static bool revisit_members(Egraph *egraph, Node ring) {
  Node member = ring;
  do {
    for (int32_t at = node_info(egraph, member)->forbidden; at; at = egraph->links.items[at].next) {
      Link link = egraph->links.items[at];
      if (nodes_equal(egraph, member, link.node))
        return refuse(egraph, member, link.node, link.literal);
    }
    for (int32_t at = node_info(egraph, member)->parents; at; at = egraph->links.items[at].next) {
      Node parent = egraph->links.items[at].node;
      if (!node_info(egraph, parent)->twin) register_signature(egraph, parent);
    }
    member = node_info(egraph, member)->next;
  } while (member != ring);
  return true;
}

static void report_ring(Egraph *egraph, Node ring, bool members_too) {
  Node member = ring;
  do {
    if (members_too) egraph->observe(egraph->observer, member);
    for (int32_t at = node_info(egraph, member)->parents; at; at = egraph->links.items[at].next)
      if (!node_info(egraph, egraph->links.items[at].node)->twin)
        egraph->observe(egraph->observer, egraph->links.items[at].node);
    member = node_info(egraph, member)->next;
  } while (member != ring);
}

static bool unite(Egraph *egraph, Equation equation) {
  if (nodes_equal(egraph, equation.first, equation.second)) return true;
  if (node_info(egraph, node_root(egraph, equation.first))->weight >
      node_info(egraph, node_root(egraph, equation.second))->weight)
    SWAP(equation.first, equation.second);
  Node absorbed = node_root(egraph, equation.first), root = node_root(egraph, equation.second);
  NodeInfo *light = node_info(egraph, absorbed), *heavy = node_info(egraph, root);
  add_proof_edge(egraph, equation.first, equation.second, equation.reason);
  PUSH(egraph->trail, {CHANGE_MERGE, equation.first, equation.second, absorbed, root, heavy->tag});
  set_roots(egraph, absorbed, root);
  bool consistent = unify_tags(egraph, light->tag, heavy->tag) && revisit_members(egraph, absorbed);
  bool heavy_gains = !heavy->tag && light->tag;
  if (heavy_gains) heavy->tag = light->tag;
  if (consistent && egraph->observe) report_ring(egraph, absorbed, heavy->tag && !light->tag);
  if (consistent && egraph->observe && heavy_gains) report_ring(egraph, root, true);
  SWAP(light->next, heavy->next);
  heavy->weight += light->weight;
  return consistent;
}

static bool propagate(Egraph *egraph) {
  bool consistent = true;
  for (size_t i = 0; consistent && i < egraph->pending.count; i++)
    consistent = unite(egraph, egraph->pending.items[i]);
  egraph->pending.count = 0;
  return consistent;
}

static void add_children(Egraph *egraph, Term term, Nodes *children) {
  const TermInfo *info = term_info(egraph->context, term);
  if (term < 0) {
    if (egraph->deep && term != TERM_FALSE) PUSH(*children, egraph_add(egraph, -term));
  } else if (egraph->deep ? info->kind != OP_EXISTS : info->kind >= OP_APPLY) {
    EACH (child, info->children) PUSH(*children, egraph_add(egraph, child));
  }
}

static Node add_node(Egraph *egraph, Term term, Nodes children) {
  Node node = map_set(&egraph->node_of, term, (Node)egraph->nodes.count);
  const TermInfo *info = term_info(egraph->context, term);
  bool tag = ((info->flags & IS_VALUE) || info->kind == OP_CONSTRUCT) &&
             children.count == info->children.count;
  NodeInfo added = describe(egraph, term, children.count);
  added.root = added.next = node;
  added.tag = tag ? node : 0;
  added.weight = 1;
  added.first_child = (uint32_t)egraph->children.count;
  PUSH(egraph->nodes, added);
  EACH (child, children) {
    PUSH(egraph->children, child);
    add_link(egraph, child, &node_info(egraph, child)->parents, node, 0);
  }
  PUSH(egraph->trail, {.kind = CHANGE_NODE});
  if (children.count) register_signature(egraph, node);
  if (children.count && egraph->observe && !node_info(egraph, node)->twin)
    egraph->observe(egraph->observer, node);
  propagate(egraph);
  return node;
}

Node egraph_add(Egraph *egraph, Term term) {
  Node node = map_get(&egraph->node_of, term);
  if (node) return node;
  SCOPED Nodes children = {0};
  add_children(egraph, term, &children);
  return add_node(egraph, term, children);
}

Node egraph_add_equation(Egraph *egraph, Term equation) {
  Node known = map_get(&egraph->node_of, equation), sides[2];
  for (size_t i = 0; i < 2; i++)
    sides[i] = egraph_add(egraph, term_child(egraph->context, equation, i));
  return known ? known : add_node(egraph, equation, (Nodes){sides, 2, 0});
}

Node egraph_add_leaf(Egraph *egraph, Term term) {
  Node node = map_get(&egraph->node_of, term);
  return node ? node : add_node(egraph, term, (Nodes){0});
}

bool egraph_merge(Egraph *egraph, Node first, Node second, Reason reason) {
  PUSH(egraph->pending, {first, second, reason});
  return propagate(egraph);
}

bool egraph_forbid(Egraph *egraph, Node first, Node second, Term literal) {
  if (nodes_equal(egraph, first, second)) return refuse(egraph, first, second, literal);
  add_link(egraph, first, &node_info(egraph, first)->forbidden, second, literal);
  add_link(egraph, second, &node_info(egraph, second)->forbidden, first, literal);
  PUSH(egraph->trail, {.kind = CHANGE_FORBID, .first = first, .second = second});
  return true;
}

bool egraph_are_unequal(const Egraph *egraph, Node first, Node second) {
  if (egraph_tags_differ(egraph, node_tag(egraph, first), node_tag(egraph, second))) return true;
  if (node_info(egraph, node_root(egraph, first))->weight >
      node_info(egraph, node_root(egraph, second))->weight)
    SWAP(first, second);
  Node member = first;
  do {
    for (int32_t at = node_info(egraph, member)->forbidden; at; at = egraph->links.items[at].next)
      if (nodes_equal(egraph, egraph->links.items[at].node, second)) return true;
    member = node_info(egraph, member)->next;
  } while (member != first);
  return false;
}

bool egraph_assert(Egraph *egraph, Term literal) {
  Context *context = egraph->context;
  Reason reason = {.literal = literal};
  if (term_kind(context, literal) != OP_EQUAL)
    return egraph_merge(egraph, egraph_add(egraph, abs(literal)),
                        literal > 0 ? NODE_TRUE : NODE_FALSE, reason);
  Node left = egraph_add(egraph, term_child(context, literal, 0)),
       right = egraph_add(egraph, term_child(context, literal, 1));
  return literal > 0 ? egraph_merge(egraph, left, right, reason)
                     : egraph_forbid(egraph, left, right, literal);
}

static void undo_merge(Egraph *egraph, const Change *change) {
  NodeInfo *light = node_info(egraph, change->absorbed), *heavy = node_info(egraph, light->root);
  heavy->tag = change->old_tag;
  heavy->weight -= light->weight;
  SWAP(light->next, heavy->next);
  set_roots(egraph, change->absorbed, change->absorbed);
  /* Later merges may have turned the edge round. */
  bool forward = node_info(egraph, change->first)->proof == change->second;
  node_info(egraph, forward ? change->first : change->second)->proof = 0;
}

static void undo_node(Egraph *egraph) {
  NodeInfo info = POP(egraph->nodes);
  while (egraph->children.count > info.first_child) {
    Node child = POP(egraph->children);
    remove_link(egraph, child, &node_info(egraph, child)->parents);
  }
  map_set(&egraph->node_of, info.term, 0);
}

void egraph_undo(Egraph *egraph, size_t mark) {
  while (egraph->trail.count > mark) {
    Change change = POP(egraph->trail);
    if (change.kind == CHANGE_MERGE) {
      undo_merge(egraph, &change);
    } else if (change.kind == CHANGE_SHADOW) {
      node_info(egraph, change.first)->twin = 0;
    } else if (change.kind == CHANGE_NODE) {
      undo_node(egraph);
    } else if (change.kind == CHANGE_FORBID) {
      remove_link(egraph, change.second, &node_info(egraph, change.second)->forbidden);
      remove_link(egraph, change.first, &node_info(egraph, change.first)->forbidden);
    } else {
      Signature entry = POP(egraph->signatures);
      *bucket_of(egraph, entry.hash) = entry.next;
    }
  }
}

void egraph_members(const Egraph *egraph, Node node, Nodes *members) {
  Node member = node;
  do {
    PUSH(*members, member);
    member = node_info(egraph, member)->next;
  } while (member != node);
}

void egraph_parents(const Egraph *egraph, Node node, Nodes *parents) {
  Node member = node;
  do {
    for (int32_t at = node_info(egraph, member)->parents; at; at = egraph->links.items[at].next)
      PUSH(*parents, egraph->links.items[at].node);
    member = node_info(egraph, member)->next;
  } while (member != node);
}
