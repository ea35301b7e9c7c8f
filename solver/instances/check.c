#include "solver/instances/check.h"

#include "core/journal.h"
#include "solver/instances/attempt.h"
#include "solver/instances/symbolic.h"
#include "solver/prep/bounded.h"
#include "solver/prep/simplify.h"
#include "solver/prep/specialize.h"

enum { OVERTIME = 16, FAVOUR = 16 };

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

static Verdict take_turn(Attempt *attempt, const Problem *problem) {
  Budget *budget = &problem->model->context->budget;
  uint64_t start = budget->steps, limit = budget_narrow(budget, OVERTIME * turn_length(attempt));
  if (problem->model->context->options.mbqi != 0) model_clear(problem->model);
  Verdict verdict = attempt->method(attempt, problem);
  attempt->used += budget->steps - start;
  if (!budget_widen(budget, limit)) return verdict;
  problem->core->count = 0;
  return VERDICT_UNKNOWN;
}

static Verdict take_turns(const Problem *problem, Attempt *attempts, size_t count) {
  Verdict verdict = VERDICT_UNKNOWN;
  while (!verdict && !out_of_budget(problem->model->context)) {
    Attempt *next = NULL;
    for (Attempt *attempt = attempts; attempt < attempts + count; attempt++)
      if (!attempt->done && (!next || attempt->used / attempt->share < next->used / next->share))
        next = attempt;
    if (!next) break;
    verdict = take_turn(next, problem);
  }
  for (Attempt *attempt = attempts; attempt < attempts + count; attempt++) {
    matcher_destroy(attempt->matcher);
    unfolder_destroy(attempt->unfolder);
    stop_game(attempt);
  }
  return verdict;
}

/* An attempt that starts with steps used has its first turn later. */
static Verdict try_everything(const Problem *problem) {
  Context *context = problem->model->context;
  const uint64_t turn = FIRST_TURN;
  Attempt attempts[] = {
      {unfold, .share = 4},
      {match_prepared, TRIGGERS_CAREFUL, .share = 4, .refutes = true},
      {play_prepared, .share = 3},
      {play_prepared, 1, .share = 2, .used = turn / 2,
       .done = !quantifies_elements(context, problem->prepared->formula)},
      {match_prepared, TRIGGERS_LIBERAL, .share = 3, .used = turn, .refutes = true},
      {match_input, TRIGGERS_CAREFUL, .share = 3, .used = turn, .refutes = true},
      {match_prepared, TRIGGERS_OPTIONAL, .share = 2, .used = 2 * turn, .refutes = true},
      {match_selection, .share = 4, .used = turn, .refutes = true},
      /* It has no certificate, so when one is wanted the others get a long start. */
      {induct, .share = 1, .used = (context->journal ? 64 : 2) * turn, .refutes = true},
      {try_templates, .share = 2, .used = turn},
      {play_grounded, .share = 8, .used = turn},
      {play_inlined, .share = 2, .used = 2 * turn, .done = context->journal},
      {match_samples, .share = 3, .used = 4 * turn, .refutes = true},
  };
  for (size_t i = 0; context->options.threads > 1 && i < LENGTH(attempts); i++)
    if (attempts[i].refutes != context->lane % 2) attempts[i].share *= FAVOUR;
  return take_turns(problem, attempts, LENGTH(attempts));
}

static Verdict match_alone(const Problem *problem) {
  return take_turns(problem, &(Attempt){match_prepared, TRIGGERS_CAREFUL, .share = 1}, 1);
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
  Verdict verdict = !needs_instances(context, prepared.formula) ? play_alone(game, &problem)
                    : context->options.mbqi != 0                ? try_everything(&problem)
                                                                : match_alone(&problem);
  prepared_release(&prepared);
  if (verdict == VERDICT_UNSAT && prepared.has_gap && context->journal &&
      !context->journal->has_induction) {
    context->journal->strict = true;
    model_clear(model);
    return check_formula(game, formula, assumptions, cache, model, core);
  }
  return out_of_budget(context) ? VERDICT_UNKNOWN : verdict;
}

/* No evaluation covers all the arguments of a recursive function, so its axioms are proved instead. */
static Term drop_implied_axioms(Model *model, Term formula) {
  SCOPED Terms conjuncts = {0};
  term_conjuncts(model->context, formula, &conjuncts);
  EACH_PLACE (conjunct, conjuncts)
    if (term_is_exists(model->context, -*conjunct) && recursion_implies(model, *conjunct))
      *conjunct = TERM_TRUE;
  return term_and_all(model->context, &conjuncts);
}

Verdict check_model(Model *model, Term formula) {
  Context *context = model->context;
  if (model->recursive.count) formula = drop_implied_axioms(model, formula);
  formula = symbolic_resolve(model, formula);
  if (!formula) return VERDICT_UNKNOWN;
  formula = ground_bounded(context, formula);
  Specializer specializer = {.model = model};
  SCOPED Map cache = {0};
  Game *game = game_create(context, false);
  Term value =
      game_evaluate(game, simplify(context, specialize(&specializer, formula), &cache), model);
  game_destroy(game);
  specializer_release(&specializer);
  return !value ? VERDICT_UNKNOWN : value == TERM_TRUE ? VERDICT_SAT : VERDICT_UNSAT;
}
