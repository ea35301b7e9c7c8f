/* The whole projection of a conjunction over the reals, by the convex hull method (Lassez and
 * Lassez).
 *
 * Model-based projection covers a polyhedron with simplices, and a wide one has astronomically
 * many. But the projection is convex, so the hull of any of its points lies within it. Invariant:
 * the cone is such a hull, with a last coordinate that is 1 for points and 0 for directions. For
 * each of its faces a linear program either shows that nothing lies beyond, or finds a vertex to
 * add. */
#pragma once

#include "core/rewrite.h"

typedef struct Hull Hull;

/* NULL unless `body` is a conjunction of equations and weak inequalities over real variables. */
Hull *hull_create(Context *context, Term body, const Map *own);
void hull_destroy(Hull *hull);
/* Works for about this many steps. Once it is done it returns inequalities, without the `own`
 * variables, that are equivalent to the projection; else NULL. */
const Terms *hull_advance(Hull *hull, uint64_t steps);
