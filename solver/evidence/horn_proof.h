/* Proofs for Horn clauses. Neither searches: the model or derivation has been checked already.
 *
 * `formulas` are the assertions by origin. Each returns false if a clause that it needs had a
 * quantifier eliminated. */
#pragma once

#include "solver/evidence/proof.h"
#include "solver/horn/horn.h"

bool prove_derivation(Proof *proof, const Horn *horn, const Terms *formulas);
bool prove_invariants(Proof *proof, const Horn *horn, const Terms *formulas);

/* For the two files behind this header: a clause over the variables of its assertion. Its body is
 * the caller's to free. Returns all such variables. */
Terms read_source(const Horn *horn, int32_t number, Clause *clause);
/* Its constraint and its calls. */
Term clause_body_formula(const Horn *horn, const Clause *clause);
