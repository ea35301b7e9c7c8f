/* The set constraints of "Reducing the Complexity of Quantified Formulas via Variable Elimination"
 * (El Ghazi, Ulbrich, Taghdiri and Herda), rules R0 to R14, and their least solution.
 *
 * Each universal variable, and each argument position of a function, gets a set of ground terms, or
 * is infinite. The guarantee: move every value to the nearest one that its set has, and a false
 * literal stays false. That fails for a real literal that is false on an open interval, and for an
 * array's index, which can be seen by comparing arrays; both make the variable infinite. */
#pragma once

#include "core/rewrite.h"

typedef struct TermSets TermSets;

/* Variables of an `exists`, or of a quantifier that stands in both signs, are infinite. */
TermSets *term_sets_create(Context *context, Term formula);
void term_sets_destroy(TermSets *sets);
/* NULL for an infinite set. */
const Terms *term_sets_of_variable(TermSets *sets, Term variable);
const Terms *term_sets_of_argument(TermSets *sets, Symbol function, size_t position);
const Symbols *term_sets_functions(const TermSets *sets);
