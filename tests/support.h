/* What the unit tests share: a solver to read terms with, and seeded random text. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#undef fail /* ours, from core/text.h, records an error */

#include "core/print.h"
#include "solver/library/library.h"

#define FAIL(...) (print_error(__VA_ARGS__), _fail(__FILE__, __LINE__))

typedef struct {
  uint64_t state;
} Random;

/* From `low` to `high`, both included. */
int random_between(Random *random, int low, int high);
/* A sum over the variables, each a letter of `names`, with coefficients up to `size`. */
void random_sum(Random *random, Text *text, const char *names, int size);

/* With `declarations` run, and model checking on. */
sente_solver *open_solver(const char *declarations);
static inline Context *context_of(sente_solver *solver) { return solver->script.session.context; }
__attribute__((format(printf, 2, 3))) Term parse(sente_solver *solver, const char *format, ...);
Verdict decide(sente_solver *solver, Term formula);
/* Fails unless the solver proves it. */
void assert_valid(sente_solver *solver, Term formula);
/* The replies to the commands, which must not fail. */
const char *run(sente_solver *solver, const char *commands);
size_t bound_count(const Context *context, Term formula);
