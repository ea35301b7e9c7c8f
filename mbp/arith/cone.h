/* The faces of the cone that some vectors generate, kept up to date as vectors are added: the
 * double description method (Motzkin, Raiffa, Thompson and Thrall).
 *
 * Invariant: the cone is the set of v with normal . v <= 0 for each facet, and = 0 for each
 * equation. A new generator that breaks an equation turns it into a facet. One that breaks facets
 * replaces them: each, with each neighbour that the generator satisfies, gives a facet through it.
 */
#pragma once

#include "core/context.h"

typedef struct {
  fmpz *normal;
  VECTOR(uint64_t) touching; /* a bit for each generator that lies on it */
  bool is_equation;
  bool is_final; /* for the caller; a new or changed face has it clear */
} Face;

typedef struct {
  Context *context;
  size_t dimension, generator_count;
  VECTOR(Face) faces;
} Cone;

/* It starts as the origin alone. */
void cone_initialize(Cone *cone, Context *context, size_t dimension);
void cone_release(Cone *cone);
/* Final faces must hold of the generator. If the budget is spent, the cone is fit only for release.
 */
void cone_add(Cone *cone, const fmpz *generator);
