#include "solver/instances/index.h"

enum { PATH_START = -1 };

void index_initialize(Index *index, Egraph *egraph, Lineage *lineage) {
  *index = (Index){.egraph = egraph, .lineage = lineage};
  PUSH(index->label_infos, {0});
  PUSH(index->links, {0});
  PUSH(index->exits, 0);
}

void index_release(Index *index) {
  tuples_release(&index->labels);
  tuples_release(&index->paths);
  tuples_release(&index->climbed);
  RELEASE(&index->label_infos, &index->entries, &index->links, &index->exits, &index->changes,
          &index->climbs, &index->candidates);
}

static Label find_label(Index *index, const int32_t *key, size_t count) {
  Label label = tuples_add(&index->labels, key, count);
  if ((size_t)label == index->label_infos.count) PUSH(index->label_infos, {0});
  return label;
}

Label index_leaf_label(Index *index, Term term) { return find_label(index, TUPLE(term)); }

Label index_label(Index *index, Term term) {
  const TermInfo *info = term_info(index->egraph->context, term);
  if (!info->children.count) return index_leaf_label(index, term);
  Sort argument = term_sort(index->egraph->context, info->children.items[0]);
  return find_label(
      index, TUPLE(info->kind, info->symbol, info->sort, argument, (int32_t)info->children.count));
}

bool index_seeks(const Index *index, Term leaf) {
  Label label = tuples_find(&index->labels, TUPLE(leaf));
  return label && index->label_infos.items[label].path;
}

static IndexEntry *entry_at(Index *index, Node node) {
  while (index->entries.count < index->egraph->nodes.count) PUSH(index->entries, {0});
  return index->entries.items + node;
}

static void splice(Index *index, Node root, RingKind kind, int32_t link) {
  int32_t *ring = entry_at(index, root)->rings + kind;
  if (!link) return;
  PUSH(index->changes, {.kind = INDEX_RING, .subject = root, .link = link, .ring = kind});
  if (*ring) SWAP(index->links.items[*ring].next, index->links.items[link].next);
  else *ring = link;
}

static void add_link(Index *index, Node owner, RingKind kind, Node node, size_t position) {
  PUSH(index->links, {node, (int32_t)position, (int32_t)index->links.count});
  splice(index, node_root(index->egraph, owner), kind, (int32_t)index->links.count - 1);
}

static uint64_t position_bit(size_t position) {
  return UINT64_C(1) << (position < 63 ? position : 63);
}

/* A step's number says whether it reaches the top of a pattern. */
static int32_t step_number(int32_t position, bool is_top) { return 2 * position + is_top; }

static uint64_t exit_bit(Label label, int32_t step) {
  return UINT64_C(1) << (((uint32_t)label * 0x9E3779B1U + (uint32_t)step * 0x85EBCA6BU) >> 26U);
}

static int32_t extend(const Index *index, int32_t path, Label label, int32_t step) {
  return index->exits.items[path] & exit_bit(label, step)
             ? tuples_find(&index->paths, TUPLE(path, label, step))
             : 0;
}

static void add_candidate(Index *index, Node node) {
  if (index->entries.items[node].is_candidate) return;
  index->entries.items[node].is_candidate = true;
  PUSH(index->candidates, node);
}

/* Takes one step up from a ring of uses. */
static void climb(Index *index, int32_t path, int32_t uses) {
  size_t count = 0;
  EACH_LINK(at, index, uses) {
    RingLink link = index->links.items[at];
    Label label = index_entry(index, link.node)->label;
    count++;
    if (extend(index, path, label, step_number(link.position, true)))
      add_candidate(index, link.node);
    int32_t longer = extend(index, path, label, step_number(link.position, false));
    if (!longer) continue;
    PUSH(index->climbs, longer);
    PUSH(index->climbs, link.node);
  }
  budget_charge(&index->egraph->context->budget, count / 64);
}

static void climb_from_members(Index *index, int32_t members, int32_t uses) {
  if (!uses) return;
  index->visit++;
  EACH_LINK(at, index, members) {
    LabelInfo *info =
        index->label_infos.items + index_entry(index, index->links.items[at].node)->label;
    if (info->visit == index->visit) continue;
    info->visit = index->visit;
    climb(index, info->path, uses);
  }
}

static void follow_merges(Index *index) {
  while (index->followed < index->egraph->trail.count) {
    Change change = index->egraph->trail.items[index->followed++];
    if (change.kind != CHANGE_MERGE) continue;
    IndexEntry light = *entry_at(index, change.absorbed), heavy = *entry_at(index, change.root);
    climb_from_members(index, light.rings[RING_MEMBERS], heavy.rings[RING_USES]);
    climb_from_members(index, heavy.rings[RING_MEMBERS], light.rings[RING_USES]);
    if (heavy.rings[RING_USES] && index->label_infos.items[ANY_LABEL].path)
      climb(index, index->label_infos.items[ANY_LABEL].path, light.rings[RING_USES]);
    for (RingKind kind = RING_MEMBERS; kind <= RING_USES; kind++)
      splice(index, change.root, kind, light.rings[kind]);
  }
}

static void add_uses(Index *index, Node node, uint64_t positions) {
  for (size_t i = 0; positions && i < node_info(index->egraph, node)->arity; i++)
    if (positions & position_bit(i))
      add_link(index, node_child(index->egraph, node, i), RING_USES, node, i);
}

