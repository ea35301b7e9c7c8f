#include "solver/schedule/schedule.h"

/* How many times its share a row has on the threads that favour it. */
enum { FAVOUR = 16 };

/* One variant of a row. */
typedef struct {
  Problem problem; /* after the transforms */
  Chain chain;
  void *state;
  int variant;
  bool done;
} Run;

typedef struct {
  const Row *row;
  Problem problem;
  uint64_t share, used;
  Run *runs;
  int count, live, next; /* of the runs */
} Entry;

struct Schedule {
  Context *context;
  VECTOR(Entry) entries;
};

Schedule *schedule_create(Context *context) {
  Schedule *schedule = NEW(Schedule);
  schedule->context = context;
  return schedule;
}

static void stop_run(const Row *row, Run *run) {
  if (run->state) row->method->destroy(run->state);
  run->state = NULL;
  chain_release(&run->chain);
}

void schedule_clear(Schedule *schedule) {
  EACH (entry, schedule->entries) {
    for (int i = 0; i < entry.count; i++) stop_run(entry.row, entry.runs + i);
    free(entry.runs);
  }
  schedule->entries.count = 0;
}

void schedule_destroy(Schedule *schedule) {
  if (!schedule) return;
  schedule_clear(schedule);
  free(schedule->entries.items);
  free(schedule);
}

void schedule_add(Schedule *schedule, const Row *row, const Problem *problem) {
  const Context *context = schedule->context;
  bool favoured = row->name && context->options.threads > 1 && context->lane % 2 == row->lane;
  int count = row->abreast ? row->abreast : 1;
  PUSH(schedule->entries, {row, *problem, favoured ? FAVOUR * row->share : row->share, row->delay,
                           allocate((size_t)count, sizeof(Run)), count, count, 0});
  for (int i = 0; i < count; i++) LAST(schedule->entries).runs[i].variant = i;
}

static Entry *next_entry(const Schedule *schedule, int *live_runs) {
  Entry *best = NULL;
  EACH_PLACE (entry, schedule->entries) {
    *live_runs += entry->live;
    if (entry->live && (!best || entry->used / entry->share < best->used / best->share))
      best = entry;
  }
  return best;
}

bool schedule_is_exhausted(const Schedule *schedule) { return !next_entry(schedule, &(int){0}); }

/* A transform that is cut short has no result; it gets longer at the next turn. */
static Outcome start_run(const Entry *entry, Run *run, uint64_t patience) {
  const Row *row = entry->row;
  Budget *budget = &entry->problem.context->budget;
  uint64_t limit = budget_narrow(budget, patience);
  bool applies = true;
  run->problem = entry->problem;
  for (size_t i = 0; applies && i < ROW_TRANSFORMS && row->transforms[i]; i++)
    applies = chain_extend(&run->chain, row->transforms[i], run->variant, &run->problem);
  if (budget_widen(budget, limit) || budget->stop) {
    chain_release(&run->chain);
    return OUTCOME_PAUSED;
  }
  if (applies) run->state = row->method->create(&run->problem, row->settings, run->variant);
  return run->state ? OUTCOME_PAUSED : OUTCOME_EXHAUSTED;
}

/* A run that has no rival needs no end to its turn. */
static Outcome take_turn(const Entry *entry, Run *run, bool endless) {
  Budget *budget = &entry->problem.context->budget;
  Pace pace = entry->row->method->pace;
  uint64_t length = pace.first + entry->used / pace.growth,
           patience = endless ? UINT64_MAX : pace.overtime * length;
  Outcome outcome = run->state ? OUTCOME_PAUSED : start_run(entry, run, patience);
  if (!run->state) return outcome;
  uint64_t limit = budget_narrow(budget, patience);
  if (run->problem.model) model_clear(run->problem.model);
  outcome = entry->row->method->advance(run->state, endless ? UINT64_MAX : budget->steps + length);
  bool cut_short = budget_widen(budget, limit) || budget->stop;
  /* A method cannot tell a limit from a dead end. */
  return cut_short && outcome != OUTCOME_SAT && outcome != OUTCOME_UNSAT ? OUTCOME_PAUSED : outcome;
}

static Answer conclude(Entry *entry, Run *run, Outcome outcome) {
  Verdict verdict = outcome == OUTCOME_SAT     ? VERDICT_SAT
                    : outcome == OUTCOME_UNSAT ? VERDICT_UNSAT
                                               : VERDICT_UNKNOWN;
  if (verdict && !chain_keeps(&run->chain, verdict)) verdict = VERDICT_UNKNOWN;
  if (verdict == VERDICT_SAT) chain_restore_model(&run->chain, run->problem.model);
  if (verdict != VERDICT_UNSAT && entry->problem.core) entry->problem.core->count = 0;
  Answer answer = {verdict, entry->row, verdict ? chain_gap(&run->chain, verdict) : NULL};
  if (outcome == OUTCOME_PAUSED) return answer;
  stop_run(entry->row, run);
  run->variant += entry->count;
  /* A search in a part of the space goes on with a larger part. */
  run->done =
      outcome != OUTCOME_NEXT && !(outcome == OUTCOME_UNSAT && !verdict && entry->row->widens);
  entry->live -= run->done;
  return answer;
}

Answer schedule_advance(Schedule *schedule, uint64_t until) {
  Context *context = schedule->context;
  Answer answer = {0};
  while (!answer.verdict && !turn_is_over(context, until)) {
    int live_runs = 0;
    Entry *entry = next_entry(schedule, &live_runs);
    if (!entry) break;
    while (entry->runs[entry->next % entry->count].done) entry->next++;
    Run *run = entry->runs + entry->next++ % entry->count;
    uint64_t start = context->budget.steps;
    answer = conclude(entry, run, take_turn(entry, run, live_runs == 1 && until == UINT64_MAX));
    entry->used += context->budget.steps - start;
    if (entry->row->name)
      statistics_note_method(&context->statistics, entry->row->name, context->budget.steps - start);
  }
  return answer;
}
