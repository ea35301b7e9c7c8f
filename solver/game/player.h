/* The inside of the game, shared by its files. */
#pragma once

#include "mbp/arith/hull.h"
#include "solver/engine/engine.h"

#include "solver/game/game.h"
#include "solver/prep/specialize.h"

struct Game {
  Context *context;
  bool recording;
  int order; /* of the variables, if it is over real algebra; else 0 */
  VECTOR(Player *) players;
  Map player_numbers;
  Steps steps;
  uint64_t hull_steps; /* of the budget, which have gone to hulls and not to play */
  /* What the outermost player's latest move offers for instances: */
  const Model *named_model;
  Map names;     /* value -> term */
  Terms indices; /* the values at which it reads arrays */
};

struct Player {
  Game *game;
  Term quantifier, body;
  Terms variables;
  Map own;
  Terms
      lessons; /* its body, and then formulas that the body implies, given what quantifiers mean */
  Map known;   /* the same, as a set */
  Terms
      preferences; /* testers that make its variables fit their selectors; see `find_preferences` */
  Terms quantified_lessons; /* the lessons that bring quantifiers of their own */
  Steps teachers;           /* when recording: the steps behind the lessons */
  Terms instances;          /* likewise, those of an instantiator; see core/journal.h */
  Steps answers;            /* of its own, for reuse */
  bool dense;     /* it plays pure arithmetic, and its engine holds the outer variables fixed */
  Engine *engine; /* else that sets them free */
  size_t taught;  /* lessons that the engine has got */
  Hull *hull;     /* if its body is convex */
  uint64_t hull_paused; /* how long the game had been played when that last gave way; 0 before */
  Model *scratch;
  Terms outer; /* atoms that tell the outer values that matter apart */
  bool unexplainable;
  Instantiator instantiator; /* of the outermost player; optional */
};

/* How a move is searched for, at the values that a model gives to the outer variables. */
typedef struct {
  Engine *engine;
  Specializer specializer;
  size_t taught;
  Map dropped_preferences;
} LocalSolver;

/* One call on a player: its inputs, and what it found. */
typedef struct {
  Player *player;
  Model *model;
  const Terms *assumptions;
  LocalSolver *local; /* if set, it searches instead of the player's own solver */
  uint64_t pause_at;  /* a step of the budget; 0 for never */
  bool paused;
  Terms literals; /* VERDICT_SAT: these hold and imply the body. VERDICT_UNSAT: the core. */
  Steps premises;
  bool general;
} Turn;

/* player.c */
/* An inner player's formula is an `exists`; it also plays those that are nested directly in it. */
Player *player_create(Game *game, Term formula, bool outermost, bool arithmetic);
void player_destroy(Player *player);
/* Lowers a formula for the player's solver; its new variables become the player's. */
Term player_lower(Player *player, Term formula);
bool player_learn(Player *player, Term lesson);
/* `engine_check`, under as many of the preferences as it can meet. The others go to `dropped`. */
Verdict check_with_preferences(Engine *engine, const Terms *assumptions, const Terms *preferences,
                               Map *dropped, Model *model, Terms *core);
Verdict turn_play(Turn *turn);
void turn_release(Turn *turn);

/* game.c */
Step *step_create(Game *game, Term quantifier, bool truth);
Step *turn_to_step(Turn *turn, Verdict verdict);

/* record.c */
void record_step(const Turn *turn, Step *step, const Map *witnesses);

/* local.c */
void local_start(LocalSolver *local, Player *player, Model *model);
void local_release(LocalSolver *local);
Verdict local_move(LocalSolver *local, Player *player, Model *model);
