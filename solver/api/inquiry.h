/* A series of side questions about one formula, which leaves the session's last check as it is. */
#pragma once

#include "solver/api/incremental.h"

typedef struct {
  Context *context;
  Term formula;
  Incremental *incremental;
  Model *model; /* of the last question that was satisfiable */
} Inquiry;

Inquiry inquiry_start(Context *context, Term formula);
void inquiry_release(Inquiry *inquiry);
/* Whether the formula has a model with the assumptions. VERDICT_UNSAT may drop some of them. */
Verdict inquiry_ask(Inquiry *inquiry, Terms *assumptions);
/* The assumptions contradict the formula. Drops each that is shown not to be needed for that. */
void inquiry_minimize(Inquiry *inquiry, Terms *assumptions);
