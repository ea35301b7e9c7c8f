/* Induction (Reynolds and Kuncak): if a goal has a counterexample, it has a least one. */
#pragma once

#include "core/term.h"
#include "solver/schedule/transform.h"

enum { SUBJECT_COUNT = 3 }; /* that are worth trying */

/* The subjects are the variables that a goal's `exists` binds, and then the constants: first those
 * of a recursive datatype, then the integers. Each variant adds that nothing just below one subject
 * would serve in its place: no field of it, and not the next integer towards zero. */
extern const Transform induction;
