#include "solver/horn/schedule.h"

#include "solver/horn/cells.h"
#include "solver/horn/folds.h"

enum { SHORTEST_TURN = 3000, ABSTRACTION_VARIANTS = 3 };

typedef struct {
  HornEngine engine;
  Method method;
  uint64_t share, used; /* the one with the least `used / share` goes next */
  int variant;
  void *state;
  bool done;
} Turn;

struct Schedule {
  HornSystem *system;
  VECTOR(Turn) turns;
  Turn *last;
};

static void add_turn(Schedule *schedule, HornEngine engine, Method method, uint64_t share,
                     uint64_t delay) {
  PUSH(schedule->turns,
       {.engine = engine, .method = method, .share = share, .used = delay * share});
}

void schedule_destroy(Schedule *schedule) {
  if (!schedule) return;
  EACH_PLACE (turn, schedule->turns)
    if (turn->state) turn->method.destroy(turn->state);
  free(schedule->turns.items);
  free(schedule);
}

/* An engine that works on an abstraction, with a schedule of its own. */
typedef struct {
  HornSystem *concrete;
  Abstraction abstraction;
  Schedule *schedule;
} Detour;

static void destroy_detour(void *state) {
  Detour *detour = state;
  schedule_destroy(detour->schedule);
  horn_system_release(&detour->abstraction.system);
  RELEASE(&detour->abstraction.views, &detour->abstraction.ghosts);
  free(detour);
}

static void *create_detour(HornSystem *system, int variant,
                           bool (*abstract)(Abstraction *, HornSystem *, int)) {
  if (variant >= ABSTRACTION_VARIANTS) return NULL;
  Detour *detour = NEW(Detour);
  Abstraction *abstraction = &detour->abstraction;
  detour->concrete = system;
  horn_system_initialize(&abstraction->system, system->context);
  EACH (predicate, abstraction->system.predicates) {
    PUSH(abstraction->views, predicate.parameters);
    PUSH(abstraction->ghosts, predicate.parameters);
  }
  if (!abstract(abstraction, system, variant)) return detour;
  system_index(&abstraction->system);
  detour->schedule = NEW(Schedule);
  detour->schedule->system = &abstraction->system;
  add_turn(detour->schedule, HORN_SPACER, spacer_method(), 2, 0);
  add_turn(detour->schedule, HORN_GUESS, guess_method(), 2, 0);
  return detour;
}

static Outcome advance_detour(void *state, uint64_t until, Derivation *derivation) {
  Detour *detour = state;
  Abstraction *abstraction = &detour->abstraction;
  Context *context = detour->concrete->context;
  Outcome outcome =
      detour->schedule ? schedule_advance(detour->schedule, until, derivation) : OUTCOME_EXHAUSTED;
  if (outcome != OUTCOME_SAT) return outcome == OUTCOME_UNSAT ? OUTCOME_EXHAUSTED : outcome;
  for (size_t number = GOAL; number < abstraction->views.count; number++) {
    Term invariant =
        term_and_all(context, &abstraction->system.predicates.items[number].invariants);
    Terms ghosts = call_arguments(context, abstraction->ghosts.items[number]);
    PUSH(detour->concrete->predicates.items[number].invariants,
         -term_exists(
             context, &ghosts,
             -call_apply(&abstraction->system, abstraction->views.items[number], invariant)));
  }
  return OUTCOME_SAT;
}

static void *create_cells(HornSystem *system, int variant) {
  return create_detour(system, variant, abstract_cells);
}
static void *create_folds(HornSystem *system, int variant) {
  return create_detour(system, variant, abstract_folds);
}

Schedule *schedule_create(HornSystem *system) {
  Schedule *schedule = NEW(Schedule);
  HornEngine chosen = (HornEngine)system->context->options.engine;
  schedule->system = system;
  bool shared = system->context->options.threads > 1, odd = system->context->lane % 2;
  uint64_t others = !shared ? 4 : odd ? 16 : 1;
  add_turn(schedule, HORN_SPACER, spacer_method(), !shared || !odd ? 32 : 8, 0);
  add_turn(schedule, HORN_GUESS, guess_method(), 3 * others, 500);
  add_turn(schedule, HORN_UNROLL, unroll_method(), 2 * others, 1000);
  add_turn(schedule, HORN_CELLS, (Method){create_cells, advance_detour, destroy_detour}, 8 * others,
           2000);
  add_turn(schedule, HORN_FOLDS, (Method){create_folds, advance_detour, destroy_detour}, 8 * others,
           750);
  EACH_PLACE (turn, schedule->turns) turn->done = chosen != HORN_ALL && chosen != turn->engine;
  return schedule;
}

static Turn *next_turn(const Schedule *schedule) {
  Turn *best = NULL;
  EACH_PLACE (turn, schedule->turns)
    if (!turn->done && (!best || turn->used / turn->share < best->used / best->share)) best = turn;
  return best;
}

/* An engine stops between two questions when its turn is over; a long question is cut short. */
static Outcome take_turn(Schedule *schedule, Turn *turn, Derivation *derivation) {
  Budget *budget = &schedule->system->context->budget;
  uint64_t start = budget->steps, length = SHORTEST_TURN + turn->used / 8;
  if (!turn->state) turn->state = turn->method.create(schedule->system, turn->variant);
  turn->done = !turn->state;
  if (turn->done) return OUTCOME_PAUSED;
  derivation_clear(derivation);
  uint64_t limit = budget_narrow(budget, 4 * length);
  Outcome outcome = turn->method.advance(turn->state, budget->steps + length, derivation);
  budget_widen(budget, limit);
  turn->used += budget->steps - start;
  if (outcome != OUTCOME_EXHAUSTED) return outcome;
  turn->method.destroy(turn->state);
  turn->state = NULL;
  turn->variant++;
  return OUTCOME_PAUSED;
}

Outcome schedule_advance(Schedule *schedule, uint64_t until, Derivation *derivation) {
  Outcome outcome = OUTCOME_PAUSED;
  while (outcome == OUTCOME_PAUSED && !turn_is_over(schedule->system->context, until)) {
    schedule->last = next_turn(schedule);
    outcome = schedule->last ? take_turn(schedule, schedule->last, derivation) : OUTCOME_EXHAUSTED;
  }
  return outcome;
}

HornEngine schedule_retire(Schedule *schedule) {
  schedule->last->done = true;
  return schedule->last->engine;
}
