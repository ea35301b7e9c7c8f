/* Induction (Reynolds and Kuncak): if a goal has a counterexample, it has a least one. */
#pragma once

#include "core/term.h"

/* The subjects are the variables that a goal's `exists` binds, and then the constants: first those
 * of a recursive datatype, then the integers. Returns an equisatisfiable formula which also says
 * that nothing just below subject `number` would serve in its place: no field of it, and not the
 * next integer towards zero. 0 if there are not that many subjects. */
Term assume_least(Context *context, Term formula, size_t number);
