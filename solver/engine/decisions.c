/* At first it decides by justification: take the oldest open need, and try the literal of it that
 * is likeliest to hold. That finds the model of an easy problem with few decisions. A hard one
 * needs an order that follows the conflicts. Three of those take turns, as each is ten times faster
 * than the others on some problems. */
#include "solver/engine/sparse.h"

enum { JUSTIFIED_CONFLICTS = 200, FIRST_TURN = 1000 };

/* Positive if a theory finds the literal true at its present values, and negative if false. */
static int guess(const Ground *ground, Literal literal) {
  const int32_t *numbers = ground->leaves.items[abs(literal)].numbers;
  bool positive = (clauses_gate(&ground->clauses, literal)->term > 0) == (literal > 0);
  for (size_t i = 0; i < THEORY_COUNT; i++) {
    Member member = ground->combination->members[i];
    if (numbers[i] && member.theory->guess)
      return term_signed(member.theory->guess(member.state, numbers[i]), positive);
  }
  return 0;
}

static int rating_of(const Ground *ground, Literal literal) {
  const Use *use = use_of(&ground->relevance, literal);
  return 2 * guess(ground, literal) + use->was_true - 2 * use->cost;
}

static Literal justify(Ground *ground) {
  Literals choices = relevance_first_open(&ground->relevance);
  Literal best = 0;
  int best_rating = 0;
  EACH (literal, choices) {
    if (use_of(&ground->relevance, literal)->is_true ||
        use_of(&ground->relevance, -literal)->is_true)
      continue;
    int rating = rating_of(ground, literal);
    if (best && rating <= best_rating) continue;
    best = literal;
    best_rating = rating;
  }
  return best;
}

typedef enum { ORDER_OPEN_NEEDS, ORDER_ALL, ORDER_SAT_SOLVER } Order;

/* The most active variable; or the most active that an open need has, in the sign that meets it. */
static Literal most_active(Ground *ground, Order order) {
  Relevance *relevance = &ground->relevance;
  for (int32_t variable; (variable = activity_take(&ground->activity));) {
    if (use_of(relevance, variable)->is_true || use_of(relevance, -variable)->is_true ||
        clauses_gate(&ground->clauses, variable)->kind == GATE_HIDDEN)
      continue;
    int truth = guess(ground, variable);
    Literal literal =
        term_signed(variable, truth ? truth > 0 : use_of(relevance, variable)->was_true);
    if (order == ORDER_ALL || relevance_wants(relevance, literal)) return literal;
    if (relevance_wants(relevance, -literal)) return -literal;
    PUSH(ground->parked, variable);
  }
  return justify(ground);
}

/* The turns grow. Where nearly all variables are atoms, few are irrelevant, and the SAT solver's
 * own order is the best. */
static Order present_order(Ground *ground) {
  static const Order turns[] = {ORDER_OPEN_NEEDS, ORDER_ALL, ORDER_OPEN_NEEDS, ORDER_SAT_SOLVER};
  if (ground->guest) return ORDER_OPEN_NEEDS;
  if (ground->clauses.inputs.count < ground->clauses.leaves.count / 4) return ORDER_SAT_SOLVER;
  while (ground->conflicts >= FIRST_TURN * (ground->turn + 1) * (ground->turn + 1)) ground->turn++;
  return turns[ground->turn % LENGTH(turns)];
}

int ground_decide(void *state) {
  Ground *ground = state;
  if (ground->is_over || ground->has_conflict || !ground->relevance.open_count) return 0;
  if (ground->conflicts < JUSTIFIED_CONFLICTS) return justify(ground);
  if (ground->clauses.has_circuits) return 0;
  Order order = present_order(ground);
  return order == ORDER_SAT_SOLVER ? 0 : most_active(ground, order);
}
