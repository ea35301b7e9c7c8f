#include "core/budget.h"

#include <stdio.h>
#include <time.h>
#include <unistd.h>

enum { STEPS_PER_POLL = 32 };

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

/* Resident size rather than counted bytes, because CaDiCaL has no allocation hook. */
static double resident_mebibytes(void) {
  FILE *file = fopen("/proc/self/statm", "re");
  if (!file) return 0;
  char line[128];
  const char *second = fgets(line, sizeof line, file) ? strchr(line, ' ') : NULL;
  fclose(file);
  return second ? (double)strtol(second, NULL, 10) * (double)sysconf(_SC_PAGESIZE) / 1048576 : 0;
}

void budget_start(Budget *budget, const Options *options) {
  budget->stop = STOP_NONE;
  budget->next_poll = 0;
  budget->step_limit = options->rlimit > 0 ? budget->steps + (uint64_t)options->rlimit : UINT64_MAX;
  budget->started = budget->next_memory_check = now();
  budget->next_report = budget->started + 1;
  budget->deadline = options->timeout > 0 ? budget->started + options->timeout : 0;
  if (budget->last_deadline > 0 &&
      (budget->deadline == 0 || budget->deadline > budget->last_deadline))
    budget->deadline = budget->last_deadline;
  budget->memory_limit = options->memory;
}

void budget_limit_run(Budget *budget, double seconds) {
  budget->last_deadline = seconds > 0 ? now() + seconds : 0;
}

bool budget_poll(Budget *budget) {
  budget->next_poll = budget->steps + STEPS_PER_POLL;
  if (budget->next_poll > budget->step_limit) budget->next_poll = budget->step_limit;
  if (budget->steps >= budget->step_limit) budget->stop = STOP_STEPS;
  double time = now();
  if (atomic_load(&budget->interrupted)) {
    atomic_store(&budget->interrupted, false);
    budget->stop = STOP_INTERRUPTED;
  }
  if (budget->deadline > 0 && time > budget->deadline) budget->stop = STOP_TIMEOUT;
  if (budget->memory_limit > 0 && time >= budget->next_memory_check) {
    budget->next_memory_check = time + 0.005;
    if (resident_mebibytes() > budget->memory_limit) budget->stop = STOP_MEMORY;
  }
  if (budget->report && time > budget->next_report) {
    budget->next_report = time + 1;
    budget->report(budget->report_state, time - budget->started);
  }
  return budget->stop != STOP_NONE;
}

uint64_t budget_narrow(Budget *budget, uint64_t steps) {
  uint64_t outer_limit = budget->step_limit;
  if (budget->steps < outer_limit && steps < outer_limit - budget->steps)
    budget->step_limit = budget->steps + steps;
  budget->next_poll = 0;
  return outer_limit;
}

bool budget_widen(Budget *budget, uint64_t outer_limit) {
  bool narrower = budget->stop == STOP_STEPS && budget->steps < outer_limit;
  budget->step_limit = outer_limit;
  if (narrower) budget->stop = STOP_NONE;
  return narrower;
}
