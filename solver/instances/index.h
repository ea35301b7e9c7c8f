/* The relevant terms of the search's egraph, arranged for matching, and undone with the trail.
 *
 * It says which nodes are *candidates*: those at which a pattern may match that did not before. A
 * new node is one. After a merge they are found by an inverted path index [de Moura, Bjorner 2007]:
 * for the pattern f(g(h(x))), the path "h under g under f" is watched, and when a class with an h
 * joins one that is the argument of a g, the path is climbed from there. A variable that occurs
 * twice starts paths too.
 *
 * Invariant: at each root, the ring of members has those that a pattern may look for below its top,
 * and the ring of uses has the parents whose argument lies on a watched path. */
#pragma once

#include "core/tuples.h"
#include "solver/instances/lineage.h"
#include "theories/egraph/egraph.h"

/* An operator at its sorts, or a term without arguments. Labels are numbered from 1. */
typedef int32_t Label;
enum { ANY_LABEL = 0 };
typedef enum { RING_MEMBERS, RING_USES } RingKind;

typedef struct {
  Label label; /* 0 unless the node is relevant */
  Node older;  /* the relevant node before it that has its label */
  int32_t maker;
  int32_t rings[2]; /* at a root: a link of each, or 0 */
  bool is_candidate;
} IndexEntry;

typedef struct {
  Node node;
  int32_t position, next; /* of a use: that of the argument */
} RingLink;

typedef struct {
  uint64_t positions; /* of its watched arguments; the last bit stands for all further ones */
  int32_t path;       /* that which starts with it, or 0 */
  Node newest;
  uint32_t visit;
} LabelInfo;

typedef struct {
  enum { INDEX_NODE, INDEX_RING, INDEX_LABEL } kind;
  int32_t subject, link;
  RingKind ring;
  LabelInfo old;
} IndexChange;

typedef struct {
  size_t changes, links, paths, followed;
} IndexMark;

typedef struct {
  Egraph *egraph;
  Lineage *lineage;
  Tuples labels;
  VECTOR(LabelInfo) label_infos;
  VECTOR(IndexEntry) entries; /* by node */
  VECTOR(RingLink) links;
  Tuples paths;           /* a shorter path, and the label and position that extend it */
  VECTOR(uint64_t) exits; /* by path: a filter of what extends it */
  VECTOR(IndexChange) changes;
  size_t followed; /* of the egraph's trail */
  Integers climbs; /* pairs of a path and the node that it has reached */
  Tuples climbed;
  Nodes candidates;
  uint32_t visit;
} Index;

void index_initialize(Index *index, Egraph *egraph, Lineage *lineage);
void index_release(Index *index);
/* Of its operator; or, as a leaf, of the term itself. */
Label index_label(Index *index, Term term);
Label index_leaf_label(Index *index, Term term);
/* Whether a pattern has this term, which has no arguments. */
bool index_seeks(const Index *index, Term leaf);
/* Makes a term and its subterms relevant. */
Node index_add(Index *index, Term term);
/* The same for the terms of a literal. A disequation is itself a term. */
void index_add_literal(Index *index, Term literal);
/* Watches a path up from a label. `steps` has pairs of a label and a position, from the top down.
 */
void index_watch(Index *index, Label start, const Integers *steps);
/* Catches up with the egraph. The rings are valid only after this, and `candidates` complete. */
void index_update(Index *index);

IndexMark index_mark(const Index *index);
void index_undo(Index *index, IndexMark mark);

static inline const IndexEntry *index_entry(const Index *index, Node node) {
  return index->entries.items + node;
}
/* Whether a congruent node is relevant too, and stands for it. */
static inline bool index_is_redundant(const Index *index, Node node) {
  while ((node = node_info(index->egraph, node)->twin))
    if ((size_t)node < index->entries.count && index_entry(index, node)->label) return true;
  return false;
}

#define EACH_LINK(name, index, first)                                                              \
  for (int32_t name##_first = (first), name = name##_first; name;                                  \
       name = (index)->links.items[name].next == name##_first ? 0                                  \
                                                              : (index)->links.items[name].next)
