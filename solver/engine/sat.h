/* The interface to CaDiCaL. It uses only what 1.5.3 and 2.x have in common. */
#pragma once

#include "core/context.h"

typedef struct Sat Sat;

Sat *sat_create(Context *context);
void sat_destroy(Sat *sat);
/* Adds a literal to the open clause; 0 closes it. */
void sat_add(Sat *sat, int literal);
/* Assumptions last for one call. Variables are numbered from 1 to `variable_count`. */
Verdict sat_solve(Sat *sat, const Integers *assumptions, size_t variable_count);
/* After VERDICT_SAT, until the next call; clauses may be added meanwhile. */
bool sat_value(const Sat *sat, int literal);
/* After VERDICT_UNSAT, until a clause is added: whether the proof needed this assumption. */
bool sat_failed(Sat *sat, int literal);
