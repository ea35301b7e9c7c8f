/* Recursive definitions, unfolded on demand (Suter, Köksal and Kuncak).
 *
 * A call that is not unfolded yet is assumed not to be made; when that assumption is in the core,
 * the call is unfolded. A model is then right on every call that matters. It extends to all
 * arguments because the definitions are shown to end. */
#pragma once

#include "core/model.h"
#include "solver/schedule/method.h"

/* It applies if all the quantifiers of the formula are recursive definitions that end, or `exists`
 * at the top. */
extern const Method unfolding_method;
/* Replaces each call of the model's recursive functions by its value; 0 if it cannot. If `calls` is
 * given, it gets those that this has met on the way, at values. */
Term recursion_evaluate(Model *model, Term term, Terms *calls);
/* Whether a few unfoldings of the model's recursive functions show that the axiom holds. */
bool recursion_implies(Model *model, Term axiom);
/* Appends conjuncts that imply the formula in the model: each `exists` that has a witness there is
 * opened, and a condition that holds is dropped. `used` gets the witnesses. */
void recursion_open(Model *model, Term formula, Terms *conjuncts, Terms *used);
