/* Decisions by justification: take the oldest open need, and try the literal of it that is
 * likeliest to hold. That finds the model of an easy problem with few decisions, and looks at
 * nothing irrelevant. A hard one needs the SAT solver's own order, which follows the conflicts. */
#include "solver/engine/sparse.h"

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

int ground_decide(void *state) {
  Ground *ground = state;
  if (ground->is_over || ground->has_conflict || !ground->relevance.open_count) return 0;
  return ground->conflicts < (uint64_t)TUNE("J", 200) ? justify(ground) : 0;
}
