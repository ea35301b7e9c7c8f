/* Rules for datatypes, after Bjorner and Janota.
 *
 *     C(args) = t, t ground    t is a C, and each argument is its selector of t
 *     C(args) = C(others)      the arguments are equal
 *     x inspected or equated   x is the model's constructor over fresh variables
 *     s != t                   the constructors differ, or one field does, as in the model
 *
 * The last is not needed where a variable of an infinite sort is free to make the difference;
 * without that exception there would be a projection for each depth at which two lists can differ.
 */
#include "mbp/rules/projection.h"

enum { SEARCH_DEPTH = 4 };

static bool is_constructor(const Projection *projection, Node node) {
  return node_is(projection->egraph, node, OP_CONSTRUCT);
}

/* Whether rules can look at it; if not, `asker` waits until they may. */
static bool is_settled(Projection *projection, Node node, Node asker) {
  if (ground_term(projection, node) || is_variable(projection, node) ||
      is_constructor(projection, node))
    return true;
  wait_for(projection, asker, node);
  return false;
}

static void unfold(Projection *projection, Node variable) {
  Node shape = class_of(projection, variable)->shape;
  if (shape) {
    discharge(projection, variable, term_at(projection, shape));
    return;
  }
  const TermInfo *value = term_info(projection->context, value_at(projection, variable));
  SCOPED Terms fields = {0};
  EACH (field, value->children) PUSH(fields, fresh_variable(projection, field));
  discharge(projection, variable, term_apply(projection->context, value->symbol, fields.items));
  class_of(projection, variable)->shape = item_of(projection, variable)->substitute;
}

static void open_constructor(Projection *projection, Node node) {
  Context *context = projection->context;
  Term whole = ground_term(projection, node);
  const TermInfo *info = node_shape(projection->egraph, node);
  if (!whole) return;
  add_formula(projection, term_tester(context, info->symbol, whole));
  EACH (argument, info->children)
    add_equation(projection, argument, term_field(context, info->symbol, argument_index, whole));
  discharge(projection, node, whole);
}

/* For a selector or a tester. A selector on the wrong constructor is left to instantiation. */
static void inspect_constructor(Projection *projection, Node node) {
  Node record = resolve(projection, child_at(projection, node, 0));
  if (!is_constructor(projection, record)) {
    wait_for(projection, node, record);
    return;
  }
  Term result = term_rebuild(projection->context, term_at(projection, node),
                             (Term[]){term_at(projection, record)});
  Symbol symbol = node_shape(projection->egraph, node)->symbol;
  if (node_is(projection->egraph, node, OP_TESTER) ||
      symbol_info(projection->context, symbol)->constructor ==
          node_shape(projection->egraph, record)->symbol)
    discharge(projection, node, result);
}

static void unfold_inspected(Projection *projection, Node node) {
  Node record = resolve(projection, child_at(projection, node, 0));
  if (is_variable(projection, record)) unfold(projection, record);
}

/* True for a datatype literal of this sign whose sides, which go to `sides`, are settled. */
static bool find_sides(Projection *projection, Node equation, int sign, Node sides[2]) {
  for (size_t i = 0; i < 2; i++) sides[i] = resolve(projection, child_at(projection, equation, i));
  return item_of(projection, equation)->sign == sign &&
         sort_at(projection, sides[0])->kind == KIND_DATATYPE &&
         is_settled(projection, sides[0], equation) && is_settled(projection, sides[1], equation);
}

static void unify(Projection *projection, Node equation) {
  Node sides[2];
  if (!find_sides(projection, equation, 1, sides) || ground_term(projection, sides[0]) ||
      ground_term(projection, sides[1]))
    return;
  if (!is_variable(projection, sides[0])) SWAP(sides[0], sides[1]);
  if (sides[0] != sides[1] && is_variable(projection, sides[0])) {
    if (is_variable(projection, sides[1]))
      discharge(projection, sides[0], term_at(projection, sides[1]));
    else unfold(projection, sides[0]);
    sides[0] = resolve(projection, sides[0]);
  }
  if (sides[0] != sides[1])
    EACH (argument, node_shape(projection->egraph, sides[0])->children)
      add_equation(projection, argument,
                   term_child(projection->context, term_at(projection, sides[1]), argument_index));
  discharge_literal(projection, equation);
}

