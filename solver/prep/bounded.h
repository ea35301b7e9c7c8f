/* Grounding: a quantifier over a range of integers is a finite conjunction or disjunction. */
#pragma once

#include "core/term.h"
#include "solver/schedule/transform.h"

/* An equivalent formula. It spells out each variable that the guards beside it keep between two
 * numerals, in the quantifiers that are more than arithmetic. The formula stays as it is if that
 * takes too many cases, or if one of its axioms has no such variable. */
Term ground_bounded(Context *context, Term formula);
extern const Transform grounding;
