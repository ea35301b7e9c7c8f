/* Takes real division out of a formula, by multiplying each atom with its denominators. What a
 * division by zero gives is the model's choice, and there are three ways to deal with that. */
#pragma once

#include "solver/schedule/transform.h"

/* Whether the term is made of Booleans and of polynomials and quotients over the reals alone. */
bool is_real_algebra(const Context *context, Term term);
bool has_division(const Context *context, Term term);
/* An equivalent formula, if division by zero gives 0. */
Term clear_denominators(Context *context, Term formula);

/* These apply to real algebra. The first has a constant for each such result, so it needs quotients
 * without bound variables. Where it does not apply, the second takes them to be 0, and the third
 * lets every atom with one be true or false, as suits the formula. */
extern const Transform exact_division, total_division, lenient_division;
