/* Products up to the linear equations that hold.
 *
 * Tangent planes never prove x * z = y * z + z from x = y + 1. So the equations are solved, each
 * for one leaf, and a product is multiplied out over the leaves that are left. Two polynomials that
 * are equal by those equations then have the same monomials, and linear arithmetic does the rest.
 */
#pragma once

#include "theories/arith/arithmetic.h"

/* Adds such a lemma for each product of which arithmetic's solution does not know it. */
void identities_check(Arithmetic *arithmetic, const Terms *products, Lemmas *lemmas);
