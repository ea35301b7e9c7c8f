/* A series of checks on quantifier-free assertions, all on one engine.
 *
 * Each check is given all the assertions again. Those that it shares with the last stay in the
 * engine, and the new ones enter as a batch without their local constants (prep/locals.h). If a
 * later batch or an assumption speaks of such a constant after all, its batch is done anew. */
#pragma once

#include "core/model.h"

typedef struct Incremental Incremental;

Incremental *incremental_create(Context *context);
void incremental_destroy(Incremental *incremental);
/* `depths` says for each formula how many scopes are open around it. Assumptions are any formulas.
 * VERDICT_UNSAT appends those to blame to `core`. */
Verdict incremental_check(Incremental *incremental, const Terms *formulas, const Integers *depths,
                          const Terms *assumptions, Model *model, Terms *core);
