/* Certificates. The search for one comes after the answer, so wanting one changes no answer. */
#pragma once

#include "solver/api/session.h"

/* Adds to `proof` that of the check which has just taken `steps` to give this verdict. If there is
 * none, the session's certificate says why. */
void certify(Session *session, Verdict verdict, uint64_t steps, Text *proof);
