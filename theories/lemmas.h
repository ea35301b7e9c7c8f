/* What the theories have to tell the SAT solver about one set of literals.
 *
 * A conflict is a subset of those literals that has no solution. A lemma is a valid formula that
 * may have new atoms; from then on, the caller must include literals that make it true
 * whenever it includes those of its occasion, and always once it is found a second time. The
 * theories go on after a lemma, because each costs far less than another SAT call. */
#pragma once

#include "theories/egraph/egraph.h"

typedef struct {
  Context *context;
  Map given;       /* the literals under test */
  Terms conflicts; /* one after the other, each ended by 0 */
  Terms formulas;  /* likewise: each lemma, and then its occasion */
  size_t count;
} Lemmas;

void lemmas_release(Lemmas *lemmas);
void lemmas_start(Lemmas *lemmas, const Terms *literals);
/* The premises, given or assumed, cannot all hold. The list is reordered. */
void lemmas_refute(Lemmas *lemmas, Terms *premises);
/* `occasion` is a literal, or 0 if the lemma is always needed. */
void lemmas_add(Lemmas *lemmas, Term lemma, Term occasion);
/* Asks the SAT solver to decide an atom. */
void lemmas_split(Lemmas *lemmas, Term atom);

/* Records the egraph's conflict and goes back to `mark`. */
void lemmas_resolve(Lemmas *lemmas, Egraph *egraph, size_t mark);
/* Merges, or records why not and leaves the egraph as it was. */
void lemmas_merge(Lemmas *lemmas, Egraph *egraph, Node first, Node second, Reason reason);
