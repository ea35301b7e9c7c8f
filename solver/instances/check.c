#include "solver/instances/check.h"

#include "core/journal.h"
#include "solver/instances/induction.h"
#include "solver/instances/instances.h"
#include "solver/instances/matching.h"
#include "solver/instances/recursion.h"
#include "solver/instances/selection.h"
#include "solver/instances/symbolic.h"
#include "solver/prep/bounded.h"
#include "solver/prep/locals.h"
#include "solver/prep/macros.h"
#include "solver/prep/prepare.h"
#include "solver/prep/simplify.h"
#include "solver/prep/specialize.h"

enum {
  FIRST_TURN = 10000,
  OVERTIME = 16,
  FAVOUR = 16,
  TEMPLATE_TURN = 30000,
  PASS_LIMIT = 8,
  SAMPLE_RUNS = 100,
  SUBJECT_LIMIT = 3
};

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

/* One way to decide the formula. Matching only refutes. The game with no bound does both, but finds
 * no model when each instance brings a new element; a search among small universes does,
 * and one among templates finds infinite ones. */
typedef struct {
  enum {
    BY_MATCHING,
    BY_MATCHING_INPUT,
    BY_SELECTION,
    BY_SAMPLING,
    BY_INDUCTION,
    BY_GAME,
    BY_GROUNDING,
    BY_INLINING,
    BY_TEMPLATES,
    BY_UNFOLDING
  } kind;
  int setting; /* the style of triggers, the selection, the subject, the bound on universes, or the
                * templates tried
                */
  uint64_t share, used; /* the one with the least `used / share` goes next */
  int turns;            /* of variants in a row that had nothing to match */
  unsigned failed;      /* the set of templates that do not fit */
  bool done;
  Matcher *matcher;
  Game *game;
  Player *root;
  Instances *instances;
  Unfolder *unfolder;
} Attempt;

typedef struct {
  const Prepared *prepared;
  Term input; /* as it was read */
  const Terms *assumptions;
  Model *model;
  Terms *core;
} Problem;

static void stop_attempt(Attempt *attempt) {
  matcher_destroy(attempt->matcher);
  root_destroy(attempt->root);
  instances_destroy(attempt->instances);
  game_destroy(attempt->game);
  unfolder_destroy(attempt->unfolder);
  *attempt = (Attempt){.kind = attempt->kind,
                       .setting = attempt->setting,
                       .share = attempt->share,
                       .used = attempt->used,
                       .done = attempt->done};
}

/* Preprocessing can break up the terms that triggers need, so one attempt takes the input as it
 * stands. It only substitutes constants, which lets products of sums be multiplied out. */
static Term formula_to_match(const Attempt *attempt, const Problem *problem) {
  SCOPED Map frozen = {0};
  SCOPED Terms definitions = {0};
  if (attempt->kind != BY_MATCHING_INPUT) return problem->prepared->formula;
  EACH (assumption, *problem->assumptions) map_insert(&frozen, abs(assumption));
  return eliminate_locals(problem->model->context, problem->input, &frozen, &definitions);
}

static Verdict match(Attempt *attempt, const Problem *problem, uint64_t steps) {
  Context *context = problem->model->context;
  /* Conflicts first wins some goals and loses others, so the main matcher goes without. */
  bool is_main = attempt->kind == BY_MATCHING && attempt->setting == TRIGGERS_CAREFUL;
  if (!attempt->matcher)
    attempt->matcher = matcher_create(context, formula_to_match(attempt, problem),
                                      (TriggerStyle)attempt->setting, !is_main);
  Verdict verdict = matcher_advance(attempt->matcher, context->budget.steps + steps,
                                    problem->assumptions, problem->core);
  attempt->done = verdict == VERDICT_SAT;
  if (attempt->done && context->options.mbqi == 0)
    matcher_candidate(attempt->matcher, problem->assumptions, problem->model);
  return verdict == VERDICT_UNSAT ? verdict : VERDICT_UNKNOWN;
}

/* Matches one of `count` variants of the input from the start. They take turns, each for longer
 * than the last. */
static Verdict match_variant(Attempt *attempt, const Problem *problem, uint64_t steps, Term formula,
                             int count) {
  Context *context = problem->model->context;
  Matcher *matcher = formula ? matcher_create(context, formula, TRIGGERS_CAREFUL, false) : NULL;
  Verdict verdict = matcher ? matcher_advance(matcher, context->budget.steps + 2 * steps,
                                              problem->assumptions, problem->core)
                            : VERDICT_SAT;
  matcher_destroy(matcher);
  attempt->setting = (attempt->setting + 1) % count;
  attempt->turns = verdict == VERDICT_SAT ? attempt->turns + 1 : 0;
  attempt->done = attempt->turns == count;
  return verdict == VERDICT_UNSAT ? verdict : VERDICT_UNKNOWN;
}

static Verdict match_selection(Attempt *attempt, const Problem *problem, uint64_t steps) {
  Term formula = select_axioms(problem->model->context, problem->input, (size_t)attempt->setting);
  return match_variant(attempt, problem, steps, formula, SELECTION_COUNT);
}

