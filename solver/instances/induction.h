/* Structural induction (Reynolds and Kuncak): if a goal has a counterexample, it has a least one.
 */
#pragma once

#include "core/term.h"

/* The subjects are the variables of a recursive datatype that a goal's `exists` binds, and then
 * such constants. Returns an equisatisfiable formula which also says that no field of subject
 * `number` would serve in its place; 0 if there are not that many. */
Term assume_least(Context *context, Term formula, size_t number);
