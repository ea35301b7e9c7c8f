/* Lemmas that multiply an asserted inequality by a factor: from y <= z and 0 <= x follows
 * x * y <= x * z. Tangent planes only approach that one point at a time, and it is what most facts
 * about quotients come down to. */
#pragma once

#include "theories/arith/arithmetic.h"

/* Adds a few that arithmetic's solution breaks, for products whose values are `wrong`. A monomial
 * that has no value yet counts as the product of its factors. */
void multiples_check(Arithmetic *arithmetic, const Terms *literals, const Terms *wrong,
                     Lemmas *lemmas);
