/* Refutation by instances: the way verifiers' goals are proved.
 *
 * Matching goes on inside the search (pool.h). What waits for the final check, and what other
 * sources offer there, is admitted in rounds. When nothing is on offer, the method is exhausted. */
#pragma once

#include "solver/instances/source.h"
#include "solver/schedule/method.h"

enum { SOURCE_LIMIT = 3 };

/* The settings of the method. */
typedef struct {
  TriggerStyle style;
  const InstanceSource *sources[SOURCE_LIMIT];
  bool up_to_values; /* every round matches in the theories' model */
  bool short_runs;   /* each turn is a new variant */
  bool as_z3;        /* it takes its generations from the options, and leaves out no match */
} Instantiation;

/* One round can take very long, and what is learned outlives a cut. */
#define MATCHING_PACE                                                                              \
  { .first = 10000, .growth = 4, .overtime = 3 }

extern const Method instantiation_method;

/* The method's state, for one that outlives a check. The caller gives the pool's engine formulas.
 */
typedef struct Refutation Refutation;
Refutation *refutation_create(Context *context, const Instantiation *settings);
void refutation_destroy(Refutation *refutation);
Pool *refutation_pool(Refutation *refutation);
Outcome refutation_advance(Refutation *refutation, const Terms *assumptions, Terms *core,
                           uint64_t until);
/* Whether the last advance ended on an assignment that satisfies every instance on offer. */
bool refutation_is_saturated(const Refutation *refutation);
