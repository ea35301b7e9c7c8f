/* Refutation by induction, with lemmas that it finds for itself.
 *
 * The universal assertions are axioms. The others deny a goal, which is to hold for all values of
 * its constants. Attempts on it take turns with the conjectures of each size. */
#pragma once

#include "solver/schedule/method.h"
#include "solver/schedule/transform.h"

/* It applies if the goal calls a function that is defined by recursion. */
extern const Method lemma_method;
/* Brings a formula into the form that the method takes. No refutation of it has a certificate. */
extern const Transform goal_opening;