static void make_relevant(Index *index, Node node) {
  Term term = node_term(index->egraph, node);
  Label label = node_info(index->egraph, node)->arity ? index_label(index, term)
                                                      : index_leaf_label(index, term);
  LabelInfo *info = index->label_infos.items + label;
  follow_merges(index);
  IndexEntry *entry = entry_at(index, node);
  entry->label = label;
  entry->older = info->newest;
  entry->maker = lineage_maker(index->lineage, term);
  info->newest = node;
  PUSH(index->changes, {.kind = INDEX_NODE, .subject = node});
  if (index_is_redundant(index, node)) return;
  if (info->path) {
    add_link(index, node, RING_MEMBERS, node, 0);
    climb(index, info->path, index_entry(index, node_root(index->egraph, node))->rings[RING_USES]);
  }
  add_uses(index, node, info->positions);
  if (node_info(index->egraph, node)->arity) add_candidate(index, node);
}

static void add_node(Index *index, Node node) {
  Egraph *egraph = index->egraph;
  if (entry_at(index, node)->label) return;
  const TermInfo *shape = node_shape(egraph, node);
  if (shape_is_linear(shape))
    EACH (leaf, shape->children) index_add(index, leaf);
  for (size_t i = 0; i < node_info(egraph, node)->arity; i++)
    add_node(index, node_child(egraph, node, i));
  make_relevant(index, node);
}

Node index_add(Index *index, Term term) {
  Node node = egraph_add(index->egraph, term);
  add_node(index, node);
  return node;
}

void index_add_literal(Index *index, Term literal) {
  const TermInfo *info = term_info(index->egraph->context, literal);
  bool is_equation =
      info->kind == OP_EQUAL && !term_is_equivalence(index->egraph->context, literal);
  if (is_equation || info->kind == OP_AT_MOST || info->kind == OP_DISTINCT)
    EACH (child, info->children) index_add(index, child);
  else if (info->kind >= OP_APPLY) index_add(index, abs(literal));
  if (is_equation && literal < 0) index_add(index, -literal);
}

static int32_t add_path(Index *index, int32_t path, Label label, int32_t step) {
  int32_t longer = tuples_add(&index->paths, TUPLE(path, label, step));
  if ((size_t)longer == index->exits.count) PUSH(index->exits, 0);
  index->exits.items[path] |= exit_bit(label, step);
  return longer;
}

static LabelInfo *change_label(Index *index, Label label) {
  PUSH(index->changes,
       {.kind = INDEX_LABEL, .subject = label, .old = index->label_infos.items[label]});
  return index->label_infos.items + label;
}

static void watch_position(Index *index, Label label, uint64_t bit) {
  if (index->label_infos.items[label].positions & bit) return;
  change_label(index, label)->positions |= bit;
  for (Node node = index->label_infos.items[label].newest; node;
       node = index_entry(index, node)->older)
    add_uses(index, node, bit);
}

void index_watch(Index *index, Label start, const Integers *steps) {
  int32_t path = index->label_infos.items[start].path;
  follow_merges(index);
  if (!path) {
    path = change_label(index, start)->path = add_path(index, 0, start, PATH_START);
    for (Node node = index->label_infos.items[start].newest; node;
         node = index_entry(index, node)->older)
      add_link(index, node, RING_MEMBERS, node, 0);
  }
  for (size_t end = steps->count; end; end -= 2) {
    Label label = steps->items[end - 2];
    path = add_path(index, path, label, step_number(steps->items[end - 1], end == 2));
    watch_position(index, label, position_bit((size_t)steps->items[end - 1]));
  }
}

void index_update(Index *index) {
  follow_merges(index);
  while (index->climbs.count) {
    Node root = node_root(index->egraph, POP(index->climbs));
    int32_t path = POP(index->climbs), uses = entry_at(index, root)->rings[RING_USES];
    size_t known = tuples_count(&index->climbed);
    if (uses && (size_t)tuples_add(&index->climbed, TUPLE(path, root)) > known)
      climb(index, path, uses);
  }
  tuples_truncate(&index->climbed, 0);
  entry_at(index, NODE_TRUE);
}

IndexMark index_mark(const Index *index) {
  return (IndexMark){index->changes.count, index->links.count, tuples_count(&index->paths),
                     index->followed};
}

static void undo_change(Index *index, const IndexChange *change) {
  if (change->kind == INDEX_LABEL) {
    index->label_infos.items[change->subject] = change->old;
    return;
  }
  IndexEntry *entry = index->entries.items + change->subject;
  if (change->kind == INDEX_NODE) {
    index->label_infos.items[entry->label].newest = entry->older;
    entry->label = 0;
  } else if (entry->rings[change->ring] == change->link) {
    entry->rings[change->ring] = 0;
  } else {
    SWAP(index->links.items[entry->rings[change->ring]].next,
         index->links.items[change->link].next);
  }
}

void index_undo(Index *index, IndexMark mark) {
  while (index->candidates.count) index->entries.items[POP(index->candidates)].is_candidate = false;
  while (index->changes.count > mark.changes) undo_change(index, &POP(index->changes));
  tuples_truncate(&index->paths, mark.paths);
  index->exits.count = mark.paths + 1;
  index->links.count = mark.links;
  index->followed = mark.followed;
  index->climbs.count = 0;
}
