/* Turns a saturated egraph into a model: a value for each class, different where it matters. */
#pragma once

#include "theories/combination.h"

/* VERDICT_UNSAT if two arrays must first be told apart, by a lemma in the lemmas.
 * VERDICT_UNKNOWN if it finds no values, as for a cycle through an array. */
Verdict build_model(Combination *combination, const Terms *literals, Model *model);
