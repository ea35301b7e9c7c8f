/* Equality inside the search: congruence, and what follows at once for datatypes and arrays.
 *
 * Its egraph holds the terms of all atoms that are awake, and each atom is a node, equations too.
 * An atom that comes to equal true or false is implied. Since equations are symmetric nodes, a
 * disequation spreads to the others between the same two classes by congruence alone. It starts
 * work only once an atom has more than arithmetic in it. */
#pragma once

#include "theories/theory.h"

typedef struct Equality Equality;

Equality *equality_create(Lemmas *lemmas);
void equality_destroy(Equality *equality);
extern const Theory equality_theory;
/* Has it work from the start. */
void equality_start(Equality *equality);
Egraph *equality_egraph(const Equality *equality);
/* While this is set, new atoms are dormant: they have nodes only once asserted or woken, and until
 * that is undone. */
void equality_set_dormant(Equality *equality, bool is_dormant);
void equality_wake(Equality *equality, int32_t number);
/* A conflict goes to the lemmas. */
void equality_merge(Equality *equality, Equation equation);
