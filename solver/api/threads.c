#include "solver/api/threads.h"

#include <pthread.h>
#include <time.h>

#include "core/stack.h"

enum { POLL_NANOSECONDS = 2000000 };

typedef struct Race Race;

typedef struct {
  Race *race;
  Session session;
  pthread_t thread;
  Verdict verdict;
  bool started, broken; /* the latter: it ran out of memory */
} Runner;

struct Race {
  Verdict (*solve)(Session *);
  uint32_t nesting_limit;
  pthread_mutex_t lock;
  pthread_cond_t finished;
  size_t running;
  Runner *winner;
};

static void search(void *state) {
  Runner *runner = state;
  runner->verdict = runner->race->solve(&runner->session);
}

static void *run(void *state) {
  Runner *runner = state;
  Race *race = runner->race;
  numbers_enter_thread();
  runner->broken = !memory_guard(search, runner);
  if (runner->broken) runner->session.context->budget.stop = STOP_MEMORY;
  pthread_mutex_lock(&race->lock);
  race->running--;
  if (runner->verdict && !race->winner) race->winner = runner;
  pthread_cond_signal(&race->finished);
  pthread_mutex_unlock(&race->lock);
  return NULL;
}

static void prepare_runner(Runner *runner, Race *race, const Session *session, unsigned lane) {
  runner->race = race;
  session_adopt(&runner->session, context_clone(session->context));
  runner->session.context->lane = lane;
  runner->session.context->options.seed += lane;
  runner->session.context->nesting_limit = race->nesting_limit;
  session_copy_problem(&runner->session, session);
}

/* The system may have no thread to give. */
static void start_runner(Runner *runner, Race *race) {
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, stack_size_for(race->nesting_limit));
  runner->started = !pthread_create(&runner->thread, &attributes, run, runner);
  pthread_attr_destroy(&attributes);
  race->running += runner->started;
}

/* Where address space is short, the threads share what one stack may take, if the terms allow. */
static uint32_t nesting_limit_of_threads(Session *session, size_t count) {
  uint32_t limit = session->context->nesting_limit;
  if (limit == NESTING_LIMIT) return limit;
  size_t needed =
      term_info(session->context, session_checked_formula(session))->depth + limit / count;
  return needed < limit ? (uint32_t)needed : limit;
}

/* The caller's budget is polled meanwhile, for interrupts and progress lines. */
static void await_winner(Race *race, Context *context) {
  while (race->running && !race->winner && !budget_poll(&context->budget)) {
    struct timespec time;
    clock_gettime(CLOCK_REALTIME, &time);
    time.tv_nsec += POLL_NANOSECONDS;
    time.tv_sec += time.tv_nsec / 1000000000;
    time.tv_nsec %= 1000000000;
    pthread_cond_timedwait(&race->finished, &race->lock, &time);
  }
}

/* The winner's tables extend the session's, so the session takes them, with what refers to them. */
static void take_over(Session *session, Session *winner) {
  context_swap_tables(session->context, winner->context);
  SWAP(session->model, winner->model);
  SWAP(session->model->context, winner->model->context);
  SWAP(session->core, winner->core);
  SWAP(session->failed, winner->failed);
  SWAP(session->horn, winner->horn);
  if (session->horn) horn_move(session->horn, session->context);
  session->gap = winner->gap;
  session->model_is_pending = winner->model_is_pending;
  statistics_add(&session->context->statistics, &winner->context->statistics);
  session->context->budget.steps = winner->context->budget.steps;
}

Verdict solve_on_threads(Session *session, Verdict (*solve)(Session *)) {
  Context *context = session->context;
  size_t count = (size_t)context->options.threads;
  SCOPED Runner *runners = allocate(count, sizeof(Runner));
  Race race = {solve,
               nesting_limit_of_threads(session, count),
               PTHREAD_MUTEX_INITIALIZER,
               PTHREAD_COND_INITIALIZER,
               0,
               NULL};
  /* Nothing is allocated here while threads run, since a failure would leave them behind. */
  for (size_t i = 0; i < count; i++) prepare_runner(runners + i, &race, session, (unsigned)i);
  pthread_mutex_lock(&race.lock);
  for (size_t i = 0; i < count; i++) start_runner(runners + i, &race);
  bool alone = !race.running;
  await_winner(&race, context);
  pthread_mutex_unlock(&race.lock);
  for (size_t i = 0; i < count; i++)
    atomic_store(&runners[i].session.context->budget.interrupted, true);
  for (size_t i = 0; i < count; i++)
    if (runners[i].started) pthread_join(runners[i].thread, NULL);
  Verdict verdict = race.winner && !context->budget.stop ? race.winner->verdict : VERDICT_UNKNOWN;
  if (verdict) take_over(session, &race.winner->session);
  for (size_t i = 0; i < count; i++) {
    if (!verdict && !context->budget.stop)
      context->budget.stop = runners[i].session.context->budget.stop;
    if (runners[i].broken) context_destroy(runners[i].session.context);
    else session_release(&runners[i].session);
  }
  return alone ? solve(session) : verdict;
}
