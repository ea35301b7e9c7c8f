#include "solver/api/extension.h"

#include "solver/engine/engine.h"

enum { EFFORT = 200 /* steps for each formula */ };

void extension_release(Extension *extension) { RELEASE(&extension->taken); }

void extension_keep(Extension *extension, Context *context, Term formula) {
  SCOPED Terms constants = {0};
  term_constants(context, TERMS(formula), &constants);
  map_insert_all(&extension->taken, &constants);
}

bool extension_is_due(Extension *extension) {
  size_t failures = extension->failures++;
  return !(failures & (failures - 1));
}

static bool solve_rest(Model *model, Term rest, const Terms *constants, size_t effort) {
  Context *context = model->context;
  Engine *engine = engine_create(context, (EngineSettings){0});
  Model *found = model_create(context);
  uint64_t limit = budget_narrow(&context->budget, effort);
  engine_add(engine, rest);
  bool solved = engine_check(engine, &(Terms){0}, found, NULL) == VERDICT_SAT;
  solved &= !budget_widen(&context->budget, limit);
  EACH (constant, *constants)
    if (solved) model_assign(model, constant, model_value(found, constant));
  engine_destroy(engine);
  model_destroy(found);
  return solved;
}

bool extension_find(Extension *extension, Model *model, const Terms *formulas) {
  Context *context = model->context;
  SCOPED Terms constants = {0};
  SCOPED Terms fresh = {0};
  SCOPED Map values = {0};
  Term formula = term_and_all(context, formulas);
  if (!model_holds(model, formula)) {
    if (term_has(context, formula, HAS_THEORY | HAS_NONLINEAR)) return false;
    term_constants(context, formulas, &constants);
    EACH (constant, constants) {
      if (map_get(&extension->taken, constant))
        map_set(&values, constant, model_value(model, constant));
      else PUSH(fresh, constant);
    }
    Term rest = fresh.count ? term_replace(context, formula, &values) : TERM_FALSE;
    if (rest == TERM_FALSE || !solve_rest(model, rest, &fresh, EFFORT * formulas->count) ||
        !model_holds(model, formula))
      return false;
  }
  extension->failures = 0;
  return true;
}
