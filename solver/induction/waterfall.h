/* Proof by induction, in the manner of Boyer and Moore: rewrite, split into cases, use the
 * hypothesis, and prove what is left as a lemma of its own.
 *
 * Trials only ever make it give up, so a claim that it proves follows from the knowledge. */
#pragma once

#include "solver/induction/trials.h"

typedef struct {
  Knowledge knowledge;
  Rewriter evaluator;
  Map attempts; /* claim -> what the last attempt had to work with */
  int fuel;     /* cases that it may still look at */
} Prover;

/* Lemmas may nest `depth` deep. Each claim that takes induction joins the knowledge. */
bool prove_claim(Prover *prover, Term claim, int depth);
