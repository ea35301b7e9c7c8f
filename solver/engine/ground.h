/* The sparse search: quantifier-free formulas over all the theories, inside CaDiCaL's search.
 *
 * The theories follow the relevant literals of the trail. When those justify the formulas, a final
 * check answers with a model or with lemmas. All that either side learns is valid, so it serves
 * every later check. A quantifier may stand as an atom, and is then just a Boolean variable. Use it
 * through engine.h. */
#pragma once

#include "solver/engine/guest.h"

/* If `closed` is given, uninterpreted sorts have exactly its elements. `has_bits` only tunes the
 * search. The guest is optional. */
Ground *ground_create(Context *context, const Model *closed, bool has_bits, const Guest *guest,
                      void *guest_state);
void ground_destroy(Ground *ground);
void ground_assert(Ground *ground, Term formula);
/* Sets the assumptions of the next check. Returns how many gates that has added. With a guest, what
 * follows from the first `guards` of them is kept while they stay. */
size_t ground_assume(Ground *ground, const Terms *assumptions, size_t guards);
Verdict ground_solve(Ground *ground, Model *model, Terms *core);
/* Whether a limit has kept it from taking all of a formula. */
bool ground_is_cut_short(const Ground *ground);
/* How many gates it has. */
size_t ground_size(const Ground *ground);
Combination *ground_theories(const Ground *ground);
/* After VERDICT_SAT: the literals that the theories were given. */
const Terms *ground_literals(const Ground *ground);
