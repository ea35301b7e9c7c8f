/* The induction hypothesis, and the cases that need no further idea.
 *
 * While a claim is proved for some value of its subject, it may be assumed for each smaller value,
 * whatever the other variables are. Smaller is a part of a datatype, or a lesser natural number. */
#pragma once

#include "solver/induction/rewriter.h"

typedef struct {
  Term claim;
  Term subject; /* one of its variables; 0 if there is no induction */
  Term current; /* a tuple: the binding of its variables in the case at hand */
} Hypothesis;

/* Appends instances that hold: those that match calls of the goal, and those that change only the
 * subject. */
void hypothesis_instances(Rewriter *rewriter, const Hypothesis *hypothesis, Term goal,
                          Terms *instances);
/* Whether the goal follows by the theories, from a few instances of the hypothesis and of the
 * statements that are known. */
bool follows_at_once(const Knowledge *knowledge, const Hypothesis *hypothesis, Term goal);
/* One that takes each literal of the goal to be false; the caller frees its `done`. */
Rewriter rewriter_against(const Knowledge *knowledge, Term goal);
