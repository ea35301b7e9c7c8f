/* Arithmetic inside the search: bounds follow the trail, and are checked over the reals.
 *
 * While every atom is a difference, a graph does the checking, and the tableau only keeps the
 * bounds. Integers and disequations wait for the final check. */
#pragma once

#include "theories/arith/arithmetic.h"
#include "theories/theory.h"

typedef struct Bounds Bounds;

Bounds *bounds_create(Arithmetic *arithmetic);
void bounds_destroy(Bounds *bounds);
extern const Theory arithmetic_theory;
/* Before a final check: puts the tableau at the solution that the search has found. */
void bounds_load_solution(Bounds *bounds);
