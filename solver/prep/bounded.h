/* Grounding: a quantifier over a range of integers is a finite conjunction or disjunction. */
#pragma once

#include "core/term.h"

/* An equivalent formula. It spells out each variable that the guards beside it keep between two
 * numerals, in the quantifiers that are more than arithmetic. 0 if that takes too many cases. */
Term ground_bounded(Context *context, Term formula);
