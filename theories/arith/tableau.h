/* A sparse simplex for large ground problems, after Dutertre and de Moura.
 *
 * Its variables are leaves and linear forms over them, and literals are bounds on those. The basis
 * and the values outlive each set of bounds, so a similar set needs few pivots. A form gets a row
 * only while it has a bound and once that was violated, which keeps the tableau small. Integers
 * count as reals here, apart from rounding the negation of a bound. */
#pragma once

#include "theories/lemmas.h"

typedef struct Tableau Tableau;

Tableau *tableau_create(Context *context);
void tableau_destroy(Tableau *tableau);
void tableau_clear_bounds(Tableau *tableau);
/* An inequality, or an equation that is not negated. One that contradicts a single earlier bound
 * is reported and left out. */
void tableau_assert(Tableau *tableau, Term literal, Lemmas *lemmas);
/* Reports conflicts, if there are any. */
void tableau_check(Tableau *tableau, Lemmas *lemmas);
/* After a check with no lemma: the leaf's value in a solution. */
void tableau_value(Tableau *tableau, Term leaf, fmpq *value);
