/* Theory exploration (Claessen, Johansson, Rosén and Smallbone: HipSpec).
 *
 * Terms over the goal's functions are listed by size. Two that agree on all trials make a
 * conjecture. Only the first of them goes into larger terms, and none that a rule rewrites. */
#pragma once

#include "solver/induction/trials.h"

enum { GREATEST_SIZE = 9 };

typedef struct {
  Knowledge *knowledge;
  Rewriter *evaluator;
  Terms operators; /* a term for each */
  Terms terms[GREATEST_SIZE + 1];
  Map values, first; /* term -> the tuple of its values; and back */
  Map proposed;
  size_t size, next; /* of the terms being listed, and the operator whose turn it is */
} Explorer;

void explorer_initialize(Explorer *explorer, Knowledge *knowledge, Rewriter *evaluator, Term goal);
void explorer_release(Explorer *explorer);
/* Lists some more terms, and appends new claims. Returns whether that completes a size. */
bool explorer_advance(Explorer *explorer, Terms *claims);
static inline bool explorer_is_done(const Explorer *explorer) {
  return explorer->size > GREATEST_SIZE;
}
