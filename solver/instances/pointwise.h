/* Quantifiers that say something of arrays cell by cell, as `(_ map f)`, the set operators and
 * equations between lambdas do: their one variable is only ever an index, or compared with a term.
 *
 * No trigger finds what they need, since a cell may matter that is never read. It is enough to
 * instantiate them at each index that is read or written anywhere, and at one more [de Moura,
 * Bjorner 2009; Bradley, Manna, Sipma 2006]. */
#pragma once

#include "solver/instances/pool.h"

/* Offers those instances of the pool's `quantifier`, if it is of this kind and has no hints. */
void offer_pointwise(Pool *pool);
