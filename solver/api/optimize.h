/* Optimisation, under any quantifiers.
 *
 * To maximise t under F, take a model and project `F and y <= t` onto y. Every y in that cube is
 * reached, so the next model must beat the cube's supremum. In arithmetic there are finitely many
 * cubes, so this ends, and the last supremum is exact. */
#pragma once

#include "solver/api/session.h"

typedef struct {
  Term term; /* to maximise */
  /* Once it is optimised: */
  Term supremum; /* an algebraic number, or 0 if there is none */
  bool attained;
} Objective;

/* A check whose model is optimal for each objective in turn. Unless they are `independent`, each
 * that is attained binds the later ones. A limit that strikes on the way makes the answer unknown.
 */
bool session_optimize(Session *session, const Terms *assumptions, Objective *objectives,
                      size_t count, bool independent);
