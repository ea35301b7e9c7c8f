/* Hands new clauses to the SAT solver without disturbing its trail.
 *
 * Given a clause that has been a unit since an earlier level, CaDiCaL jumps back there. Nearly
 * every instance is such a clause, so matching would start over for each. Such a clause is held
 * back instead, and its literal is implied as a theory's would be. When that is undone, the clause
 * is looked at again. */
#pragma once

#include "solver/engine/relevance.h"

typedef struct {
  uint32_t start, level;
} Hold;

/* Empty when zeroed. Clauses are written as in `waiting` of clauses.h. */
typedef struct {
  Literals fresh, held;
  size_t next; /* in `fresh` */
  VECTOR(Hold) holds;
} Delivery;

void delivery_release(Delivery *delivery);
/* Sorts the waiting clauses until one is a unit. Returns its literal, and sets `*reason`. With 0,
 * those that are left waiting are fit for the SAT solver. */
Literal delivery_next(Delivery *delivery, const Relevance *relevance, size_t level,
                      int32_t *reason);
/* The clause; it lasts until the next call of another function. */
const Literal *delivery_explain(const Delivery *delivery, int32_t reason);
void delivery_backtrack(Delivery *delivery, size_t level);
