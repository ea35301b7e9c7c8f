#include "solver/models/play.h"

#include "core/algebraic.h"
#include "solver/instances/instantiator.h"
#include "solver/prep/prepare.h"

typedef struct {
  const Problem *problem;
  size_t universe_bound; /* 0 for none */
  int order;             /* see `game_create_algebraic`; 0 for none */
  Game *game;
  Player *root;
  Instances *instances;
} Play;

static void *create_with_bound(const Problem *problem, size_t universe_bound) {
  Play *play = NEW(Play);
  *play = (Play){problem, .universe_bound = universe_bound};
  return play;
}

static void *create(const Problem *problem, const void *settings, int variant) {
  (void)settings, (void)variant;
  return create_with_bound(problem, 0);
}

static void *create_decision(const Problem *problem, const void *settings, int variant) {
  return needs_instances(problem->context, problem->formula) ? NULL
                                                             : create(problem, settings, variant);
}

static void *create_finite(const Problem *problem, const void *settings, int variant) {
  (void)settings;
  bool applies =
      problem->wanted != VERDICT_UNSAT && quantifies_elements(problem->context, problem->formula);
  return applies ? create_with_bound(problem, (size_t)variant + 1) : NULL;
}

static void *create_algebraic(const Problem *problem, const void *settings, int variant) {
  (void)settings;
  Play *play = algebra_start(problem->context) ? create_with_bound(problem, 0) : NULL;
  if (play) play->order = variant + 1;
  return play;
}

static void start_game(Play *play) {
  const Problem *problem = play->problem;
  play->game = play->order     ? game_create_algebraic(problem->context, play->order)
               : problem->game ? problem->game
                               : game_create(problem->context, false);
  play->root = root_create(play->game, problem->formula, problem->formula);
  play->instances = instances_create(play->root, play->universe_bound);
}

static void stop_game(Play *play) {
  root_destroy(play->root);
  instances_destroy(play->instances);
  if (play->game != play->problem->game) game_destroy(play->game);
  *play = (Play){play->problem, play->universe_bound, .order = play->order};
}

/* A game pauses between two moves of the outermost player, or in its search for one. One that is
 * cut short elsewhere may have learned from unfinished work, so it starts again. */
static Outcome advance(void *state, uint64_t until) {
  Play *play = state;
  const Problem *problem = play->problem;
  bool paused = false;
  if (!play->root) start_game(play);
  Verdict verdict = root_solve_until(play->root, problem->model, problem->assumptions,
                                     problem->core, until, &paused);
  if (out_of_budget(problem->context) && !paused) stop_game(play);
  if (paused || !play->root) return OUTCOME_PAUSED;
  if (verdict == VERDICT_UNSAT) return play->universe_bound ? OUTCOME_NEXT : OUTCOME_UNSAT;
  return verdict ? OUTCOME_SAT : OUTCOME_EXHAUSTED;
}

static void destroy(void *state) {
  stop_game(state);
  free(state);
}

const Method game_method = {create, advance, destroy, PATIENT_PACE};
const Method decision_method = {create_decision, advance, destroy, PATIENT_PACE};
const Method finite_model_method = {create_finite, advance, destroy, PATIENT_PACE};
const Method covering_method = {
    create_algebraic, advance, destroy, {.first = 10000, .growth = 4, .overtime = 4}};
