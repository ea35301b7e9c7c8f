#include "theories/equality.h"

#include "theories/array/array.h"
#include "theories/datatype/datatype.h"

typedef struct {
  size_t mark, added, defined;
} Level;

struct Equality {
  Lemmas *lemmas;
  Egraph *egraph;
  bool is_needed, is_dormant;
  Terms atoms;
  Nodes nodes;    /* by atom: the node that it had last */
  Integers awake; /* the numbers of the atoms that are never dormant */
  size_t added;   /* so many of them have nodes. Those that `pop` takes away are added again. */
  size_t defined; /* the nodes before this have had their axioms */
  VECTOR(Level) levels;
};

static void evaluate_equation(Egraph *egraph, Node node) {
  Node left = node_child(egraph, node, 0), right = node_child(egraph, node, 1);
  if (nodes_equal(egraph, left, right)) {
    PUSH(egraph->pending, {node, NODE_TRUE, {.first = left, .second = right}});
    return;
  }
  Reason apart = {
      .first = node_tag(egraph, left), .second = node_tag(egraph, right), .apart = true};
  if (egraph_tags_differ(egraph, apart.first, apart.second) &&
      !nodes_equal(egraph, node, NODE_FALSE))
    PUSH(egraph->pending, {node, NODE_FALSE, apart});
}

static void observe(void *state, Node node) {
  Equality *equality = state;
  Egraph *egraph = equality->egraph;
  NodeInfo *info = node_info(egraph, node);
  Node tag = node_tag(egraph, node);
  if ((tag == NODE_TRUE || tag == NODE_FALSE) && info->kind != OP_TRUE)
    PUSH(equality->lemmas->implied,
         {term_signed(info->term, tag == NODE_TRUE), node, THEORY_EQUALITY});
  if (info->kind == OP_EQUAL && info->arity) evaluate_equation(egraph, node);
  else if (info->kind == OP_SELECTOR || info->kind == OP_TESTER) datatypes_inspect(egraph, node);
}

Equality *equality_create(Lemmas *lemmas) {
  Equality *equality = NEW(Equality);
  *equality = (Equality){lemmas, .egraph = egraph_create(lemmas->context, false)};
  equality->egraph->observe = observe;
  equality->egraph->observer = equality;
  equality->defined = equality->egraph->nodes.count;
  return equality;
}

void equality_destroy(Equality *equality) {
  egraph_destroy(equality->egraph);
  RELEASE(&equality->atoms, &equality->nodes, &equality->awake, &equality->levels);
  free(equality);
}

void equality_start(Equality *equality) { equality->is_needed = true; }
Egraph *equality_egraph(const Equality *equality) { return equality->egraph; }
void equality_set_dormant(Equality *equality, bool is_dormant) {
  equality->is_dormant = is_dormant;
}

static int32_t register_atom(void *state, Term atom, Lemmas *lemmas) {
  Equality *equality = state;
  Operator kind = term_kind(lemmas->context, atom);
  if (kind != OP_EQUAL && (kind == OP_DISTINCT || !term_is_application(lemmas->context, atom)))
    return 0;
  equality->is_needed |= term_has(lemmas->context, atom, HAS_THEORY);
  PUSH(equality->atoms, atom);
  PUSH(equality->nodes, 0);
  if (!equality->is_dormant) PUSH(equality->awake, (int32_t)equality->atoms.count);
  return (int32_t)equality->atoms.count;
}

void equality_merge(Equality *equality, Equation equation) {
  Egraph *egraph = equality->egraph;
  if (equality->lemmas->count ||
      egraph_merge(egraph, equation.first, equation.second, equation.reason))
    return;
  SCOPED Terms premises = {0};
  lemmas_explain(equality->lemmas, egraph, egraph->conflict.first, egraph->conflict.second,
                 &premises);
  lemmas_refute(equality->lemmas, &premises);
}

