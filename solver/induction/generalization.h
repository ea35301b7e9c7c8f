/* From a case that is stuck to the lemmas that would finish it (Boyer and Moore). */
#pragma once

#include "solver/induction/hypothesis.h"
#include "solver/induction/trials.h"

/* Appends goals, the most promising first. If one holds for all values of its arbitrary constants,
 * then `goal` follows from the hypothesis. */
void propose_lemmas(Knowledge *knowledge, Rewriter *evaluator, const Hypothesis *hypothesis,
                    Term goal, Terms *lemmas);
/* A goal that implies this one: it has new constants for subterms and fewer literals, as far as the
 * trials allow. */
Term generalize_goal(Knowledge *knowledge, Rewriter *evaluator, Term goal);