/* Many short runs, each with other samples. */
static Verdict match_samples(Attempt *attempt, const Problem *problem, uint64_t steps) {
  Context *context = problem->model->context;
  Sampler sampler = sampler_create(context, problem->input,
                                   (uint64_t)context->options.seed + (uint64_t)attempt->setting++);
  Matcher *matcher = matcher_create(context, problem->input, TRIGGERS_OPTIONAL, true);
  matcher_sample(matcher, &sampler);
  Verdict verdict = matcher_advance(matcher, context->budget.steps + FIRST_TURN / 2 + steps / 16,
                                    problem->assumptions, problem->core);
  attempt->done = verdict == VERDICT_SAT && (!sampler.count || attempt->setting >= SAMPLE_RUNS);
  matcher_destroy(matcher);
  sampler_release(&sampler);
  return verdict == VERDICT_UNSAT ? verdict : VERDICT_UNKNOWN;
}

static Verdict induct(Attempt *attempt, const Problem *problem, uint64_t steps) {
  Context *context = problem->model->context;
  Term formula = assume_least(context, problem->input, (size_t)attempt->setting);
  Verdict verdict = match_variant(attempt, problem, steps, formula, SUBJECT_LIMIT);
  if (verdict && context->journal) context->journal->has_induction = true;
  return verdict;
}

static void start_game(Attempt *attempt, Context *context, Term formula, size_t universe_bound) {
  attempt->game = game_create(context, false);
  attempt->root = root_create(attempt->game, formula, formula);
  attempt->instances = instances_create(attempt->root, universe_bound);
}

/* 0 if the attempt has nothing to add to the plain game. */
static Term formula_to_play(const Attempt *attempt, const Problem *problem) {
  Context *context = problem->model->context;
  SCOPED Map cache = {0};
  Term formula = problem->prepared->formula;
  if (attempt->kind == BY_GAME) return formula;
  Term variant = attempt->kind == BY_GROUNDING ? ground_bounded(context, formula)
                                               : inline_quantified_macros(context, formula);
  if (!variant || variant == formula) return 0;
  if (attempt->kind == BY_GROUNDING) return needs_instances(context, variant) ? 0 : variant;
  return simplify(context, variant, &cache);
}

/* Grounding leaves nothing for a certificate to follow, and inlining nothing for a model. */
static bool can_stand_by(const Attempt *attempt, const Context *context, Verdict verdict) {
  if (verdict == VERDICT_SAT) return attempt->kind != BY_INLINING;
  return attempt->kind != BY_GROUNDING || !context->journal;
}

static Verdict play(Attempt *attempt, const Problem *problem, uint64_t steps) {
  Context *context = problem->model->context;
  SCOPED Terms core = {0};
  bool paused = false;
  Term formula = attempt->game ? 0 : formula_to_play(attempt, problem);
  if (formula) start_game(attempt, context, formula, (size_t)attempt->setting);
  Verdict verdict = attempt->game ? root_solve_within(attempt->root, problem->model,
                                                      problem->assumptions, &core, steps, &paused)
                                  : VERDICT_UNKNOWN;
  if (!can_stand_by(attempt, context, verdict)) verdict = VERDICT_UNKNOWN;
  bool too_small = verdict == VERDICT_UNSAT && attempt->setting;
  if (out_of_budget(context) || too_small) {
    attempt->setting += !out_of_budget(context);
    stop_attempt(attempt);
    return VERDICT_UNKNOWN;
  }
  attempt->done = !verdict && !paused;
  if (verdict) APPEND(*problem->core, core);
  if (verdict == VERDICT_SAT) prepared_restore_model(problem->prepared, problem->model);
  return verdict;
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
  stop_attempt(&game);
  symbolic_release(&symbolic);
  return verdict;
}

/* The templates take turns, each from the start. Every pass over them gives four times as long, to
 * those that have run out of steps. */