/* Each merge of a field would hash the whole record again. The final check unfolds it last. */
static bool is_of_wide_record(const Egraph *egraph, Node selector) {
  enum { WIDEST = 100 };
  Symbol constructor =
      symbol_info(egraph->context, node_shape(egraph, selector)->symbol)->constructor;
  return symbol_info(egraph->context, constructor)->domain.count > WIDEST;
}

/* An axiom that adds no case: what a store holds, and that a record is made of its fields. */
static void define(Equality *equality, Node node) {
  Egraph *egraph = equality->egraph;
  if (node_is(egraph, node, OP_SELECTOR) && is_of_wide_record(egraph, node)) return;
  Equation axiom = node_is(egraph, node, OP_STORE)      ? arrays_written_cell(egraph, node)
                   : node_is(egraph, node, OP_SELECTOR) ? datatypes_record_shape(egraph, node)
                                                        : (Equation){0};
  if (axiom.first) equality_merge(equality, axiom);
}

static Node node_of_atom(Equality *equality, int32_t number) {
  Egraph *egraph = equality->egraph;
  Term atom = equality->atoms.items[number - 1];
  Node *node = equality->nodes.items + number - 1;
  if ((size_t)*node >= egraph->nodes.count || node_term(egraph, *node) != atom)
    *node = (term_kind(egraph->context, atom) == OP_EQUAL ? egraph_add_equation
                                                          : egraph_add)(egraph, atom);
  return *node;
}

void equality_wake(Equality *equality, int32_t number) {
  if (equality->is_needed) node_of_atom(equality, number);
}

static void propagate(void *state, Lemmas *lemmas) {
  Equality *equality = state;
  Egraph *egraph = equality->egraph;
  size_t before = equality->defined;
  if (!equality->is_needed) return;
  while (equality->added < equality->awake.count)
    node_of_atom(equality, equality->awake.items[equality->added++]);
  while (equality->defined < egraph->nodes.count && !lemmas->count)
    define(equality, (Node)equality->defined++);
  budget_charge(&egraph->context->budget, (equality->defined - before) / 8);
}

/* An equation that was first met as an argument has no children. */
static void merge_sides(Equality *equality, Node node, Term equation) {
  Egraph *egraph = equality->egraph;
  Node sides[2];
  for (size_t i = 0; i < 2; i++)
    sides[i] = node_info(egraph, node)->arity
                   ? node_child(egraph, node, i)
                   : egraph_add(egraph, term_child(egraph->context, equation, i));
  equality_merge(equality, (Equation){sides[0], sides[1], {.literal = equation}});
}

static void assert_literal(void *state, int32_t number, Term literal, Lemmas *lemmas) {
  Equality *equality = state;
  Egraph *egraph = equality->egraph;
  if (!equality->is_needed) return;
  propagate(state, lemmas);
  if (lemmas->count) return;
  Node node = node_of_atom(equality, number);
  if (literal > 0 && node_is(egraph, node, OP_EQUAL)) merge_sides(equality, node, literal);
  equality_merge(equality,
                 (Equation){node, literal > 0 ? NODE_TRUE : NODE_FALSE, {.literal = literal}});
  if (literal < 0 || !node_is(egraph, node, OP_TESTER) || lemmas->count) return;
  Equation shape = datatypes_tested_shape(egraph, node);
  if (shape.first) equality_merge(equality, shape);
}

/* The path between two nodes of a proof forest never changes, so it has only older literals. */
static void explain(void *state, Implied implied, Terms *premises) {
  Egraph *egraph = ((Equality *)state)->egraph;
  bool truth = implied.literal == node_term(egraph, implied.reason);
  egraph_explain(egraph, implied.reason, truth ? NODE_TRUE : NODE_FALSE, premises);
}

static void push(void *state) {
  Equality *equality = state;
  PUSH(equality->levels, {egraph_mark(equality->egraph), equality->added, equality->defined});
}

static void pop(void *state) {
  Equality *equality = state;
  Level level = POP(equality->levels);
  egraph_undo(equality->egraph, level.mark);
  equality->added = level.added;
  equality->defined = level.defined;
}

const Theory equality_theory = {register_atom, assert_literal, propagate, explain, NULL, push, pop};
