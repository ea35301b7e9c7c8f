/* Refutation by instances: the way verifiers' goals are proved.
 *
 * The engine satisfies the formula with each quantifier as an atom. Sources then offer instances of
 * the quantifiers that it relies on, the pool admits some, and the engine tries again. When nothing
 * is on offer, the method is exhausted; without the option `mbqi` it leaves a candidate model. */
#pragma once

#include "solver/instances/pool.h"
#include "solver/schedule/method.h"

enum { SOURCE_LIMIT = 3 };

/* The settings of the method. */
typedef struct {
  TriggerStyle style;
  const InstanceSource *sources[SOURCE_LIMIT];
  bool up_to_values; /* numbers that share a value are one class in every round */
  bool short_runs;   /* each turn is a new variant */
} Instantiation;

extern const Method instantiation_method;