/* A datatype variable of an infinite sort that lies in the node under constructors alone, or 0. */
static Node find_free_variable(Projection *projection, Node node, size_t depth) {
  node = resolve(projection, node);
  if (ground_term(projection, node) || sort_at(projection, node)->kind != KIND_DATATYPE) return 0;
  if (is_variable(projection, node)) return sort_at(projection, node)->infinite ? node : 0;
  Node found = 0;
  for (size_t i = 0; !found && depth && is_constructor(projection, node) &&
                     i < node_info(projection->egraph, node)->arity;
       i++)
    found = find_free_variable(projection, child_at(projection, node, i), depth - 1);
  return found;
}

/* A variable of a finite sort can avoid fewer ground terms than it has values. */
static Node spare_variable(Projection *projection, Node side, Node other) {
  if (!is_variable(projection, side) || ground_term(projection, side) ||
      !ground_term(projection, other))
    return 0;
  return ++item_of(projection, side)->avoided < sort_at(projection, side)->size ? side : 0;
}

static Term open_side(Projection *projection, Node side) {
  if (!ground_term(projection, side)) return term_at(projection, side);
  add_equation(projection, term_at(projection, side), ground_term(projection, side));
  return ground_term(projection, side);
}

/* Of the fields that differ in the model, one that is known to differ costs no generality, and one
 * that holds a variable may cost none. */
static size_t choose_field(Projection *projection, const Node sides[2], const TermInfo *first,
                           const TermInfo *second) {
  size_t chosen = SIZE_MAX;
  int best = -1;
  bool open = is_built_by(projection, sides[0], OP_CONSTRUCT),
       both = open && is_built_by(projection, sides[1], OP_CONSTRUCT);
  EACH (value, first->children) {
    if (value == second->children.items[value_index]) continue;
    Node field = open ? child_at(projection, sides[0], value_index) : 0;
    int rank = both && egraph_are_unequal(projection->egraph, field,
                                          child_at(projection, sides[1], value_index))
                   ? 2
                   : field && !ground_term(projection, field);
    if (rank <= best) continue;
    best = rank;
    chosen = value_index;
  }
  return chosen;
}

static void add_difference(Projection *projection, const Node sides[2]) {
  Context *context = projection->context;
  const TermInfo *first = term_info(context, value_at(projection, sides[0])),
                 *second = term_info(context, value_at(projection, sides[1]));
  Term left = term_at(projection, sides[0]), right = open_side(projection, sides[1]);
  if (!decide_by_model(projection, term_tester(context, first->symbol, right))) return;
  size_t field = choose_field(projection, sides, first, second);
  left = term_field(context, first->symbol, field, left);
  add_formula(projection,
              -term_equal(context, left, term_field(context, first->symbol, field, right)));
}

static void separate(Projection *projection, Node equation) {
  Node sides[2];

  if (!find_sides(projection, equation, -1, sides)) return;
  for (size_t i = 0; i < 2; i++) {
    Node free_variable = find_free_variable(projection, sides[i],
                                            ground_term(projection, sides[!i]) ? SEARCH_DEPTH : 0);
    if (!free_variable) free_variable = spare_variable(projection, sides[i], sides[!i]);
    if (!free_variable) continue;
    item_of(projection, equation)->avoidable = true;
    wait_for(projection, equation, free_variable);
    return;
  }
  for (size_t i = 0; i < 2; i++) {
    if (!is_variable(projection, sides[i]) || ground_term(projection, sides[i])) continue;
    wait_for(projection, equation, sides[i]);
    unfold(projection, sides[i]);
    return;
  }
  if (ground_term(projection, sides[0])) SWAP(sides[0], sides[1]);
  add_difference(projection, sides);
  discharge_literal(projection, equation);
}

Rules datatype_rules(void) {
  static const Rule rules[] = {
      RULE(OP_CONSTRUCT, TIER_EXACT, open_constructor),
      RULE(OP_SELECTOR, TIER_EXACT, inspect_constructor),
      RULE(OP_TESTER, TIER_EXACT, inspect_constructor),
      RULE(OP_EQUAL, TIER_EXACT, unify),
      RULE(OP_SELECTOR, TIER_SHAPE, unfold_inspected),
      RULE(OP_TESTER, TIER_SHAPE, unfold_inspected),
      RULE(OP_EQUAL, TIER_TABLE, separate),
  };
  return (Rules){rules, LENGTH(rules)};
}
