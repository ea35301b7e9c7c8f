/* CaDiCaL's C++ interface, as far as we use it.
 *
 * From version 3 on, a propagator takes part in the search [Fazekas and others 2023]. With an older
 * one it is shown each whole assignment instead, as if that were one level of decisions. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct Cadical Cadical;
enum { CADICAL_SATISFIABLE = 10, CADICAL_UNSATISFIABLE = 20 };

/* A clause ends with 0, and lasts until the next call. */
typedef struct {
  /* Some may be true already. */
  void (*assign)(void *state, const int *literals, size_t count);
  void (*open_levels)(void *state, size_t count);
  void (*backtrack)(void *state, size_t level);
  /* An implied literal that has no value yet, or 0. */
  int (*propagate)(void *state);
  const int *(*explain)(void *state, int literal);
  /* NULL if it has none. */
  const int *(*next_clause)(void *state, bool *forgettable);
  bool (*has_clause)(void *state);
  /* 0 leaves the choice to CaDiCaL. */
  int (*decide)(void *state);
  /* It is shown each clause that CaDiCaL learns, a literal at a time. */
  void (*learn)(void *state, int literal);
} Propagator;

/* Its version, and whether that has no propagator. */
const char *cadical_version(void);
bool cadical_replays(void);

/* It gives up once should_stop(state) is true. */
Cadical *cadical_create(bool (*should_stop)(void *state), void *state);
void cadical_destroy(Cadical *cadical);
void cadical_set(Cadical *cadical, const char *option, int value);
/* Before the first clause. Each variable must then be observed before it is used. */
void cadical_connect(Cadical *cadical, const Propagator *propagator, void *state);
/* These three may be called from the propagator too. */
void cadical_observe(Cadical *cadical, int variable);
/* Decisions on the variable make this literal true; or, unless `forced`, are free again. */
void cadical_phase(Cadical *cadical, int literal, bool forced);
void cadical_stop(Cadical *cadical);

void cadical_add(Cadical *cadical, int literal);
int cadical_solve(Cadical *cadical, const int *assumptions, size_t count);
/* Of the variables from 1 to `count`. */
void cadical_values(Cadical *cadical, bool *values, int count);
bool cadical_is_true(Cadical *cadical, int literal);
bool cadical_failed(Cadical *cadical, int literal);

#ifdef __cplusplus
}
#endif
