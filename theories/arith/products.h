/* Non-linear terms, by incremental linearisation (Cimatti, Griggio, Irfan, Roveri and Sebastiani).
 *
 * To arithmetic a product is a leaf, and to the egraph a function. Where its value is not the
 * product of its factors' values, a linear lemma that is true of multiplication rules that point
 * out. This need not end. A quotient is tied to a product by its definition. */
#pragma once

#include "theories/arith/arithmetic.h"

/* Appends the terms whose values `products_check` reads for this one, besides its own. */
void product_operands(Context *context, Term term, Terms *operands);
/* `terms` are OP_NONLINEAR, and arithmetic has a solution that tracks them and their operands. */
void products_check(Arithmetic *arithmetic, const Terms *literals, const Terms *terms,
                    Lemmas *lemmas);
bool products_are_wrong(Arithmetic *arithmetic, const Terms *terms);
/* The formula that says what a quotient or remainder is. */
Term quotient_definition(Context *context, Term quotient);
