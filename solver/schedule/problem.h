/* What methods and transforms work on. */
#pragma once

#include "core/model.h"

typedef struct {
  Context *context;
  Term formula;
  const Terms *assumptions; /* Boolean constants, which no transform removes */
  Model *model;             /* gets the model */
  Terms *core;              /* gets the assumptions to blame */
  Map *cache;               /* that of prep/simplify.h */
  Verdict wanted;           /* if set, the answer is known, and the search is for its certificate */
  struct Game *game;        /* optional: one whose lessons outlive this problem */
  struct Standing *standing; /* optional: the assertions, in a refutation that outlives it too */
  struct HornSystem *system; /* if the formula is a set of Horn clauses */
} Problem;
