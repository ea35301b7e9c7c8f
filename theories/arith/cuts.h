/* Gomory's mixed-integer cuts, from the rows of the tableau [Dutertre, de Moura 2006].
 *
 * Measure each other variable of a row by its distance from the bound that it sits on. If the basic
 * variable is an integer with a fractional value, those distances cannot all be small. */
#pragma once

#include "theories/arith/atoms.h"

/* If the row of this leaf gives a cut with small numbers, adds the lemma that its bounds imply
 * that. */
bool add_cut(Atoms *atoms, Variable leaf, Lemmas *lemmas);
