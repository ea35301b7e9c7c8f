/* The rules that every formula keeps as it passes from one module to the next. Much of the solver
 * rests on them without looking, so builds with assertions test them on each assertion, on the
 * output of each transform, and on each instance. */
#pragma once

#include "core/term.h"

/* NULL, or the rule that the term breaks:
 *  - no private variable of a theory stands in it;
 *  - no variable is bound twice on one branch;
 *  - each subterm's flags agree with its contents;
 *  - each subterm is well sorted, and of a kind that formulas may hold. */
const char *term_fault(const Context *context, Term term);

/* Returns the term. With assertions on, one that has a fault ends the process. */
Term term_checked(const Context *context, Term term);
