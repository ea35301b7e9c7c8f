/* Transforms that get recursive definitions into shape, or out of the way. */
#pragma once

#include "solver/schedule/transform.h"

/* Joins the axioms that each give one case of a function, by guards or by constructors, into one
 * definition. The cases must exclude one another; where none applies, the function is free. */
extern const Transform case_joining;
/* Removes the definitions that end and that nothing else uses, if other quantifiers remain. */
extern const Transform definition_removal;
