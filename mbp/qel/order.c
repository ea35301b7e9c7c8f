#include "mbp/qel/order.h"

#include "theories/arith/arithmetic.h"

struct Order {
  Context *context;
  Egraph *egraph;
  Arithmetic *arithmetic;
  Lemmas lemmas;
  Terms facts;
  Nodes numbers;
  Integers fingerprints; /* of each number's values in the solutions seen so far */
  uint64_t *fuel;
  bool questioned;
};

Order *order_create(Egraph *egraph, bool questioned, uint64_t *fuel) {
  Order *order = NEW(Order);
  order->context = order->lemmas.context = egraph->context;
  order->egraph = egraph;
  order->arithmetic = arithmetic_create(egraph->context);
  order->fuel = fuel;
  order->questioned = questioned;
  return order;
}

void order_destroy(Order *order) {
  if (!order) return;
  arithmetic_destroy(order->arithmetic);
  lemmas_release(&order->lemmas);
  free(order->facts.items);
  free(order->numbers.items);
  free(order->fingerprints.items);
  free(order);
}

/* Adds both sides of an inequality as terms, for antisymmetry to merge. */
static void add_sides(Order *order, Term literal) {
  Context *context = order->context;
  LINEAR(row);
  LINEAR(left);
  LINEAR(right);
  row = linear_of_literal(context, literal);
  if (row.strict) return;
  linear_sides(&row, &left, &right);
  Sort sort = term_has(context, literal, IS_INTEGRAL) ? SORT_INT : SORT_REAL;
  egraph_add(order->egraph, term_sum(context, &left, sort));
  egraph_add(order->egraph, term_sum(context, &right, sort));
}

/* Equates a number with the first of its class. False if they cannot be equal. */
static bool read_number(Order *order, Node node, Map *firsts) {
  Egraph *egraph = order->egraph;
  Node first = map_get(firsts, node_root(egraph, node));
  if (!first) {
    map_set(firsts, node_root(egraph, node), node);
    PUSH(order->numbers, node);
    PUSH(order->fingerprints, node_shape(egraph, node)->sort);
    return true;
  }
  Term equation = term_equal(order->context, node_term(egraph, node), node_term(egraph, first));
  if (abs(equation) != TERM_TRUE) PUSH(order->facts, equation);
  return equation != TERM_FALSE;
}

/* A term that no linear form holds can be set to the value of its class, whatever that is. So it
 * takes no part in any proof, and is left out. */
static bool read_egraph(Order *order) {
  Egraph *egraph = order->egraph;
  SCOPED Map leaves = {0};
  SCOPED Map firsts = {0};
  bool consistent = true;
  order->facts.count = order->numbers.count = order->fingerprints.count = 0;
  EACH_NODE (node, egraph) {
    if (shape_is_linear(node_shape(egraph, node)))
      EACH (leaf, node_shape(egraph, node)->children) map_insert(&leaves, leaf);
    if (!node_is(egraph, node, OP_AT_MOST) || !node_tag(egraph, node)) continue;
    PUSH(order->facts, term_signed(node_term(egraph, node), nodes_equal(egraph, node, NODE_TRUE)));
    add_sides(order, LAST(order->facts));
  }
  EACH_NODE (node, egraph) {
    const TermInfo *shape = node_shape(egraph, node);
    if (sort_is_number(shape->sort) &&
        (order->questioned || shape_is_linear(shape) || map_get(&leaves, node_term(egraph, node))))
      consistent &= read_number(order, node, &firsts);
  }
  return consistent;
}

static Verdict check_with(Order *order, Term literal) {
  if (literal == TERM_FALSE) return VERDICT_UNSAT;
  uint64_t cost = order->facts.count + order->numbers.count;
  if (*order->fuel < cost) return VERDICT_UNKNOWN;
  *order->fuel -= cost;
  lemmas_start(&order->lemmas, TERMS(literal));
  arithmetic_start(order->arithmetic);
  if (literal != TERM_TRUE) arithmetic_assert(order->arithmetic, literal, &order->lemmas);
  EACH (fact, order->facts)
    if (!order->lemmas.count) arithmetic_assert(order->arithmetic, fact, &order->lemmas);
  if (!order->lemmas.count) arithmetic_check_reals(order->arithmetic, 1, &order->lemmas);
  return out_of_budget(order->context) ? VERDICT_UNKNOWN
         : order->lemmas.count         ? VERDICT_UNSAT
                                       : VERDICT_SAT;
}

bool order_implies(Order *order, Term literal) {
  assert(order->questioned);
  return check_with(order, -literal) == VERDICT_UNSAT;
}

static void update_fingerprints(Order *order) {
  RATIONAL(sum);
  EACH (node, order->numbers) {
    arithmetic_number(order->arithmetic, node_term(order->egraph, node), sum);
    uint32_t hash = hash_mix((uint32_t)order->fingerprints.items[node_index],
                             fmpz_fdiv_ui(&sum->num, 4294967291U));
    order->fingerprints.items[node_index] =
        (int32_t)(hash_mix(hash, fmpz_fdiv_ui(&sum->den, 4294967291U)) >> 1U) | 1;
  }
}

/* VERDICT_UNSAT if the two terms cannot differ. */
static Verdict try_to_separate(Order *order, Term first, Term second) {
  Verdict verdict = check_with(order, term_less(order->context, first, second));
  if (verdict == VERDICT_UNSAT)
    verdict = check_with(order, term_less(order->context, second, first));
  if (verdict == VERDICT_SAT) update_fingerprints(order);
  return verdict;
}

/* Only terms that agree in every solution so far can be equal, and each failed attempt to show it
 * gives a solution that tells more terms apart. So it takes linearly many checks. */
bool order_merge_equals(Order *order) {
  Egraph *egraph = order->egraph;
  Verdict verdict = read_egraph(order) ? check_with(order, TERM_TRUE) : VERDICT_UNSAT;
  if (verdict != VERDICT_SAT || !order->facts.count) return verdict != VERDICT_UNSAT;
  update_fingerprints(order);
  /* A solution in general position tells most terms apart at once. */
  EACH (node, order->numbers) arithmetic_track(order->arithmetic, node_term(egraph, node));
  arithmetic_perturb(order->arithmetic);
  if (check_with(order, TERM_TRUE) == VERDICT_SAT) update_fingerprints(order);
  SCOPED Map holders = {0};
  for (size_t next = 0; next < order->numbers.count;) {
    Node node = order->numbers.items[next],
         other = map_get(&holders, order->fingerprints.items[next]);
    if (!other || node_shape(egraph, other)->sort != node_shape(egraph, node)->sort)
      map_set(&holders, order->fingerprints.items[next], other = node);
    verdict = nodes_equal(egraph, node, other)
                  ? VERDICT_UNSAT
                  : try_to_separate(order, node_term(egraph, node), node_term(egraph, other));
    if (verdict == VERDICT_UNKNOWN) return true;
    if (verdict == VERDICT_UNSAT) {
      if (!egraph_merge(egraph, node, other, (Reason){0})) return false;
      next++;
      continue;
    }
    /* A comparison with a floor is rewritten without it, so the solution may not have parted them.
     */
    int32_t *fingerprint = order->fingerprints.items + next;
    map_clear(&holders);
    for (size_t i = 0; i < next; i++)
      if (order->numbers.items[i] == other && order->fingerprints.items[i] == *fingerprint)
        *fingerprint ^= 2 * node;
    for (size_t i = 0; i < next; i++)
      map_set(&holders, order->fingerprints.items[i], order->numbers.items[i]);
  }
  return true;
}
