/* From a tableau's real solution to one in integers, where a few branches have not found it.
 *
 * Most of a large problem is equations that merely name a sum. Substituting those leaves rows that
 * fall into small independent parts, and each part with a fractional integer goes to the lattice
 * solver, which is complete but dense. */
#pragma once

#include "theories/arith/atoms.h"

/* VERDICT_SAT puts the solution into the tableau. VERDICT_UNSAT appends the literals to blame to
 * `core`. VERDICT_UNKNOWN if a part has more than `column_limit` leaves. */
Verdict repair_integers(Atoms *atoms, size_t column_limit, Terms *core);
