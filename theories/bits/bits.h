/* The theory of bit-vectors. Its atoms become circuits in the search's own SAT solver, so it has
 * nothing to propagate; the egraph sees its operators as functions.
 *
 * The gates are hidden from the propagator, so that the SAT solver may eliminate them. The price is
 * that clauses can be added, and values read, only between two calls of it. So while a literal with
 * a bit-vector is asserted, the final check waits for a whole assignment. */
#pragma once

#include "theories/arith/arithmetic.h"
#include "theories/bits/circuit.h"
#include "theories/theory.h"

typedef struct Bits Bits;

Bits *bits_create(Context *context, SatSolver sat);
void bits_destroy(Bits *bits);
extern const Theory bits_theory;

/* Whether some asserted literal has a bit-vector. */
bool bits_are_asserted(const Bits *bits);
/* Whether some atom or term waits for its circuit. */
bool bits_are_pending(const Bits *bits);
/* Between two calls of the SAT solver: gives them those, unless the budget is over. */
void bits_add_circuits(Bits *bits);
/* Says whether the SAT solver now has a whole assignment, with nothing pending. */
void bits_set_assigned(Bits *bits, bool is_assigned);

/* The rest is for the final check, and has no effect without an assignment. */
/* Makes sure that an operator and its arguments have values. */
void bits_track(Bits *bits, Term term);
/* The numeral that the assignment gives a bit-vector, or 0 if it is free. */
Term bits_assigned_value(Bits *bits, Term term);
/* Adds a lemma for each abstract term or conversion in the egraph whose value is wrong. */
void bits_refine(Bits *bits, const Egraph *egraph, Arithmetic *arithmetic, Lemmas *lemmas);
/* Free classes get values that differ. Where a sort is too small for that, this asks for atoms. */
void bits_bind_narrow_classes(const Bits *bits, const Egraph *egraph, const bool *is_settled,
                              Lemmas *lemmas);
