#include "solver/models/check.h"

#include "solver/game/game.h"
#include "solver/models/recursion.h"
#include "solver/models/templates.h"
#include "solver/prep/bounded.h"
#include "solver/prep/quotients.h"
#include "solver/prep/simplify.h"
#include "solver/prep/specialize.h"

/* No evaluation covers all the arguments of a recursive function, so its axioms are proved instead.
 */
static Term drop_implied_axioms(Model *model, Term formula) {
  SCOPED Terms conjuncts = {0};
  SCOPED Terms witnesses = {0};
  recursion_open(model, formula, &conjuncts, &witnesses);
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
  formula = specialize(&specializer, formula);
  /* Each quotient that is left stands under the condition that its divisor is not 0. */
  if (is_real_algebra(context, formula)) formula = clear_denominators(context, formula);
  Term value = game_evaluate(game, simplify(context, formula, &cache), model);
  game_destroy(game);
  specializer_release(&specializer);
  return !value ? VERDICT_UNKNOWN : value == TERM_TRUE ? VERDICT_SAT : VERDICT_UNSAT;
}
