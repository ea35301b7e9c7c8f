#include "solver/game/prune.h"

#include "solver/engine/engine.h"

typedef struct {
  Context *context;
  Engine *engine;
  Terms known; /* where one of these is false, the present part does not matter */
} Pruner;

static bool is_impossible(Pruner *pruner, Term formula) {
  SCOPED Terms core = {0};
  PUSH(pruner->known, formula);
  Verdict verdict = engine_check(pruner->engine, &pruner->known, NULL, &core);
  pruner->known.count--;
  return verdict == VERDICT_UNSAT && !out_of_budget(pruner->context);
}

static Term prune(Pruner *pruner, Term formula) {
  Context *context = pruner->context;
  if (formula < 0) return -prune(pruner, -formula);
  if (out_of_budget(context)) return formula;
  if (term_kind(context, formula) != OP_AND)
    return is_impossible(pruner, -formula)  ? TERM_TRUE
           : is_impossible(pruner, formula) ? TERM_FALSE
                                            : formula;
  SCOPED Terms parts = {0};
  size_t start = pruner->known.count;
  term_conjuncts(context, formula, &parts);
  APPEND(pruner->known, parts);
  for (size_t i = parts.count; i--;) {
    pruner->known.items[start + i] = TERM_TRUE;
    parts.items[i] = prune(pruner, parts.items[i]);
    pruner->known.items[start + i] = parts.items[i];
    if (parts.items[i] == TERM_FALSE) break;
  }
  pruner->known.count = start;
  return term_and_all(context, &parts);
}

Term prune_formula(Context *context, Term formula, uint64_t steps) {
  Pruner pruner = {context, engine_create(context, (EngineSettings){0}), {0}};
  uint64_t limit = budget_narrow(&context->budget, steps);
  Term pruned = is_impossible(&pruner, formula)    ? TERM_FALSE
                : is_impossible(&pruner, -formula) ? TERM_TRUE
                                                   : prune(&pruner, formula);
  budget_widen(&context->budget, limit);
  engine_destroy(pruner.engine);
  free(pruner.known.items);
  return pruned;
}
