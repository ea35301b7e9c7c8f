/* What the clauses say of each predicate's arguments: the stuff that invariants are guessed from.
 */
#pragma once

#include "solver/horn/system.h"

/* All terms are over the parameters. */
typedef struct {
  Terms atoms;       /* those of the goal's clauses come last */
  size_t conditions; /* how many come before them */
  Terms numbers;     /* parameters, and the other leaves of the atoms */
  Terms constants;   /* numerals that a bound might stop at */
  slong modulus;     /* a multiple of the moduli that might matter */
} Vocabulary;

/* One for each predicate. */
Vocabulary *vocabularies_create(const HornSystem *system);
void vocabularies_destroy(Vocabulary *vocabularies, const HornSystem *system);
