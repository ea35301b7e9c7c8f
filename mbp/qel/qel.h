/* QEL, from "Fast Approximations of Quantifier Elimination" (Garcia-Contreras, Govind, Shoham and
 * Gurfinkel), and its extension T-QEL, from "Relatively Complete and Efficient Partial Quantifier
 * Elimination".
 *
 * It rewrites a conjunction into one with the same existential closure and fewer variables. Every
 * variable that the conjunction, in the chosen theories, forces to equal a ground term goes. Here
 * "ground" means free of the `own` variables. */
#pragma once

#include "core/rewrite.h"

typedef struct {
  const Map *own;
  bool structures;     /* use the construction and selection axioms, and what a store writes */
  bool orders;         /* use that <= is a partial order and + is monotone */
  const Terms *axioms; /* Horn clauses that `axiom_check` accepts, or NULL */
  uint64_t fuel;       /* bounds the work on orders and axioms */
} QelSettings;

/* Rewrites `literals`, which may be any formulas. `definitions`, if given, gets a term for each
 * variable that was replaced. An inconsistent conjunction becomes `false`. */
void qel(Context *context, const QelSettings *settings, Terms *literals, Map *definitions);
/* One equivalent formula for an `exists`, with as few bound variables as QEL can leave. */
Term qel_reduce(Context *context, QelSettings settings, Term quantifier);
