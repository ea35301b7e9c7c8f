/* The game between exists and forall.
 *
 * The quantifier tree is kept, and `forall` is a negated `exists`, so the two players are the two
 * signs. Each `exists` has a player, who looks for a move, lets the quantifiers that the move
 * relies on answer, and learns from each that goes against it. What a player proves is a step,
 * which holds in every model; so steps and lessons outlive the assertions that led to them.
 *
 * On linear arithmetic, bit-vectors and real algebra this is a decision procedure. Once the budget
 * is spent, a game must be destroyed.
 */
#pragma once

#include "core/model.h"

typedef struct Step Step;
typedef VECTOR(Step *) Steps;

/* The claim that `cube` implies that `quantifier` has this truth. */
struct Step {
  Term quantifier; /* 0 for the outermost player */
  bool truth;
  bool general; /* the cube has no quantifier, and is one of finitely many */
  Terms cube;
  /* When recording: */
  Terms witnesses; /* of a true step: a term for each variable, in order */
  int32_t finding; /* its place in the journal, which then has the rest of these */
  Steps premises;  /* steps of the quantifiers in its body */
  int32_t number;  /* free for whoever writes the steps out */
};

typedef struct Game Game;
typedef struct Player Player;

/* While the context has a journal, each game records into that. One that records without a journal
 * leaves each quantifier as the input has it; over theories, none may then stand inside a term. */
Game *game_create(Context *context, bool recording);
/* One that decides real algebra without division, by coverings and cells. It records nothing, and
 * needs `algebra_start`. Orders of the variables count from 1. */
Game *game_create_algebraic(Context *context, int order);
/* The one of those two that suits questions about a term; with a model, questions in that. */
Game *game_create_for(Context *context, Term term, Model *model);
bool needs_algebraic_game(Context *context, Term term, Model *model);
void game_destroy(Game *game);
/* The truth of an `exists` in a model, which gains values for bound variables. The cube holds in
 * the model; unless `explain` is set, that of a false step may be just the claim. NULL if unknown.
 */
Step *game_decide(Game *game, Term quantifier, Model *model, bool explain);
/* The value of any closed term in a model, or 0 if unknown. */
Term game_evaluate(Game *game, Term term, Model *model);

/* The outermost player, who picks constants and functions. `domain` is a formula with all the
 * variables and theories that it will meet. */
Player *root_create(Game *game, Term formula, Term domain);
void root_destroy(Player *root);
/* Adds a quantifier-free formula. */
void root_assert(Player *root, Term formula);
/* Someone who watches the outermost player's moves, and may teach it lessons of their own. */
typedef struct {
  void *state;
  /* Sees each move first. False if it has taught the player not to make it. */
  bool (*accepts)(void *state, Model *model);
} Instantiator;
/* Assumptions are quantifier-free literals. VERDICT_SAT fills `model`; VERDICT_UNSAT appends the
 * assumptions to blame to `core`. */
Verdict root_solve(Player *root, Model *model, const Terms *assumptions, Terms *core);
/* The same, but it may give up at about step `until` unless that is 0, set `*paused`, and be called
 * again.
 */
Verdict root_solve_until(Player *root, Model *model, const Terms *assumptions, Terms *core,
                         uint64_t until, bool *paused);
/* When recording: the step that proves the last verdict. */
Step *root_step(const Player *root);
