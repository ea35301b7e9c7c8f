/* Congruence closure with disequalities, explanations and undo.
 *
 * Each node is a term. Disequalities are forbid lists, not equality terms, after "Dis/Equality
 * Graphs" (Zakhour, Weisenburger, Cesario and Salvaneschi). Explanations come from a proof forest
 * (Nieuwenhuis and Oliveras). Constructors are injective and disjoint, and distinct values never
 * merge; every other operator is uninterpreted.
 *
 * After a conflict the egraph is good only for explaining it, and for `egraph_undo`. */
#pragma once

#include "core/build.h"

typedef enum { NODE_INVALID = -1, NODE_TRUE = 1, NODE_FALSE } Node;
typedef Integers Nodes;

/* Why two nodes are equal: a literal, the equality of two other nodes, both, or (all zero) an
 * axiom. `assumed` blames the equation itself. */
typedef struct {
  Term literal;
  Node first, second;
  bool assumed, congruence;
  bool crossed; /* a congruence of equations, with the sides swapped */
  bool apart;   /* an equation is false, as its sides equal the distinct `first` and `second` */
} Reason;

/* An entry of a node's list of parents, or of its forbid list. */
typedef struct {
  Node node;
  Term literal;
  int32_t next;
} Link;

typedef struct {
  Term term;
  Node root, next; /* its class is a ring */
  Node tag;        /* at a root: a value or constructor term in the class */
  uint32_t weight; /* at a root: members, parents and disequalities */
  uint32_t first_child, arity;
  uint32_t label; /* a hash of its operator */
  uint8_t kind;   /* that operator; OPERATOR_COUNT for a negation */
  Node twin;      /* if set, this congruent node stands for it among the signatures */
  int32_t parents, forbidden;
  Node proof;
  Reason reason;
  uint32_t path_mark, edge_mark;
} NodeInfo;

typedef struct {
  uint32_t hash;
  Node node;
  int32_t next;
} Signature;
typedef struct {
  Node first, second;
  Reason reason;
} Equation;
typedef enum {
  CHANGE_NODE,
  CHANGE_SIGNATURE,
  CHANGE_SHADOW,
  CHANGE_MERGE,
  CHANGE_FORBID
} ChangeKind;
typedef struct {
  ChangeKind kind;
  Node first, second;
  Node absorbed, root, old_tag; /* of a merge */
} Change;

typedef struct {
  Context *context;
  bool deep; /* formulas, `ite` and arithmetic have children too; else they are leaves */
  /* Optional. It is told of each new node, and of each whose class has gained a tag; and of each
   * whose argument has joined another class or gained a tag. It may only add to `pending`.
   * Equations are then symmetric. */
  void (*observe)(void *state, Node node);
  void *observer;
  VECTOR(NodeInfo) nodes;
  Nodes children;
  VECTOR(Link) links;
  VECTOR(Signature) signatures;
  Integers buckets;
  Map node_of;
  VECTOR(Equation) pending;
  VECTOR(Change) trail;
  Equation conflict; /* two nodes that are equal, and the literal, if any, that forbids it */
  uint32_t clock;
} Egraph;

Egraph *egraph_create(Context *context, bool deep);
void egraph_destroy(Egraph *egraph);
void egraph_clear(Egraph *egraph);

/* Adds the term and its subterms. It never causes a conflict. */
Node egraph_add(Egraph *egraph, Term term);
/* Adds a term as a leaf, unless it is there already. */
Node egraph_add_leaf(Egraph *egraph, Term term);
/* Adds an equation as a node over its sides. */
Node egraph_add_equation(Egraph *egraph, Term equation);
/* A node that applies the operator of `like` to the classes of `children`, or 0. */
Node egraph_lookup(const Egraph *egraph, Term like, const Node *children);
/* These two return false on a conflict. */
bool egraph_merge(Egraph *egraph, Node first, Node second, Reason reason);
bool egraph_forbid(Egraph *egraph, Node first, Node second, Term literal);
/* Whether no two terms with these tags are equal. */
bool egraph_tags_differ(const Egraph *egraph, Node first, Node second);
/* Whether merging them is known to fail at once: by their tags, or by a disequality. */
bool egraph_are_unequal(const Egraph *egraph, Node first, Node second);
/* An equation merges, its negation forbids, and any other atom joins true or false. */
bool egraph_assert(Egraph *egraph, Term literal);

static inline size_t egraph_mark(const Egraph *egraph) { return egraph->trail.count; }
void egraph_undo(Egraph *egraph, size_t mark);

/* Appends literals that imply first = second. */
void egraph_explain(Egraph *egraph, Node first, Node second, Terms *literals);
/* Gets a chain of `terms`, each joined to the next by one of the `equations`. It may replace those
 * by others that imply that the ends are equal. */
typedef void ChainShortener(void *state, const Terms *terms, Terms *equations);
/* The same, with each long chain of asserted equations passed through `shorten`. */
void egraph_explain_in_steps(Egraph *egraph, Node first, Node second, Terms *literals,
                             ChainShortener *shorten, void *state);

/* The pointer lasts until a node is added. */
static inline NodeInfo *node_info(const Egraph *egraph, Node node) {
  return &egraph->nodes.items[node];
}
static inline Node node_root(const Egraph *egraph, Node node) {
  return node_info(egraph, node)->root;
}
static inline Node node_tag(const Egraph *egraph, Node node) {
  return node_info(egraph, node_root(egraph, node))->tag;
}
static inline Term node_term(const Egraph *egraph, Node node) {
  return node_info(egraph, node)->term;
}
static inline const TermInfo *node_shape(const Egraph *egraph, Node node) {
  return term_info(egraph->context, node_term(egraph, node));
}
static inline Node node_child(const Egraph *egraph, Node node, size_t index) {
  return egraph->children.items[node_info(egraph, node)->first_child + index];
}
static inline bool nodes_equal(const Egraph *egraph, Node first, Node second) {
  return node_root(egraph, first) == node_root(egraph, second);
}
/* Whether the node applies this operator; a negated formula applies none. */
static inline bool node_is(const Egraph *egraph, Node node, Operator kind) {
  return node_info(egraph, node)->kind == kind;
}

#define EACH_NODE(name, egraph)                                                                    \
  for (Node name = 1; (size_t)(name) < (egraph)->nodes.count; (name)++)
/* Appends the members of a node's class, or the parents of those members. */
void egraph_members(const Egraph *egraph, Node node, Nodes *members);
void egraph_parents(const Egraph *egraph, Node node, Nodes *parents);
