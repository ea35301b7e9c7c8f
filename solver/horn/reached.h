/* What must hold: cubes all of whose points are derivable, each with the clause and the earlier
 * cubes that show it. */
#pragma once

#include "solver/engine/engine.h"
#include "solver/horn/system.h"

typedef struct {
  int32_t clause;
  Term formula; /* over the parameters of the clause's head */
  Integers premises;
} Fact;

typedef struct {
  Integers facts;
  Engine *engine;
  Term first, last; /* the first guard of a chain through all the facts, and its open end */
} Region;

typedef struct {
  const HornSystem *system;
  Model *model;
  VECTOR(Fact) facts; /* from 1 */
  Region *regions;    /* by predicate */
} Reached;

void reached_initialize(Reached *reached, const HornSystem *system);
void reached_release(Reached *reached);
/* The model satisfies the clause of this number with its calls in `premises`. Returns the new fact,
 * or 0. */
int32_t reached_add(Reached *reached, Model *model, int32_t number, const Integers *premises);
/* A fact that holds the call's value in the model, or 0. */
int32_t reached_holding(Reached *reached, Model *model, Term call);
/* A fact that meets the cube, or 0. */
int32_t reached_meeting(Reached *reached, int32_t predicate, const Terms *cube);
/* From a fact of the goal. False if the budget is spent, or the engine gives up. */
bool reached_derive(Reached *reached, int32_t fact, Derivation *derivation);