static Verdict try_templates(Attempt *attempt, const Problem *problem, uint64_t steps) {
  (void)steps;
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

static Verdict unfold(Attempt *attempt, const Problem *problem, uint64_t steps) {
  Context *context = problem->model->context;
  uint64_t until = context->budget.steps + steps;
  if (!attempt->unfolder) attempt->unfolder = unfolder_create(context, problem->input);
  Verdict verdict = attempt->unfolder
                        ? unfolder_advance(attempt->unfolder, until, problem->assumptions,
                                           problem->model, problem->core)
                        : VERDICT_UNKNOWN;
  attempt->done = context->budget.steps < until;
  return verdict;
}

static Verdict take_turn(Attempt *attempt, const Problem *problem) {
  static Verdict (*const methods[])(Attempt *, const Problem *, uint64_t) = {
      match, match, match_selection, match_samples, induct, play,
      play,  play,  try_templates,   unfold};
  Budget *budget = &problem->model->context->budget;
  uint64_t start = budget->steps, steps = FIRST_TURN + attempt->used / 4,
           limit = budget_narrow(budget, OVERTIME * steps);
  if (problem->model->context->options.mbqi != 0) model_clear(problem->model);
  Verdict verdict = methods[attempt->kind](attempt, problem, steps);
  attempt->used += budget->steps - start;
  if (!budget_widen(budget, limit)) return verdict;
  problem->core->count = 0;
  return VERDICT_UNKNOWN;
}

static Verdict take_turns(const Problem *problem) {
  Context *context = problem->model->context;
  bool models = context->options.mbqi != 0;
  Attempt attempts[] = {
      {BY_UNFOLDING, 0, .share = 4, .done = !models},
      {BY_MATCHING, TRIGGERS_CAREFUL, .share = 4},
      {BY_GAME, 0, .share = 3, .done = !models},

      {BY_GAME, 1, .share = 2, .used = FIRST_TURN / 2,
       .done = !models || !quantifies_elements(context, problem->prepared->formula)},
      {BY_MATCHING, TRIGGERS_LIBERAL, .share = 3, .used = FIRST_TURN, .done = !models},
      {BY_MATCHING_INPUT, TRIGGERS_CAREFUL, .share = 3, .used = FIRST_TURN, .done = !models},
      {BY_MATCHING, TRIGGERS_OPTIONAL, .share = 2, .used = 2 * (uint64_t)FIRST_TURN,
       .done = !models},
      {BY_SELECTION, 0, .share = 4, .used = FIRST_TURN, .done = !models},
      /* It has no certificate, so when one is wanted the others get a long start. */
      {BY_INDUCTION, 0, .share = 1, .used = (context->journal ? 64 : 2) * (uint64_t)FIRST_TURN,
       .done = !models},
      {BY_TEMPLATES, 0, .share = 2, .used = FIRST_TURN, .done = !models},
      {BY_GROUNDING, 0, .share = 8, .used = FIRST_TURN, .done = !models},
      {BY_INLINING, 0, .share = 2, .used = 2 * (uint64_t)FIRST_TURN,
       .done = !models || context->journal},
      {BY_SAMPLING, 0, .share = 2, .used = 4 * (uint64_t)FIRST_TURN, .done = !models}};
  for (size_t i = 0; context->options.threads > 1 && i < LENGTH(attempts); i++)
    if ((attempts[i].kind <= BY_INDUCTION) != context->lane % 2) attempts[i].share *= FAVOUR;
  Verdict verdict = VERDICT_UNKNOWN;
  while (!verdict && !out_of_budget(context)) {
    Attempt *next = NULL;
    for (Attempt *attempt = attempts; attempt < attempts + LENGTH(attempts); attempt++)
      if (!attempt->done && (!next || attempt->used / attempt->share < next->used / next->share))
        next = attempt;
    if (!next) break;
    verdict = take_turn(next, problem);
  }
  for (size_t i = 0; i < LENGTH(attempts); i++) stop_attempt(attempts + i);
  return verdict;
}

static Verdict play_alone(Game *game, const Problem *problem) {
  Player *root = root_create(game, problem->prepared->formula, problem->prepared->formula);
  Instances *instances = instances_create(root, 0);
  Verdict verdict = root_solve(root, problem->model, problem->assumptions, problem->core);
  if (verdict == VERDICT_SAT) prepared_restore_model(problem->prepared, problem->model);
  root_destroy(root);
  instances_destroy(instances);
  return verdict;
}

Verdict check_formula(Game *game, Term formula, const Terms *assumptions, Map *cache, Model *model,
                      Terms *core) {
  Context *context = model->context;
  Prepared prepared = prepare(context, formula, cache);
  Problem problem = {&prepared, formula, assumptions, model, core};
  Verdict verdict = needs_instances(context, prepared.formula) ? take_turns(&problem)
                                                               : play_alone(game, &problem);

  prepared_release(&prepared);
  if (verdict == VERDICT_UNSAT && prepared.has_gap && context->journal &&
      !context->journal->has_induction) {
    context->journal->strict = true;
    model_clear(model);
    return check_formula(game, formula, assumptions, cache, model, core);
  }
  return out_of_budget(context) ? VERDICT_UNKNOWN : verdict;
}

Verdict check_model(Model *model, Term formula) {
  Context *context = model->context;
  /* A recursive definition cannot be evaluated; the rest of the formula has been. */
  formula = model->recursive.count ? 0 : symbolic_resolve(model, formula);
  if (!formula) return VERDICT_SAT;
  Term grounded = ground_bounded(context, formula);
  if (grounded) formula = grounded;
  Specializer specializer = {.model = model};
  SCOPED Map cache = {0};
  Game *game = game_create(context, false);
  Term value =
      game_evaluate(game, simplify(context, specialize(&specializer, formula), &cache), model);
  game_destroy(game);
  specializer_release(&specializer);
  return !value ? VERDICT_UNKNOWN : value == TERM_TRUE ? VERDICT_SAT : VERDICT_UNSAT;
}
