/* What the theories have to tell the SAT solver about one set of literals.
 *
 * A conflict is a subset of those literals that has no solution. A lemma is a valid formula that
 * may have new atoms; from then on, the caller must include literals that make it true
 * whenever it includes those of its occasion, and always once it is found a second time. The
 * theories go on after a finding, because each costs far less than another SAT call. */
#pragma once

#include "theories/egraph/egraph.h"

typedef struct {
  Context *context;
  Map given;       /* the literals under test */
  Terms conflicts; /* one after the other, each ended by 0 */
  Terms lemmas;    /* likewise: each lemma, and then its occasion */
  size_t count;
} Findings;

void findings_release(Findings *findings);
void findings_start(Findings *findings, const Terms *literals);
/* The premises, given or assumed, cannot all hold. The list is reordered. */
void findings_refute(Findings *findings, Terms *premises);
/* `occasion` is a literal, or 0 if the lemma is always needed. */
void findings_add_lemma(Findings *findings, Term lemma, Term occasion);
/* Asks the SAT solver to decide an atom. */
void findings_split(Findings *findings, Term atom);

/* Records the egraph's conflict and goes back to `mark`. */
void findings_resolve(Findings *findings, Egraph *egraph, size_t mark);
/* Merges, or records why not and leaves the egraph as it was. */
void findings_merge(Findings *findings, Egraph *egraph, Node first, Node second, Reason reason);
