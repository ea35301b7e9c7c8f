/* The proof of `unsat`, from the journal of a check on this formula. */
#pragma once

#include "solver/evidence/proof.h"

void prove_refutation(Proof *proof, Term formula);
