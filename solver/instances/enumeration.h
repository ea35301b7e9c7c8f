/* Instances from all the terms that an engine relies on, oldest first (Reynolds, Barbosa and
 * Fontaine). It is the fallback for a quantifier whose trigger is missing from the problem. */
#pragma once

#include "solver/instances/patterns.h"

/* Maps each sort to a tuple of its terms, one for each class. */
void gather_terms(const Index *index, Map *terms);
/* Gives `found` the first `count` tuples, as `index_match` would. */
void enumerate_instances(const Index *index, const Map *terms, Term quantifier, size_t count,
                         void (*found)(void *state, const Terms *arguments, int32_t generation),
                         void *state);
