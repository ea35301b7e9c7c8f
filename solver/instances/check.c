#include "solver/instances/check.h"

#include "solver/instances/instances.h"
#include "solver/instances/matching.h"
#include "solver/prep/prepare.h"
#include "solver/prep/simplify.h"
#include "solver/prep/specialize.h"

enum { FIRST_TURN = 10000, OVERTIME = 16 };

static bool quantifies_elements(Context *context, Term formula) {
  SCOPED Map seen = {0};
  SCOPED Terms subterms = {0};
  if (term_has(context, formula, HAS_QUANTIFIER) && term_has(context, formula, HAS_THEORY))
    term_subterms(context, formula, true, &seen, &subterms);
  EACH (term, subterms)
    if (term_kind(context, term) == OP_VARIABLE && term_has(context, term, HAS_BOUND) &&
        sort_info(context, term_sort(context, term))->open)
      return true;
  return false;
}

/* One way to decide the formula. Matching only refutes. The game with no bound does both, but finds
 * no model when each instance brings a new element; a search among small universes does. */
typedef struct {
  enum { BY_MATCHING, BY_GAME } kind;
  int setting;          /* the style of triggers, or the bound on universes */
  uint64_t share, used; /* the one with the least `used / share` goes next */
  bool done;
  Matcher *matcher;
  Game *game;
  Player *root;
  Instances *instances;
} Attempt;

typedef struct {
  Term formula;
  const Terms *assumptions;
  Model *model;
  Terms *core;
} Problem;

static void stop_attempt(Attempt *attempt) {
  matcher_destroy(attempt->matcher);
  root_destroy(attempt->root);
  instances_destroy(attempt->instances);
  game_destroy(attempt->game);
  *attempt = (Attempt){.kind = attempt->kind,
                       .setting = attempt->setting,
                       .share = attempt->share,
                       .used = attempt->used,
                       .done = attempt->done};
}

static Verdict match(Attempt *attempt, const Problem *problem, uint64_t steps) {
  Context *context = problem->model->context;
  if (!attempt->matcher)
    attempt->matcher = matcher_create(context, problem->formula, (TriggerStyle)attempt->setting);
  Verdict verdict = matcher_advance(attempt->matcher, context->budget.steps + steps,
                                    problem->assumptions, problem->core);
  attempt->done = verdict == VERDICT_SAT;
  if (attempt->done && context->options.mbqi == 0)
    matcher_candidate(attempt->matcher, problem->assumptions, problem->model);
  return verdict == VERDICT_UNSAT ? verdict : VERDICT_UNKNOWN;
}

static Verdict play(Attempt *attempt, const Problem *problem, uint64_t steps) {
  SCOPED Terms core = {0};
  bool paused;
  if (!attempt->game) {
    attempt->game = game_create(problem->model->context, false);
    attempt->root = root_create(attempt->game, problem->formula, problem->formula);
    attempt->instances = instances_create(attempt->root, (size_t)attempt->setting);
  }
  Verdict verdict =
      root_solve_within(attempt->root, problem->model, problem->assumptions, &core, steps, &paused);
  if (out_of_budget(problem->model->context)) {
    stop_attempt(attempt);
    return VERDICT_UNKNOWN;
  }
  if (verdict == VERDICT_UNSAT && attempt->setting) {
    stop_attempt(attempt);
    attempt->setting++;
    return VERDICT_UNKNOWN;
  }
  attempt->done = !verdict && !paused;
  APPEND(*problem->core, core);
  return verdict;
}

static Verdict take_turns(const Problem *problem) {
  Context *context = problem->model->context;
  bool models = context->options.mbqi != 0;
  Attempt attempts[] = {
      {BY_MATCHING, TRIGGERS_CAREFUL, .share = TUNE("SA", 4)},
      {BY_GAME, 0, .share = TUNE("SB", 3), .done = !models},
      {BY_GAME, 1, .share = TUNE("SC", 2), .used = FIRST_TURN / 2,
       .done = !models || !quantifies_elements(context, problem->formula)},
      {BY_MATCHING, TRIGGERS_LIBERAL, .share = TUNE("SD", 3), .used = FIRST_TURN, .done = !models}};
  Verdict verdict = VERDICT_UNKNOWN;
  while (!verdict && !out_of_budget(context)) {
    Attempt *next = NULL;
    for (Attempt *attempt = attempts; attempt < attempts + LENGTH(attempts); attempt++)
      if (!attempt->done && attempt->share &&
          (!next || attempt->used / attempt->share < next->used / next->share))
        next = attempt;
    if (!next) break;
    uint64_t start = context->budget.steps, steps = FIRST_TURN + next->used / 4,
             limit = budget_narrow(&context->budget, OVERTIME * steps);
    verdict = (next->kind == BY_MATCHING ? match : play)(next, problem, steps);
    if (budget_widen(&context->budget, limit)) verdict = VERDICT_UNKNOWN;
    if (verdict && getenv("WHO")) fprintf(stderr, "who %d\n", (int)(next - attempts));
    next->used += context->budget.steps - start;
  }
  for (size_t i = 0; i < LENGTH(attempts); i++) stop_attempt(attempts + i);
  return verdict;
}

/* Whether some quantifier is beyond projection: a bound variable is an argument or an element. */
static bool needs_instances(Context *context, Term formula) {
  SCOPED Map seen = {0};
  SCOPED Terms subterms = {0};
  if (term_has(context, formula, HAS_QUANTIFIER) && term_has(context, formula, HAS_THEORY))
    term_subterms(context, formula, true, &seen, &subterms);
  EACH (term, subterms) {
    Operator kind = term_kind(context, term);
    if (term_has(context, kind == OP_READ || kind == OP_STORE ? term_child(context, term, 1) : term,
                 HAS_BOUND) &&
        (kind == OP_APPLY || kind == OP_READ || kind == OP_STORE || kind == OP_NONLINEAR))
      return true;
  }
  return quantifies_elements(context, formula);
}

static Verdict play_alone(Game *game, const Problem *problem) {
  Player *root = root_create(game, problem->formula, problem->formula);
  Instances *instances = instances_create(root, 0);
  Verdict verdict = root_solve(root, problem->model, problem->assumptions, problem->core);
  root_destroy(root);
  instances_destroy(instances);
  return verdict;
}

Verdict check_formula(Game *game, Term formula, const Terms *assumptions, Map *cache, Model *model,
                      Terms *core) {
  Context *context = model->context;
  Prepared prepared = prepare(context, formula, cache);
  Problem problem = {prepared.formula, assumptions, model, core};
  Verdict verdict = needs_instances(context, prepared.formula) ? take_turns(&problem)
                                                               : play_alone(game, &problem);
  if (verdict == VERDICT_SAT) prepared_restore_model(&prepared, model);
  prepared_release(&prepared);
  return out_of_budget(context) ? VERDICT_UNKNOWN : verdict;
}

Verdict check_model(Model *model, Term formula) {
  Context *context = model->context;
  Specializer specializer = {.model = model};
  SCOPED Map cache = {0};
  Game *game = game_create(context, false);
  Term value =
      game_evaluate(game, simplify(context, specialize(&specializer, formula), &cache), model);
  game_destroy(game);
  specializer_release(&specializer);
  return !value ? VERDICT_UNKNOWN : value == TERM_TRUE ? VERDICT_SAT : VERDICT_UNSAT;
}
