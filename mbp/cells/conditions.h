/* A conjunction of sign conditions on irreducible polynomials, all true at the basis's sample. */
#pragma once

#include "theories/poly/cell.h"

typedef struct {
  Basis *basis;
  Integers polynomials;
  Map signs; /* polynomial -> the set of signs that it may have */
} Conditions;

/* Adds conditions on its factors which imply that it has one of these signs. */
void require_signs(Conditions *conditions, const Polynomial *polynomial, unsigned signs);
/* Replaces the conditions on a variable by conditions without it, under which they have a solution.
 * False, with no change, if that takes a root of a polynomial of a degree above 2. */
bool substitute_virtually(Conditions *conditions, size_t variable);
