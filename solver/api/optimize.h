/* Optimisation, under any quantifiers.
 *
 * To maximise t under F, take a model and project `F and y <= t` onto y. Every y in that cube is
 * reached, so the next model must beat the cube's supremum. In arithmetic there are finitely many
 * cubes, so this ends, and the last supremum is exact. Without quantifiers, the simplex and growing
 * strides do most of that work. */
#pragma once

#include "solver/api/session.h"

typedef struct {
  Term term;    /* to maximise */
  bool is_soft; /* it is a sum of choices between numerals, of which few are expected to go wrong */
  bool is_negated; /* the user minimises its negation; for reports */
  /* On the way, each a numeral or 0: the best value so far, and one that nothing exceeds. */
  Term reached, ceiling;
  /* Once it is optimised: */
  bool is_optimal;
  Term supremum; /* an algebraic number, or 0 if there is none */
  bool attained;
} Objective;

/* A check whose model is optimal for each objective in turn. Unless they are `independent`, each
 * that is attained binds the later ones. A limit that strikes on the way makes the answer unknown,
 * and leaves the best model so far as a candidate. */
bool session_optimize(Session *session, const Terms *assumptions, Objective *objectives,
                      size_t count, bool independent);

/* The points of a Pareto front that have been given. */
typedef struct {
  Term problem; /* which they are of */
  Term beyond;  /* that a model beats each of them in some objective */
} Front;

/* Each call gives a new point, and the one after the last is unsatisfiable. The lexicographic
 * optimum of what is left is such a point. */
bool session_advance_front(Session *session, const Terms *assumptions, Objective *objectives,
                           size_t count, Front *front);

/* For the files behind this header: the best model so far. */
typedef struct {
  Model *model;
  bool is_filled;
} Incumbent;
/* After VERDICT_SAT. If the session's model is better, the incumbent takes it away. */
void incumbent_offer(Incumbent *incumbent, Session *session, Objective *objective);
void report_bounds(Session *session, const Objective *objective);
