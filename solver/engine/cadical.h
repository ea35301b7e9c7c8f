/* CaDiCaL's C++ interface, as far as we use it; its own C interface cannot set phases. This is what
 * 1.5.3 and 2.x have in common. */
#pragma once

#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct Cadical Cadical;
enum { CADICAL_SATISFIABLE = 10, CADICAL_UNSATISFIABLE = 20 };

/* It gives up once should_stop(state) is true. */
Cadical *cadical_create(bool (*should_stop)(void *state), void *state);
void cadical_destroy(Cadical *cadical);
void cadical_set(Cadical *cadical, const char *option, int value);
void cadical_add(Cadical *cadical, int literal);
void cadical_assume(Cadical *cadical, int literal);
/* Decisions on the variable make this literal true; or, unless `forced`, are free again. */
void cadical_phase(Cadical *cadical, int literal, bool forced);
int cadical_solve(Cadical *cadical);
/* Of the variables from 1 to `count`. */
void cadical_values(Cadical *cadical, bool *values, int count);
bool cadical_failed(Cadical *cadical, int literal);

#ifdef __cplusplus
}
#endif
