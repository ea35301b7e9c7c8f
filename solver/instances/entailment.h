/* Whether an instance holds already, found out without building it. */
#pragma once

#include "solver/engine/guest.h"

/* It errs towards false. */
bool is_entailed(const Ground *ground, const Egraph *egraph, Term quantifier,
                 const Term *arguments);
