/* Limits on one command: time, memory, steps and interruption.
 *
 * Every loop that can run long polls `budget_spent` and then unwinds normally. Once spent, a budget
 * stays spent until the next start, and no result computed since may be trusted or stored.
 * Each poll is a step, so a limit on steps strikes at the same point in every run. */
#pragma once

#include <stdatomic.h>

#include "core/options.h"

typedef enum { STOP_NONE, STOP_TIMEOUT, STOP_MEMORY, STOP_INTERRUPTED, STOP_STEPS } Stop;
typedef enum { VERDICT_UNKNOWN, VERDICT_SAT, VERDICT_UNSAT } Verdict;

static inline const char *verdict_name(Verdict verdict) {
  return verdict == VERDICT_SAT ? "sat" : verdict == VERDICT_UNSAT ? "unsat" : "unknown";
}

typedef struct {
  Stop stop;
  uint64_t steps, next_poll, step_limit;
  atomic_bool interrupted; /* the only field that another thread or a signal handler may write */
  double last_deadline;    /* if set, no command runs past it */
  double started, deadline, next_memory_check, next_report;
  double memory_limit, address_limit;          /* in MiB, or 0 */
  void (*report)(void *state, double seconds); /* if set, called about once a second */
  void *report_state;
} Budget;

void budget_initialize(Budget *budget);
void budget_start(Budget *budget, const Options *options);
/* Limits all later commands together. */
void budget_limit_run(Budget *budget, double seconds);
bool budget_poll(Budget *budget);

/* Allows only `steps` more steps, until `budget_widen` gets the result. */
uint64_t budget_narrow(Budget *budget, uint64_t steps);
/* True if the narrower limit struck, and no other has. The budget is then good again. */
bool budget_widen(Budget *budget, uint64_t outer_limit);

/* For work that does not poll. A step is meant to take roughly a microsecond. */
static inline void budget_charge(Budget *budget, uint64_t steps) { budget->steps += steps; }

/* Pays in advance for work that cannot be interrupted. If that would run far past a limit, the
 * limit strikes at once instead, and the result is false. */
bool budget_affords(Budget *budget, uint64_t steps);

static inline bool budget_spent(Budget *budget) {
  return budget->stop != STOP_NONE || (++budget->steps >= budget->next_poll && budget_poll(budget));
}

/* Whether a limit has struck that no wider budget lifts, so that unfinished work will be dropped.
 */
static inline bool budget_is_over(const Budget *budget) {
  return budget->stop != STOP_NONE && budget->stop != STOP_STEPS;
}

/* The same for work that charges no steps, of which `count` pieces are done. */
static inline bool budget_ends_at(Budget *budget, size_t count) {
  if (count % 2048 == 2047 && !budget->stop) budget_poll(budget);
  return budget_is_over(budget);
}
