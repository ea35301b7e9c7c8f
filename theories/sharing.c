#include "theories/sharing.h"

/* Its number for a formula is a set of these. */
enum { ROLE_ARITHMETIC = 1, ROLE_ARGUMENT = 2 };

typedef struct {
  bool is_shared;
  Node delegate; /* at a root: a shared member, which arithmetic knows to equal all the others */
} Share;

typedef struct {
  Node node;
  Share old;
} ShareChange;

typedef struct {
  Term equation;
  Node first, second;
} Export;

typedef struct {
  size_t changes, exports, followed;
} Level;

struct Sharing {
  Equality *equality;
  Egraph *egraph;
  Bounds *bounds;
  bool is_started;
  VECTOR(Share) shares; /* by node */
  VECTOR(ShareChange) changes;
  VECTOR(Export) exports;
  Map exported;    /* equation -> 1 + its place there */
  size_t followed; /* of the egraph's trail */
  VECTOR(Level) levels;
};

Sharing *sharing_create(Equality *equality, Bounds *bounds) {
  Sharing *sharing = NEW(Sharing);
  *sharing = (Sharing){equality, equality_egraph(equality), .bounds = bounds};
  return sharing;
}

void sharing_start(Sharing *sharing) {
  sharing->is_started = true;
  equality_start(sharing->equality);
  bounds_leave_graph(sharing->bounds);
}

void sharing_destroy(Sharing *sharing) {
  RELEASE(&sharing->shares, &sharing->changes, &sharing->exports, &sharing->exported,
          &sharing->levels);
  free(sharing);
}

static int32_t register_atom(void *state, Term atom, Lemmas *lemmas) {
  const Sharing *sharing = state;
  return sharing->is_started && is_arithmetic_atom(lemmas->context, atom) ? ROLE_ARITHMETIC : 0;
}

int32_t sharing_register_argument(const Sharing *sharing, int32_t number) {
  return sharing->is_started ? (int32_t)((unsigned)number | ROLE_ARGUMENT) : 0;
}

static Share share_of(const Sharing *sharing, Node node) {
  return (size_t)node < sharing->shares.count ? sharing->shares.items[node] : (Share){0};
}

static Share *change_share(Sharing *sharing, Node node) {
  while (sharing->shares.count <= (size_t)node) PUSH(sharing->shares, {0});
  PUSH(sharing->changes, {node, sharing->shares.items[node]});
  return sharing->shares.items + node;
}

static void export_equality(Sharing *sharing, Node first, Node second, Lemmas *lemmas) {
  Egraph *egraph = sharing->egraph;
  Term equation = term_equal(egraph->context, node_term(egraph, first), node_term(egraph, second));
  if (equation == TERM_FALSE) {
    SCOPED Terms premises = {0};
    egraph_explain(egraph, first, second, &premises);
    lemmas_refute(lemmas, &premises);
    return;
  }
  if (!bounds_assume(sharing->bounds, equation, lemmas)) return;
  PUSH(sharing->exports, {equation, first, second});
  map_set(&sharing->exported, equation, (int32_t)sharing->exports.count);
}

static void follow_merges(Sharing *sharing, Lemmas *lemmas) {
  while (sharing->followed < sharing->egraph->trail.count && !lemmas->count) {
    Change change = sharing->egraph->trail.items[sharing->followed++];
    if (change.kind != CHANGE_MERGE) continue;
    Node light = share_of(sharing, change.absorbed).delegate,
         heavy = share_of(sharing, change.root).delegate;
    if (!light) continue;
    if (!heavy) change_share(sharing, change.root)->delegate = light;
    else if (share_of(sharing, change.first).is_shared &&
             share_of(sharing, change.second).is_shared)
      export_equality(sharing, change.first, change.second, lemmas);
    else export_equality(sharing, light, heavy, lemmas);
  }
}

static void share(Sharing *sharing, Term term, Lemmas *lemmas) {
  Egraph *egraph = sharing->egraph;
  Node node = egraph_add(egraph, term);
  if (share_of(sharing, node).is_shared) return;
  follow_merges(sharing, lemmas);
  if (lemmas->count) return;
  change_share(sharing, node)->is_shared = true;
  Node delegate = share_of(sharing, node_root(egraph, node)).delegate;
  if (delegate) export_equality(sharing, node, delegate, lemmas);
  else change_share(sharing, node_root(egraph, node))->delegate = node;
  if (node_is(egraph, node, OP_SUM) || node_is(egraph, node, OP_NONLINEAR))
    EACH (leaf, node_shape(egraph, node)->children) share(sharing, leaf, lemmas);
}

static void assert_literal(void *state, int32_t number, Term literal, Lemmas *lemmas) {
  Sharing *sharing = state;
  Egraph *egraph = sharing->egraph;
  const TermInfo *info = term_info(lemmas->context, literal);
  if ((unsigned)number & ROLE_ARITHMETIC)
    EACH (child, info->children) share(sharing, child, lemmas);
  for (int sign = -1; ((unsigned)number & ROLE_ARGUMENT) && sign <= 1; sign += 2)
    equality_merge(sharing->equality, (Equation){egraph_add(egraph, sign * literal),
                                                 sign > 0 ? NODE_TRUE : NODE_FALSE,
                                                 {.literal = literal}});
}

static void propagate(void *state, Lemmas *lemmas) {
  Sharing *sharing = state;
  if (sharing->is_started) follow_merges(sharing, lemmas);
}

void sharing_explain(Sharing *sharing, const Terms *blamed, Lemmas *lemmas) {
  SCOPED Terms conflicts = {0};
  SCOPED Map seen = {0};
  if (!sharing->exports.count) return;
  SWAP(conflicts, lemmas->conflicts);
  EACH (literal, *blamed) {
    int32_t place = literal > 0 ? map_get(&sharing->exported, literal) : 0;
    if (!place || !map_insert(&seen, literal)) continue;
    Export export = sharing->exports.items[place - 1];
    SCOPED Terms premises = {0};
    egraph_explain(sharing->egraph, export.first, export.second, &premises);
    if (integers_contain(&premises, literal)) continue;
    integers_sort_unique(&premises);
    PUSH(premises, -literal);
    lemmas_forbid(lemmas, &premises);
  }
  APPEND(lemmas->conflicts, conflicts);
}

static void push(void *state) {
  Sharing *sharing = state;
  PUSH(sharing->levels, {sharing->changes.count, sharing->exports.count, sharing->followed});
}

static void pop(void *state) {
  Sharing *sharing = state;
  Level level = POP(sharing->levels);
  while (sharing->changes.count > level.changes) {
    ShareChange change = POP(sharing->changes);
    sharing->shares.items[change.node] = change.old;
  }
  while (sharing->exports.count > level.exports)
    map_set(&sharing->exported, POP(sharing->exports).equation, 0);
  sharing->followed = level.followed;
}

const Theory sharing_theory = {register_atom, assert_literal, propagate, NULL, NULL, push, pop};
