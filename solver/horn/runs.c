#include "solver/horn/runs.h"

#include "solver/engine/engine.h"

enum { STARTS = 24, FACT_LIMIT = 300, VALUE_COUNT = 8 };

typedef struct {
  const HornSystem *system;
  Model *model;
  Terms *facts;
  Map known;
  Map latest; /* predicate -> its last fact */
  uint32_t random;
} Runner;

static void choose_values(Runner *runner, Term formula, Terms *wishes) {
  Context *context = runner->system->context;
  Terms variables = term_free_variables(context, formula);
  EACH (variable, variables) {
    Sort sort = term_sort(context, variable);
    runner->random = hash_mix(runner->random, (uint32_t)runner->facts->count + 1);
    if (sort_is_number(sort))
      PUSH(*wishes,
           term_equal(context, variable,
                      term_small_number(context, (runner->random >> 8U) % VALUE_COUNT, sort)));
  }
}

/* Gives up one wish of each core, until the rest can be met. */
static bool solve_with_wishes(Runner *runner, Term formula, Terms *wishes) {
  Engine *engine = engine_create(runner->system->context, (EngineSettings){0});
  Verdict verdict = VERDICT_UNSAT;
  engine_add(engine, formula);
  while (verdict == VERDICT_UNSAT) {
    SCOPED Terms core = {0};
    verdict = engine_check(engine, wishes, runner->model, &core);
    if (!core.count || out_of_budget(runner->system->context)) break;
    EACH_PLACE (wish, *wishes)
      if (*wish == LAST(core)) *wish = TERM_TRUE;
  }
  engine_destroy(engine);
  return verdict == VERDICT_SAT;
}

/* Each call of the body takes `fact` if it can, and else the latest fact of its predicate. */
static void apply_clause(Runner *runner, const Clause *clause, Term fact) {
  Context *context = runner->system->context;
  SCOPED Terms parts = {0};
  SCOPED Terms wishes = {0};
  SCOPED Map values = {0};
  if (call_number(context, clause->head) == GOAL) return;
  PUSH(parts, clause->constraint);
  EACH (call, clause->body) {
    int32_t predicate = call_number(context, call);
    Term given =
        predicate == call_number(context, fact) ? fact : map_get(&runner->latest, predicate);
    if (!given) return;
    call_match(context, call, given, &values);
    call_equate(context, call, given, &parts);
  }
  Term formula = term_substitute(context, term_and_all(context, &parts), &values),
       head = term_substitute(context, clause->head, &values);
  budget_charge(&context->budget, 1);
  choose_values(runner, term_tuple(context, 0, TERMS(formula, head)), &wishes);
  model_clear(runner->model);
  if (formula == TERM_FALSE ||
      ((formula != TERM_TRUE || wishes.count) && !solve_with_wishes(runner, formula, &wishes)))
    return;
  head = call_value(runner->model, head);
  if (map_insert(&runner->known, head))
    PUSH(*runner->facts, map_set(&runner->latest, call_number(context, head), head));
}

void sample_runs(const HornSystem *system, Terms *facts) {
  Runner runner = {system, model_create(system->context), .facts = facts};
  EACH (clause, system->clauses)
    for (int i = 0; i < STARTS && !clause.body.count; i++) apply_clause(&runner, &clause, 0);
  EACH (fact, *facts)
    EACH (user, call_predicate(system, fact)->users)
      if (facts->count < FACT_LIMIT && !out_of_budget(system->context))
        apply_clause(&runner, system->clauses.items + user, fact);
  model_destroy(runner.model);
  RELEASE(&runner.known, &runner.latest);
}
