/* Testing claims on small random values. This only guides the search: it proves nothing. */
#pragma once

#include "solver/induction/rewriter.h"

/* From good to bad. A claim is stuck where the definitions leave a call open. */
typedef enum { TRIALS_PASS, TRIALS_STUCK, TRIALS_FAIL } TrialResult;

/* One that computes values; the caller frees its `done`. */
Rewriter evaluator_create(const Knowledge *knowledge);
/* The same seed gives the same value. An integer is `least` or a little more. */
Term random_value(Context *context, Sort sort, uint32_t seed, int least);
TrialResult run_trials(Rewriter *evaluator, Term claim);
