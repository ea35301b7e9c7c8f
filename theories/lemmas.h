/* What the theories have to tell the SAT solver about one set of literals.
 *
 * A conflict is a set of literals that cannot all hold; it need only become a clause. A lemma is a
 * valid formula with atoms that the theories have yet to see: from then on the caller includes
 * literals that make it true whenever it includes those of its condition, and also after it is
 * found a second time. The theories go on after either, because each costs far less than a SAT
 * call. */
#pragma once

#include "theories/egraph/egraph.h"

/* A literal that follows, and what its theory needs in order to explain it. */
typedef struct {
  Term literal;
  int32_t reason;
  uint8_t theory;
} Implied;

typedef struct {
  Context *context;
  Map given;     /* the literals under test, and those that `conflicts` derive from them */
  bool is_final; /* else every premise is given, and `given` is not kept */
  VECTOR(Implied) implied;
  size_t spare_atoms; /* how many more `lemmas_is_frequent` may grant */
  Terms conflicts;    /* one after the other, each ended by 0 */
  Terms formulas;     /* likewise: each lemma, and then its condition */
  size_t count;       /* of the conflicts and lemmas that call for another round */
  Map sightings;      /* see `lemmas_is_frequent`; these outlive a round */
  /* Optional. Where a conflict in arithmetic has several of the `marked` literals, `sums` gets
   * their weighted sum, then those literals, and 0. */
  const Map *marked;
  Terms sums;
} Lemmas;

void lemmas_release(Lemmas *lemmas);
/* Empties the lists. With `literals` a final check starts, and with NULL the search goes on. */
void lemmas_start(Lemmas *lemmas, const Terms *literals);
/* A conflict that need not rule out the given literals. */
void lemmas_forbid(Lemmas *lemmas, const Terms *literals);
/* The premises, given or assumed, cannot all hold. The list is reordered. */
void lemmas_refute(Lemmas *lemmas, Terms *premises);
/* `condition` is a literal, or 0 if there is none to name. */
void lemmas_add(Lemmas *lemmas, Term lemma, Term condition);
/* The lemma that the premises, which are given, imply the conclusion. They are its condition. */
void lemmas_imply(Lemmas *lemmas, const Terms *premises, Term conclusion);
/* Asks the SAT solver to decide an atom. */
void lemmas_split(Lemmas *lemmas, Term atom);
/* Arithmetic ignores a disequation until it matters; from then on one side must be the smaller. */
void lemmas_order_sides(Lemmas *lemmas, Term equation);

/* A long conflict is a chain of steps, and many conflicts share their intermediate results: with n
 * choices of two ways between the same points, 2^n conflicts consist of 2n steps. So a result that
 * comes up again gets an atom. This counts one sighting, by its hash, and says if it is time. */
bool lemmas_is_frequent(Lemmas *lemmas, uint32_t hash);
/* Records that the premises imply the conclusion, and puts that in their place. */
void lemmas_conclude(Lemmas *lemmas, Terms *premises, Term conclusion);

/* Appends literals that imply first = second, given or concluded from given ones. */
void lemmas_explain(Lemmas *lemmas, Egraph *egraph, Node first, Node second, Terms *premises);
/* Records the egraph's conflict and goes back to `mark`. */
void lemmas_resolve(Lemmas *lemmas, Egraph *egraph, size_t mark);
/* Merges, or records why not and leaves the egraph as it was. */
void lemmas_merge(Lemmas *lemmas, Egraph *egraph, Node first, Node second, Reason reason);
