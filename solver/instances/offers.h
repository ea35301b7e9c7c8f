/* The way from a match to an instance in force, for pool.c and rounds.c.
 *
 * An instance is *recurrent* if it descends from one of the same quantifier, as all do in a
 * matching loop. A quantifier may have only a quota of those in force; the rest wait for the final
 * check, which doubles it. So a loop is followed only as far as the proof needs. */
#pragma once

#include "solver/instances/pool.h"

/* Unless an argument is missing or private, or its generation is beyond the last. */
void offer_add(Pool *pool, const Match *match, int32_t delay, Offers *offers);
bool offer_is_over_quota(const Pool *pool, const Offer *offer);
/* Whether its instance is in force, or holds anyway. */
bool offer_is_needless(Pool *pool, const Offer *offer);
/* Takes it during the search; false if it must wait. */
bool offer_consider(Pool *pool, const Offer *offer);

/* A formula that an instance, or the input, has made, in the form for the engine. */
Term instance_lower(Pool *pool, Term formula, int32_t maker);
/* Its number, or 0 if it has not been built. */
int32_t instance_find(const Pool *pool, const Offer *offer);
/* Returns its number. */
int32_t instance_build(Pool *pool, const Offer *offer);
/* False if it was in force already. */
bool instance_enforce(Pool *pool, int32_t number);
/* Leaves only the first `count` in force. */
void instances_withdraw(Pool *pool, size_t count);
