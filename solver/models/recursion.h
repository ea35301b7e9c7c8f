/* Recursive definitions, unfolded on demand (Suter, Köksal and Kuncak).
 *
 * A call that is not unfolded yet is assumed not to be made; when that assumption is in the core,
 * the call is unfolded. A model is then right on every call that matters. It extends to all
 * arguments because the definitions are shown to end: by the structure of an argument, or by a
 * linear measure.
 */
#pragma once

#include "core/model.h"
#include "solver/schedule/method.h"

/* It applies if all the quantifiers of the formula are recursive definitions that end. */
extern const Method unfolding_method;
/* Replaces each call of the model's recursive functions by its value; 0 if it cannot. If `calls` is
 * given, it gets those that this has met on the way, at values. */
Term recursion_evaluate(Model *model, Term term, Terms *calls);
/* Whether a few unfoldings of the model's recursive functions show that the axiom holds. */
bool recursion_implies(Model *model, Term axiom);
/* What falls at each recursive call: a datatype parameter, or an integer that is not negative
 * there. 0 if none is found. */
Term recursion_measure(Context *context, Term head, Term body);
