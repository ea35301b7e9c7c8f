/* Arrays seen through one or two arbitrary cells (Monniaux and Gonnord).
 *
 * P(a, x) becomes P(k, a[k], x), for all k. In a body that stands for endlessly many calls, of
 * which a few are kept: at the head's own cells, and where the clause reads. */
#pragma once

#include "solver/horn/abstraction.h"

/* False if this variant does not apply. */
bool abstract_cells(Abstraction *abstraction, HornSystem *system, int variant);
/* A formula without quantifiers that is satisfiable if this one is: each `forall` is replaced by
 * its instances at the indices that occur in it or in `beside`. */
Term instantiate_at_indices(Context *context, Term formula, Term beside);
/* Those instances, as core/journal.h writes them, for a formula that is lowered already. */
void list_instances_at_indices(Context *context, Term formula, const Terms *skolems,
                               Terms *instances);
