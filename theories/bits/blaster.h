/* Bit-blasting: a wire for each bit of a term, and one for each atom, made when first asked for.
 *
 * A term of another theory gets new inputs. So does a wide product, quotient or remainder, until
 * `blaster_expand` is called for it. Once the budget is over, results mean nothing and are not
 * kept. */
#pragma once

#include "core/bits.h"
#include "theories/bits/circuit.h"

typedef struct {
  Context *context;
  Circuit circuit;
  Wires wires;
  Map starts; /* term -> 1 + the place of its lowest bit in `wires` */
} Blaster;

void blaster_release(Blaster *blaster);
/* Whether the term has its wires. */
static inline bool blaster_knows(const Blaster *blaster, Term term) {
  return map_get(&blaster->starts, term);
}
/* Whether its wires follow from those of its arguments, now or once it is expanded. */
bool is_blasted_operator(const Context *context, Term term);
bool is_abstract(const Context *context, Term term);
/* Gives a term its wires, and its value in the SAT solver's assignment. */
Term blaster_value(Blaster *blaster, Term term);
/* Ties an equation or a comparison to its circuit. False if the budget is over. */
bool blaster_define(Blaster *blaster, Term atom);
/* The same for an abstract term. */
bool blaster_expand(Blaster *blaster, Term term);
