#include "solver/instances/check.h"

#include "solver/instances/instances.h"
#include "solver/prep/prepare.h"
#include "solver/prep/simplify.h"
#include "solver/prep/specialize.h"

enum { FIRST_EFFORT = 300 };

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

/* Instances alone find no model when each brings a new element. So a search among small universes
 * takes turns with the unbounded one, at equal and growing effort. */
static Verdict alternate(Game *game, Player *root, Term formula, const Terms *assumptions,
                         Model *model, Terms *core) {
  Player *bounded = NULL;
  Instances *instances = NULL;
  Verdict verdict = VERDICT_UNKNOWN;
  bool root_paused = true, bounded_paused = true;
  for (uint64_t effort = FIRST_EFFORT, size = 1; !verdict && (root_paused || bounded_paused);
       effort += effort / 2) {
    if (root_paused)
      verdict = root_solve_within(root, model, assumptions, core, effort, &root_paused);
    if (verdict || !bounded_paused) continue;
    if (!bounded) instances = instances_create(bounded = root_create(game, formula, formula), size);
    SCOPED Terms unused = {0};
    Verdict small =
        root_solve_within(bounded, model, assumptions, &unused, effort, &bounded_paused);
    if (small == VERDICT_SAT) verdict = small;
    if (small != VERDICT_UNSAT) continue;
    root_destroy(bounded);
    instances_destroy(instances);
    bounded = NULL;
    instances = NULL;
    bounded_paused = true;
    size++;
    effort -= effort / 4;
  }
  root_destroy(bounded);
  instances_destroy(instances);
  return verdict;
}

Verdict check_formula(Game *game, Term formula, const Terms *assumptions, Map *cache, Model *model,
                      Terms *core) {
  Context *context = model->context;
  Prepared prepared = prepare(context, formula, cache);

  Player *root = root_create(game, prepared.formula, prepared.formula);
  Instances *instances = instances_create(root, 0);
  Verdict verdict = quantifies_elements(context, prepared.formula)
                        ? alternate(game, root, prepared.formula, assumptions, model, core)
                        : root_solve(root, model, assumptions, core);

  if (verdict == VERDICT_SAT) prepared_restore_model(&prepared, model);
  root_destroy(root);
  instances_destroy(instances);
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
