/* Lemmas for what the players of the game have found. */
#pragma once

#include "solver/evidence/links.h"

/* For the finding at this place in the journal, which is about a quantifier. */
Term finding_claim(Context *context, int32_t place);
void use_finding(Draft *draft, int32_t place);
/* A quantifier was found false without a cube, which holds just in the model of the proof. */
void use_finding_in_model(Draft *draft, int32_t place);
