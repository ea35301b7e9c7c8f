/* Checks that leave a certificate. */
#pragma once

#include "solver/api/session.h"

/* Decides the assertions and assumptions, and adds the proof of the verdict to `proof`. If there is
 * none, the session's certificate says why. */
Verdict solve_with_certificate(Session *session, Text *proof);
