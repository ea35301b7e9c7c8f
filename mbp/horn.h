/* T-QEL's user axioms: universally quantified Horn clauses, instantiated locally.
 *
 * An instance may make a new atom, but no new application of a function, and its variables range
 * over the classes of the input. So there are polynomially many. */
#pragma once

#include "mbp/order.h"

/* Whether a formula is a Horn clause under `forall`; if not, `error` says why. */
bool horn_check(Context *context, Term axiom, Text *error);
/* One round of instances. The input's nodes are those before `original_end`. False on a conflict.
 */
bool horn_apply(Egraph *egraph, Order *order, Term axiom, Node original_end, uint64_t *fuel);
