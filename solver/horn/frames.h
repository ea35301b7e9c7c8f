/* Spacer's lemmas, and the question whether a clause can reach a cube from them.
 *
 * A lemma of level k says that no fact with a derivation of height at most k lies in its cube.
 * Frame k is what the lemmas of levels k and above say; frame 0 is `false`. Invariant: each clause
 * leads from frame k of its body into frame k + 1 of its head. Each clause has an engine, in which
 * the lemmas of each call and level hang on a guard of their own. */
#pragma once

#include "solver/engine/engine.h"
#include "solver/horn/system.h"

enum { FOREVER = INT32_MAX }; /* the level of an invariant */

typedef struct {
  Terms cube;
  Term formula;  /* the negation of the cube */
  int32_t level; /* 0 once another lemma says more */
  /* The calls, at values, that last kept it from rising, and how many changes there had been. */
  Term obstacle;
  size_t obstacle_age;
} Lemma;

typedef struct {
  VECTOR(Lemma) lemmas;
  Integers changes; /* pairs: a lemma that is new or has risen, and the count of all changes then */
} Frame;

typedef struct Transition Transition;

typedef struct {
  HornSystem *system;
  Context *context;
  Model *model;
  Frame *frames;           /* by predicate */
  Transition *transitions; /* by clause */
  size_t change_count;
} Frames;

typedef struct {
  const Terms *cube;  /* over the parameters of the head */
  int32_t level;      /* of the head; the body is taken one lower */
  const Terms *facts; /* optional, for each call: a formula that replaces its lemmas, or 0 */
  bool wants_model;
  /* After VERDICT_UNSAT, these have grown: */
  Map *core;     /* optional: the literals of the cube to blame */
  int32_t valid; /* falls to the highest level for which the answer stands */
  Terms *sums;   /* optional: sums of the cube's inequalities that may serve in their place */
} Question;

void frames_initialize(Frames *frames, HornSystem *system);
void frames_release(Frames *frames);
/* Asks the clause of this number. Calls of the head's own predicate are taken to lie outside the
 * cube. */
Verdict frames_ask(Frames *frames, int32_t number, Question *question);
/* Asks each clause of the predicate. VERDICT_SAT leaves the one that reaches the cube in `clause`.
 */
Verdict frames_ask_all(Frames *frames, int32_t predicate, Question *question, int32_t *clause);
/* Frame `level` of the predicate, without its invariants. */
Term frames_formula(Frames *frames, int32_t predicate, int32_t level);
/* The highest level of a lemma whose cube contains this one; 0 if there is none. */
int32_t frames_blocking_level(const Frames *frames, int32_t predicate, const Terms *cube);
void frames_add_lemma(Frames *frames, int32_t predicate, const Terms *cube, int32_t level);
/* Raises the lemmas of this level that will rise. If none stays, those above become invariants,
 * and the result is true. */
bool frames_propagate(Frames *frames, int32_t level);
