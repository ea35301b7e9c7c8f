/* The attempts that can find a model. */
#include "solver/instances/attempt.h"
#include "solver/instances/symbolic.h"
#include "solver/prep/bounded.h"
#include "solver/prep/macros.h"
#include "solver/prep/simplify.h"

enum { TEMPLATE_TURN = 3 * FIRST_TURN, PASS_LIMIT = 8 };

static void start_game(Attempt *attempt, Context *context, Term formula, size_t universe_bound) {
  attempt->game = game_create(context, false);
  attempt->root = root_create(attempt->game, formula, formula);
  attempt->instances = instances_create(attempt->root, universe_bound);
}

void stop_game(Attempt *attempt) {
  root_destroy(attempt->root);
  instances_destroy(attempt->instances);
  game_destroy(attempt->game);
  attempt->root = NULL;
  attempt->instances = NULL;
  attempt->game = NULL;
}

/* Goes on with the attempt's game; without one, the attempt is over. The verdict `useless` ends the
 * game and says nothing. A game that runs out of steps starts again. */
static Verdict resume(Attempt *attempt, const Problem *problem, Verdict useless) {
  Context *context = problem->model->context;
  SCOPED Terms core = {0};
  bool paused = false;
  Verdict verdict = attempt->game
                        ? root_solve_within(attempt->root, problem->model, problem->assumptions,
                                            &core, turn_length(attempt), &paused)
                        : VERDICT_UNKNOWN;
  attempt->done = !paused && !out_of_budget(context);
  if (out_of_budget(context) || (verdict && verdict == useless)) {
    stop_game(attempt);
    return VERDICT_UNKNOWN;
  }
  APPEND(*problem->core, core);
  if (verdict == VERDICT_SAT) prepared_restore_model(problem->prepared, problem->model);
  return verdict;
}

Verdict play_prepared(Attempt *attempt, const Problem *problem) {
  if (!attempt->game)
    start_game(attempt, problem->model->context, problem->prepared->formula,
               (size_t)attempt->setting);
  Verdict verdict = resume(attempt, problem, attempt->setting ? VERDICT_UNSAT : VERDICT_UNKNOWN);
  bool too_small = attempt->done && !attempt->game;
  attempt->setting += too_small;
  attempt->done &= !too_small;
  return verdict;
}

/* It leaves nothing for a certificate of `unsat` to follow. */
Verdict play_grounded(Attempt *attempt, const Problem *problem) {
  Context *context = problem->model->context;
  Term before = problem->prepared->formula,
       after = attempt->game ? before : ground_bounded(context, before);
  if (after != before) start_game(attempt, context, after, 0);
  return resume(attempt, problem, context->journal ? VERDICT_UNSAT : VERDICT_UNKNOWN);
}

/* Its models lack the functions that were inlined. */
Verdict play_inlined(Attempt *attempt, const Problem *problem) {
  Context *context = problem->model->context;
  SCOPED Map cache = {0};
  Term before = problem->prepared->formula,
       after = attempt->game ? before : inline_quantified_macros(context, before);
  if (after != before) start_game(attempt, context, simplify(context, after, &cache), 0);
  return resume(attempt, problem, VERDICT_SAT);
}

/* VERDICT_UNSAT says only that the template does not fit. */
static Verdict try_template(const Problem *problem, int number) {
  Context *context = problem->model->context;
  SCOPED Terms core = {0};
  SCOPED Map cache = {0};
  Symbolic symbolic = symbolic_create(context, simplify(context, problem->input, &cache), number);
  Attempt game = {0};
  if (symbolic.formula) start_game(&game, context, simplify(context, symbolic.formula, &cache), 0);
  Verdict verdict = symbolic.formula
                        ? root_solve(game.root, problem->model, problem->assumptions, &core)
                        : VERDICT_UNSAT;
  if (verdict == VERDICT_SAT && !out_of_budget(context))
    symbolic_extend_model(&symbolic, problem->model);
  stop_game(&game);
  symbolic_release(&symbolic);
  return verdict;
}

/* The templates take turns, each from the start. Every pass over them gives four times as long, to
 * those that have run out of steps. */
Verdict try_templates(Attempt *attempt, const Problem *problem) {
  Budget *budget = &problem->model->context->budget;
  while (attempt->failed & 1U << (unsigned)(attempt->setting % TEMPLATE_COUNT)) attempt->setting++;
  int number = attempt->setting % TEMPLATE_COUNT, pass = attempt->setting++ / TEMPLATE_COUNT;
  uint64_t limit = budget_narrow(budget, (uint64_t)TEMPLATE_TURN << 2U * (unsigned)pass);
  Verdict verdict = try_template(problem, number);
  if (budget_widen(budget, limit)) verdict = VERDICT_UNKNOWN;
  else if (!budget->stop) attempt->failed |= 1U << (unsigned)number;
  attempt->done = attempt->failed + 1 == 1U << TEMPLATE_COUNT || pass == PASS_LIMIT;
  return verdict == VERDICT_SAT ? verdict : VERDICT_UNKNOWN;
}

Verdict unfold(Attempt *attempt, const Problem *problem) {
  Context *context = problem->model->context;
  uint64_t until = context->budget.steps + turn_length(attempt);
  if (!attempt->unfolder) attempt->unfolder = unfolder_create(context, problem->input);
  Verdict verdict = attempt->unfolder
                        ? unfolder_advance(attempt->unfolder, until, problem->assumptions,
                                           problem->model, problem->core)
                        : VERDICT_UNKNOWN;
  attempt->done = context->budget.steps < until;
  return verdict;
}
