#include "solver/engine/sat.h"

#include <ccadical.h>

enum { SATISFIABLE = 10, UNSATISFIABLE = 20 };

struct Sat {
  Context *context;
  CCaDiCaL *solver;
  VECTOR(bool) values;
};

static int should_stop(void *context) { return out_of_budget(context); }

Sat *sat_create(Context *context) {
  /* Our calls are many and tiny, so each one's fixed costs matter more than search power.
   * "factor" would add variables of its own in newer versions; older ones ignore the name. */
  static const struct {
    const char *name;
    int value;
  } settings[] = {{"quiet", 1},        {"profile", 0}, {"realtime", 1}, {"lucky", 0},
                  {"inprocessing", 0}, {"walk", 0},    {"rephase", 0},  {"factor", 0}};
  Sat *sat = NEW(Sat);
  sat->context = context;
  sat->solver = ccadical_init();
  for (size_t i = 0; i < LENGTH(settings); i++)
    ccadical_set_option(sat->solver, settings[i].name, settings[i].value);
  int seed = (int)((uint64_t)context->options.seed % 2000000001);
  if (seed) {
    ccadical_set_option(sat->solver, "seed", seed);
    ccadical_set_option(sat->solver, "phase", seed % 2 == 0);
    ccadical_set_option(sat->solver, "reverse", seed / 2 % 2);
  }
  ccadical_set_terminate(sat->solver, context, should_stop);
  return sat;
}

void sat_destroy(Sat *sat) {
  ccadical_release(sat->solver);
  free(sat->values.items);
  free(sat);
}

void sat_add(Sat *sat, int literal) { ccadical_add(sat->solver, literal); }

Verdict sat_solve(Sat *sat, const Integers *assumptions, size_t variable_count) {
  if (out_of_budget(sat->context)) return VERDICT_UNKNOWN;
  sat->context->statistics.sat_calls++;
  EACH (literal, *assumptions) ccadical_assume(sat->solver, literal);
  int result = ccadical_solve(sat->solver);
  if (result != SATISFIABLE) return result == UNSATISFIABLE ? VERDICT_UNSAT : VERDICT_UNKNOWN;
  RESERVE(sat->values, variable_count + 1);
  sat->values.count = variable_count + 1;
  /* Positive variables only: versions disagree on the sign for a negative one. */
  for (size_t variable = 1; variable <= variable_count; variable++)
    sat->values.items[variable] = ccadical_val(sat->solver, (int)variable) > 0;
  return VERDICT_SAT;
}

bool sat_value(const Sat *sat, int literal) {
  assert(literal && (size_t)abs(literal) < sat->values.count);
  return sat->values.items[abs(literal)] == (literal > 0);
}

bool sat_failed(Sat *sat, int literal) { return ccadical_failed(sat->solver, literal); }
