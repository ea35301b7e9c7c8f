/* Three ways to decide. At first, by justification: take the oldest open need, and try the literal
 * of it that is likeliest to hold. That finds the model of an easy problem with few decisions. A
 * hard one needs an order that follows the conflicts, and two of those take turns, as each is ten
 * times faster on some problems: ours, which looks only at open needs, and the SAT solver's own. */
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

/* The most active variable that an open need has, in the sign that meets the need. */
static Literal most_active(Ground *ground) {
  Relevance *relevance = &ground->relevance;
  for (int32_t variable; (variable = activity_take(&ground->activity));) {
    if (use_of(relevance, variable)->is_true || use_of(relevance, -variable)->is_true) continue;
    int truth = guess(ground, variable);
    Literal literal =
        term_signed(variable, truth ? truth > 0 : use_of(relevance, variable)->was_true);
    if (relevance_wants(relevance, literal)) return literal;
    if (relevance_wants(relevance, -literal)) return -literal;
    PUSH(ground->parked, variable);
  }
  return justify(ground);
}

/* Where nearly all variables are atoms, few are irrelevant. Elsewhere the SAT solver has one turn
 * in four, and the turns grow. */
static bool is_our_turn(Ground *ground) {
  if (ground->clauses.inputs.count < ground->clauses.leaves.count / 4) return false;
  while (ground->conflicts >= FIRST_TURN * (ground->turn + 1) * (ground->turn + 1)) ground->turn++;
  return ground->turn % 4 != 3;
}

int ground_decide(void *state) {
  Ground *ground = state;
  if (ground->is_over || ground->has_conflict || !ground->relevance.open_count) return 0;
  if (ground->conflicts < JUSTIFIED_CONFLICTS) return justify(ground);
  return is_our_turn(ground) ? most_active(ground) : 0;
}
