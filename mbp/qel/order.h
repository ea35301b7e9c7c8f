/* T-QEL's theory of <= and +.
 *
 * The paper instantiates reflexivity, transitivity, antisymmetry and monotonicity over the
 * subterms, which makes cubically many atoms. All that they prove is linear, so a simplex stands in
 * for them: it finds every equation between the egraph's terms that its inequalities and classes
 * imply. */
#pragma once

#include "theories/egraph/egraph.h"

typedef struct Order Order;

/* Each check takes its size from `fuel`; with none left, nothing more is proved. `order_implies`
 * needs `questioned`. */
Order *order_create(Egraph *egraph, bool questioned, uint64_t *fuel);
void order_destroy(Order *order);
/* Reads the egraph anew and merges what must be equal. False if it is inconsistent. */
bool order_merge_equals(Order *order);
/* Whether an inequality follows from the egraph as it was last read. */
bool order_implies(Order *order, Term literal);
