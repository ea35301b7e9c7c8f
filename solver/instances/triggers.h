/* Triggers: sets of terms that hold all of a quantifier's variables and say when to instantiate it.
 */
#pragma once

#include "core/rewrite.h"

typedef enum {
  TRIGGERS_CAREFUL, /* the user's, if any is usable; else inferred ones, avoiding sums and loops */
  TRIGGERS_LIBERAL, /* the user's, and all that can be inferred */
} TriggerStyle;

/* Appends tuples. */
void find_triggers(Context *context, Term quantifier, TriggerStyle style, Terms *triggers);
