/* The pigeonhole principle, for which a search would need exponentially many conflicts. */
#pragma once

#include "core/rewrite.h"

/* True only if the conjuncts of the formula say that more terms differ from each other than there
 * are values for them: in an enumeration, or between their bounds. It looks greedily for a clique
 * of disequations, with an effort in proportion to their number. */
bool has_too_many_pigeons(Context *context, Term formula);
