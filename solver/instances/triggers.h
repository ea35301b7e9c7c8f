/* Triggers: sets of terms that hold all of a quantifier's variables and say when to instantiate it.
 */
#pragma once

#include "core/rewrite.h"

/* Appends tuples: the user's, if any is usable, and else inferred ones. */
void find_triggers(Context *context, Term quantifier, Terms *triggers);
