/* The ways to decide a formula that needs instances. check.c gives them turns. */
#pragma once

#include "solver/instances/instances.h"
#include "solver/instances/matching.h"
#include "solver/instances/recursion.h"
#include "solver/prep/prepare.h"

typedef struct {
  const Prepared *prepared;
  Term input; /* as it was read */
  const Terms *assumptions;
  Model *model;
  Terms *core;
} Problem;

typedef struct Attempt Attempt;

/* Takes one turn. A verdict is that of the problem, and comes with its model or core. */
typedef Verdict Method(Attempt *attempt, const Problem *problem);

struct Attempt {
  Method *method;
  int setting;  /* see the method */
  bool refutes; /* it is of the first group below */
  bool done;
  int idle;             /* variants in a row that had nothing to match */
  unsigned failed;      /* the set of templates that do not fit */
  uint64_t share, used; /* the one with the least `used / share` goes next */
  Matcher *matcher;
  Game *game;
  Player *root;
  Instances *instances;
  Unfolder *unfolder;
};

enum { FIRST_TURN = 10000 };

/* In steps of the budget. */
static inline uint64_t turn_length(const Attempt *attempt) {
  return FIRST_TURN + attempt->used / 4;
}

/* refute.c: these match, and so can only refute. */
Method match_prepared;  /* the setting is a style of triggers */
Method match_input;     /* likewise */
Method match_selection; /* the setting is the next selection of axioms */
Method match_samples;   /* the setting counts the runs */
Method induct;          /* the setting is the next subject */

/* play.c: the game also finds models, but none when each instance brings a new element. A search
 * among small universes does, and one among templates finds infinite ones. */
Method play_prepared; /* the setting bounds the universes, unless it is 0 */
Method play_grounded;
Method play_inlined;
Method try_templates; /* the setting counts the templates, over all passes */
Method unfold;
void stop_game(Attempt *attempt);
