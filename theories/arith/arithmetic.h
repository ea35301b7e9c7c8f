/* Arithmetic for the ground solver: the tableau decides the reals, and then each connected part
 * with a fractional integer goes to the lattice solver if it is small, and is branched on if not.
 */
#pragma once

#include "theories/arith/tableau.h"

typedef struct Arithmetic Arithmetic;

Arithmetic *arithmetic_create(Context *context);
void arithmetic_destroy(Arithmetic *arithmetic);
/* Forgets the literals and leaves of the last check. */
void arithmetic_start(Arithmetic *arithmetic);
/* An inequality, or an equation that is not negated. */
void arithmetic_assert(Arithmetic *arithmetic, Term literal, Lemmas *lemmas);
/* Gives the leaves of a sum, or a leaf, values even if no literal holds them. */
void arithmetic_track(Arithmetic *arithmetic, Term term);
const Terms *arithmetic_leaves(const Arithmetic *arithmetic);
void arithmetic_check(Arithmetic *arithmetic, Lemmas *lemmas);
/* After a check with no lemma: a term's value as a numeral, or 0 if arithmetic leaves it free. */
Term arithmetic_value(Arithmetic *arithmetic, Term term);
