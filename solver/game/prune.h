/* Drops the parts of a formula that the rest of it decides (Dillig, Dillig and Aiken).
 *
 * A conjunct matters only where its siblings hold, so it is simplified under them:
 *
 *     x <= 3  and  (x <= 5  or  p)  and  (x >= 4  or  q)       becomes       x <= 3  and  q  */
#pragma once

#include "core/term.h"

/* An equivalent of a formula without quantifiers. After about `steps` it leaves the rest as it is.
 */
Term prune_formula(Context *context, Term formula, uint64_t steps);
