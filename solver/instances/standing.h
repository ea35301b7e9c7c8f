/* A refutation by matching that outlives checks and scopes, as a verifier needs: it sends thousands
 * of axioms once, and then many goals.
 *
 * Each check is given all the assertions again, as they were read. Those that it shares with the
 * last stay in the engine, with their compiled triggers, their instances and what was learned. */
#pragma once

#include "solver/schedule/method.h"

typedef struct Standing Standing;

Standing *standing_create(Context *context);
void standing_destroy(Standing *standing);
/* Before each check. `depths` says for each formula how many scopes are open around it. Assumptions
 * are any formulas. Returns how many of them all need instances. */
size_t standing_update(Standing *standing, const Terms *formulas, const Integers *depths,
                       const Terms *assumptions);
/* If the last check ran out of instances: fills a model that may break quantified assertions. */
void standing_fill_candidate(Standing *standing, Model *model);

/* It works on the problem's `standing`, and blames the assumptions that were given to that. */
extern const Method standing_method;
