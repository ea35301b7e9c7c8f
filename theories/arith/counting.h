/* Pseudo-Boolean constraints: inequalities in which every leaf is an `ite` of two numerals.
 *
 * Such a leaf is a switch, and the equations that give it one value or the other are atoms. A
 * constraint keeps its slack: how much its sum may still grow, if each switch that is not set takes
 * its cheaper value. A switch that would cost more than that is implied to be cheap [Chai,
 * Kuehlmann 2003]. The simplex sees the narrower constraints too, since only it can add them up. */
#pragma once

#include "theories/theory.h"

typedef struct Counting Counting;

Counting *counting_create(Context *context);
void counting_destroy(Counting *counting);
extern const Theory counting_theory;
/* Whether the atom is such a constraint, and so wide that its row would slow every step of the
 * simplex. */
bool counting_suffices(const Context *context, Term atom);
