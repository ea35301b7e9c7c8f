/* Coverings inside the final check, for when linearisation is slow to mend a product. They get the
 * arithmetic literals around the products, with every leaf an unknown real. A conflict among those
 * is a conflict; a rational solution is a point for the simplex to try. */
#pragma once

#include "theories/arith/arithmetic.h"

/* Zeroed at first. It gets a share of the steps, which shrinks while it finds no conflict. */
typedef struct {
  uint64_t rounds, due, allowance;
} Relaxation;

/* `products` are OP_NONLINEAR terms, of which some have wrong values. True if it has asserted a
 * point in arithmetic, which must then be solved again. */
bool relaxation_check(Relaxation *relaxation, Arithmetic *arithmetic, const Terms *literals,
                      const Terms *products, Lemmas *lemmas);
