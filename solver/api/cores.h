/* Questions that unsat cores answer: minimal cores, and what assumptions force. */
#pragma once

#include "solver/api/session.h"

/* Requires VERDICT_UNSAT. With the option `minimal-cores`, also shrinks `core` and `failed` until
 * the solver can show for no member that the rest would do. */
bool session_require_core(Session *session);
/* After VERDICT_SAT. For each term that has one value in all models, appends a pair: a conjunction
 * of assumptions that is enough for that, and the literal that says so. */
bool session_find_consequences(Session *session, const Terms *terms, Terms *pairs);
