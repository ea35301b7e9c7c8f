/* A transform rewrites a problem, and says which answers about the result are answers about the
 * original. It restores a model itself. For proofs it writes what it did into the journal, if there
 * is one (core/journal.h). */
#pragma once

#include "solver/schedule/problem.h"

/* Sets of answers. */
enum { ON_SAT = 1U << VERDICT_SAT, ON_UNSAT = 1U << VERDICT_UNSAT, ON_BOTH = ON_SAT | ON_UNSAT };

typedef struct {
  const char *name;
  unsigned keeps;     /* the answers that carry over */
  unsigned certifies; /* those of them that can then have a certificate */
  /* The new formula, or 0 if this variant has nothing to offer. It may set `*state`. */
  Term (*apply)(const Problem *problem, int variant, void **state);
  /* These two are called only if it has. */
  void (*restore_model)(void *state, Model *model);
  void (*release)(void *state);
} Transform;

/* The transforms that a problem has been through. */
typedef struct {
  VECTOR(struct Applied {
    const Transform *transform;
    void *state;
  }) applied;
} Chain;

/* Rewrites `problem->formula`. False, with no change, if the transform has nothing to offer or
 * would cost the certificate that is wanted. */
bool chain_extend(Chain *chain, const Transform *transform, int variant, Problem *problem);
bool chain_keeps(const Chain *chain, Verdict verdict);
/* NULL, or the name of a transform that leaves this answer without a certificate. */
const char *chain_gap(const Chain *chain, Verdict verdict);
/* Turns a model of the last formula into one of the first. */
void chain_restore_model(const Chain *chain, Model *model);
void chain_release(Chain *chain);

/* For a transform whose state is a list of terms. */
Terms *transform_terms(void **state);
void transform_release_terms(void *state);
