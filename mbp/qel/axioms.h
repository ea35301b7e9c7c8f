/* T-QEL's user axioms: universally quantified Horn clauses, instantiated locally.
 *
 * An instance may make a new atom, but no new application of a function, and its variables range
 * over the classes of the input. So there are polynomially many. */
#pragma once

#include "mbp/qel/order.h"

/* Whether a formula is a Horn clause under `forall`; if not, `error` says why. */
bool axiom_check(Context *context, Term axiom, Text *error);
/* One round of instances. The input's nodes are those before `original_end`. False on a conflict.
 */
bool axiom_apply(Egraph *egraph, Order *order, Term axiom, Node original_end, uint64_t *fuel);
