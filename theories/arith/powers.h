/* Powers of integers with an unknown exponent, by lemmas as for products.h. */
#pragma once

#include "theories/arith/arithmetic.h"

/* Appends formulas that are true of the power, among them one that fixes it at arithmetic's values
 * for its base and exponent, if it is not huge there. `others` are the search's OP_NONLINEAR terms.
 */
void list_power_laws(Arithmetic *arithmetic, Term power, const Terms *others, Terms *laws);
