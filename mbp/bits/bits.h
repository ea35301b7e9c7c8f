/* Model-based projection for bit-vectors. Each variable is replaced by a term under which the
 * literals still hold in the model, so whatever term is chosen, the result is sound. The better
 * the term, the more models the result covers; the variable's value is the last resort. */
#pragma once

#include "core/model.h"

typedef struct {
  Model *model;
  Map *own;         /* it gains fresh variables, which may be integers */
  const Map *names; /* optional: value -> a term with it */
  Terms *literals;  /* true in the model, before and after */
  bool needs_witnesses;
  Terms definitions; /* pairs: a variable, and its witness over those that went after it */
} BitProjection;

/* Takes the own bit-vector variables out of the literals. They must lie under no operators but
 * those of bit-vectors and arithmetic. */
void project_bits(BitProjection *projection);
/* Adds the witnesses of those variables to those of the others. */
void complete_bit_witnesses(const BitProjection *projection, Map *witnesses);
