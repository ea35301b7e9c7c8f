/* Several searches for one answer, side by side.
 *
 * Each thread has a session of its own, on a clone of the context, so they share nothing but the
 * flags by which the first to answer stops the others. */
#pragma once

#include "solver/api/session.h"

/* Leaves the session as if `solve` had run on it alone. */
Verdict solve_on_threads(Session *session, Verdict (*solve)(Session *));
