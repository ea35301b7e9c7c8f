#include "core/budget.h"

#include <fcntl.h>
#include <malloc.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

enum { STEPS_PER_POLL = 32, MEBIBYTE = 1 << 20 };

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

/* By the process's own sizes rather than counted bytes, because CaDiCaL has no allocation hook.
 * Under a limit on address space it keeps an eighth free, so that work can end in good order. */
static bool is_short_of_memory(const Budget *budget) {
  char line[128] = {0}, *rest = line;
  int file = open("/proc/self/statm", O_RDONLY | O_CLOEXEC);
  if (file < 0) return false;
  bool known = read(file, line, sizeof line - 1) > 0;
  close(file);
  double page = (double)sysconf(_SC_PAGESIZE) / MEBIBYTE;
  double mapped = (double)strtol(line, &rest, 10) * page,
         resident = (double)strtol(rest, NULL, 10) * page;
  return known && ((budget->memory_limit > 0 && resident > budget->memory_limit) ||
                   (budget->address_limit > 0 && mapped > 0.875 * budget->address_limit));
}

void budget_initialize(Budget *budget) {
  struct rlimit space = {RLIM_INFINITY, RLIM_INFINITY};
  getrlimit(RLIMIT_AS, &space);
  budget->address_limit = space.rlim_cur == RLIM_INFINITY ? 0 : (double)space.rlim_cur / MEBIBYTE;
}

void budget_start(Budget *budget, const Options *options) {
  bool was_short = budget->stop == STOP_MEMORY;
  if (was_short) malloc_trim(0);
  budget->stop = STOP_NONE;
  budget->next_poll = 0;
  budget->step_limit = options->rlimit > 0 ? budget->steps + (uint64_t)options->rlimit : UINT64_MAX;
  budget->started = now();
  if (was_short || budget->memory_limit != options->memory) budget->next_memory_check = 0;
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
  if (budget->memory_limit + budget->address_limit > 0 && time >= budget->next_memory_check) {
    budget->next_memory_check = time + 0.005;
    if (is_short_of_memory(budget)) budget->stop = STOP_MEMORY;
  }
  if (budget->report && time > budget->next_report) {
    budget->next_report = time + 1;
    budget->report(budget->report_state, time - budget->started);
  }
  return budget->stop != STOP_NONE;
}

bool budget_affords(Budget *budget, uint64_t steps) {
  enum { LONG_WORK = 2000000 };
  uint64_t left = budget->step_limit > budget->steps ? budget->step_limit - budget->steps : 0;
  if (budget->stop) return false;
  if (steps > LONG_WORK && steps < left && budget->deadline > 0 &&
      (double)steps / LONG_WORK > 1 + budget->deadline - now())
    budget->stop = STOP_TIMEOUT;
  else budget_charge(budget, steps < left ? steps : left);
  return !budget_spent(budget);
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
