/* The outermost player. */
#include "solver/game/player.h"

#include "core/invariants.h"

/* Beyond this many numeric constants the sparse ground solver beats the dense search. */
enum { DENSE_LIMIT_QUANTIFIED = 48, DENSE_LIMIT_GROUND = 12 };

static bool suits_search(Context *context, Term domain) {
  if (term_has(context, domain, HAS_THEORY)) return false;
  SCOPED Map seen = {0};
  SCOPED Terms subterms = {0};
  size_t count = 0;
  term_subterms(context, domain, false, &seen, &subterms);
  EACH (term, subterms)
    count += term_sort(context, term) != SORT_BOOL &&
             (term_kind(context, term) == OP_VARIABLE || term_kind(context, term) == OP_ITE);
  return count <=
         (term_has(context, domain, HAS_QUANTIFIER) ? DENSE_LIMIT_QUANTIFIED : DENSE_LIMIT_GROUND);
}

Player *root_create(Game *game, Term formula, Term domain) {
  Context *context = game->context;
  bool as_read = game->recording && !context->journal && !term_has(context, domain, HAS_THEORY);
  return player_create(game, term_checked(context, formula), true,
                       as_read || game->order || suits_search(context, domain));
}

void root_destroy(Player *root) {
  if (root) player_destroy(root);
}

void root_assert(Player *root, Term formula) { player_learn(root, player_lower(root, formula)); }

Verdict root_solve_until(Player *root, Model *model, const Terms *assumptions, Terms *core,
                         uint64_t until, bool *paused) {
  Game *game = root->game;
  Turn turn = {.player = root, .model = model, .assumptions = assumptions, .pause_at = until};
  Verdict verdict = turn_play(&turn);
  if (verdict == VERDICT_UNSAT) APPEND(*core, turn.literals);
  if (game->recording) turn_to_step(&turn, verdict);
  *paused = turn.paused;
  game->named_model = NULL;
  turn_release(&turn);
  return verdict;
}

Verdict root_solve(Player *root, Model *model, const Terms *assumptions, Terms *core) {
  bool paused;
  return root_solve_until(root, model, assumptions, core, 0, &paused);
}

Step *root_step(const Player *root) { return LAST(root->answers); }
