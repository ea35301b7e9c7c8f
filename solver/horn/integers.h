/* A system over bit-vectors, seen through the integers (prep/integers.h). The view is exact, so
 * derivations carry over too. */
#pragma once

#include "solver/horn/abstraction.h"

/* False if the system has no bit-vectors, or has them inside other theories. */
bool abstract_integers(Abstraction *abstraction, HornSystem *system, int variant);
/* The concrete value for one of the view's. */
Term concretize_integer(Context *context, Term value, Term parameter);
