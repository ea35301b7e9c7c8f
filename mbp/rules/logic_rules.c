/* Rules for `ite`, for formulas that are arguments, and for equations between numbers and elements.
 */
#include "mbp/bits/inverses.h"
#include "mbp/rules/projection.h"

static void take_branch(Projection *projection, Node ite) {
  const Term *children = node_shape(projection->egraph, ite)->children.items;
  discharge(projection, ite, children[decide_by_model(projection, children[0]) ? 1 : 2]);
}

static void take_known_branch(Projection *projection, Node ite) {
  if (abs(ground_term(projection, child_at(projection, ite, 0))) == TERM_TRUE)
    take_branch(projection, ite);
}

static void evaluate_connective(Projection *projection, Node formula) {
  discharge(projection, formula,
            term_signed(TERM_TRUE, decide_by_model(projection, term_at(projection, formula))));
}

/* An atom or a Boolean variable that is an argument, and that nothing has defined. */
static void decide_argument(Projection *projection, Node node) {
  if (node_shape(projection->egraph, node)->sort != SORT_BOOL || item_of(projection, node)->sign)
    return;
  if (!is_variable(projection, node) || !ground_term(projection, node))
    decide_by_model(projection, term_at(projection, node));
}

/* x + rest = t defines x if all else in it is ground. */
static void solve_sum(Projection *projection, Node sum) {
  Context *context = projection->context;
  if (!ground_term(projection, sum) || item_of(projection, sum)->waiting != 1) return;
  SCOPED Terms children = {0};
  Term unknown = 0;
  for (size_t i = 0; i < node_info(projection->egraph, sum)->arity; i++) {
    Node child = child_at(projection, sum, i);
    PUSH(children, ground_term(projection, child) ? ground_term(projection, child)
                                                  : (unknown = term_at(projection, child)));
  }
  LINEAR(row);
  row = linear_difference(context, term_rebuild(context, term_at(projection, sum), children.items),
                          ground_term(projection, sum));
  Term solution = term_solve(context, &row, unknown);
  if (solution) add_equation(projection, unknown, solution);
}

/* The same modulo a power of two, for an odd coefficient. */
static void solve_modular_sum(Projection *projection, Node sum) {
  Context *context = projection->context;
  const TermInfo *info = node_shape(projection->egraph, sum);
  if (!ground_term(projection, sum) || item_of(projection, sum)->waiting != 1) return;
  SCOPED Terms children = {0};
  size_t place = 0;
  EACH (child, info->children) {
    Term ground = ground_term(projection, child_at(projection, sum, child_index));
    if (!ground) place = child_index;
    PUSH(children, ground ? ground : bits_small(context, 0, term_width(context, child)));
  }
  if (fmpz_is_even(info->numbers + place)) return;
  Term rest = term_rebuild(context, term_at(projection, sum), children.items);
  add_equation(projection, info->children.items[place],
               divide_exactly(context, bits_add(context, ground_term(projection, sum), -1, rest),
                              info->numbers + place));
}

/* Leaves the integer to arithmetic, and a new variable to the bit-vectors. */
static void name_residue(Projection *projection, Node conversion) {
  Context *context = projection->context;
  Term name = fresh_variable(projection, value_at(projection, conversion)),
       residue = bits_to_integer(context, term_at(projection, conversion), false);
  discharge(projection, conversion, name);
  add_equation(projection, bits_to_integer(context, name, false), residue);
}

static void identify_elements(Projection *projection, Node equation) {
  Node left = resolve(projection, child_at(projection, equation, 0)),
       right = resolve(projection, child_at(projection, equation, 1));
  if (item_of(projection, equation)->sign <= 0 ||
      sort_at(projection, left)->kind != KIND_UNINTERPRETED)
    return;
  if (!is_variable(projection, left) || !is_variable(projection, right)) {
    wait_for(projection, equation, is_variable(projection, left) ? right : left);
    return;
  }
  if (left != right) discharge(projection, left, term_at(projection, right));
  discharge_literal(projection, equation);
}

Rules logic_rules(void) {
  static const Rule rules[] = {
      RULE(OP_SUM, TIER_EXACT, solve_sum),
      RULE(OP_EQUAL, TIER_EXACT, identify_elements),
      RULE(OP_ITE, TIER_EXACT, take_known_branch),
      RULE(OP_ITE, TIER_CHOICE, take_branch),
      RULE(OP_AND, TIER_SHAPE, evaluate_connective),
      RULE(OP_AT_MOST, TIER_SHAPE, decide_argument),
      RULE(OP_EQUAL, TIER_SHAPE, decide_argument),
      RULE(OP_VARIABLE, TIER_TABLE, decide_argument),
      RULE(OP_BITS_SUM, TIER_EXACT, solve_modular_sum),
      RULE(OP_FROM_INTEGER, TIER_SHAPE, name_residue),
      RULE(OP_BITS_AT_MOST, TIER_SHAPE, decide_argument),
      RULE(OP_SIGNED_AT_MOST, TIER_SHAPE, decide_argument),
  };
  return (Rules){rules, LENGTH(rules)};
}
