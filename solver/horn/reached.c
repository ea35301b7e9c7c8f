#include "solver/horn/reached.h"

#include "solver/horn/cubes.h"

void reached_initialize(Reached *reached, const HornSystem *system) {
  *reached = (Reached){.system = system,
                       .model = model_create(system->context),
                       .regions = allocate(system->predicates.count, sizeof(Region))};
  PUSH(reached->facts, {0});
}

void reached_release(Reached *reached) {
  EACH (fact, reached->facts) free(fact.premises.items);
  for (size_t i = 0; i < reached->system->predicates.count; i++) {
    engine_destroy(reached->regions[i].engine);
    free(reached->regions[i].facts.items);
  }
  model_destroy(reached->model);
  RELEASE(&reached->facts, &reached->regions);
}

static Term clause_over_facts(const Reached *reached, const Clause *clause,
                              const Integers *premises) {
  SCOPED Terms parts = {0};
  PUSH(parts, clause->constraint);
  EACH (call, clause->body)
    PUSH(parts, call_apply(reached->system, call,
                           reached->facts.items[premises->items[call_index]].formula));
  return term_and_all(reached->system->context, &parts);
}

int32_t reached_add(Reached *reached, Model *model, int32_t number, const Integers *premises) {
  Context *context = model->context;
  const Clause *clause = reached->system->clauses.items + number;
  Region *region = reached->regions + call_number(context, clause->head);
  SCOPED Terms cube = {0};
  Term formula = clause_over_facts(reached, clause, premises);
  if (!model_holds(model, formula)) return 0;
  project_onto_call(reached->system, model, formula, clause->head, &cube);
  if (out_of_budget(context)) return 0;
  Fact fact = {.clause = number, .formula = term_and_all(context, &cube)};
  APPEND(fact.premises, *premises);
  PUSH(region->facts, (int32_t)reached->facts.count);
  PUSH(reached->facts, fact);
  if (!region->engine) {
    region->engine = engine_create(context, (EngineSettings){0});
    region->first = region->last = term_variable(context, NULL, SORT_BOOL, 0);
  }
  Term next = term_variable(context, NULL, SORT_BOOL, 0);
  engine_add(region->engine, term_or_all(context, TERMS(-region->last, fact.formula, next)));
  region->last = next;
  return LAST(region->facts);
}

static int32_t find_true_fact(Reached *reached, const Region *region) {
  budget_charge(&reached->system->context->budget, region->facts.count / 8);
  EACH (fact, region->facts)
    if (model_holds(reached->model, reached->facts.items[fact].formula)) return fact;
  return 0;
}

int32_t reached_holding(Reached *reached, Model *model, Term call) {
  Context *context = model->context;
  const Region *region = reached->regions + call_number(context, call);
  if (!region->facts.count) return 0;
  Terms parameters = call_arguments(context, call_predicate(reached->system, call)->parameters);
  model_clear(reached->model);
  EACH (parameter, parameters)
    model_assign(reached->model, parameter,
                 model_value(model, term_child(context, call, parameter_index)));
  int32_t fact = find_true_fact(reached, region);
  /* The two models may differ in what SMT-LIB leaves unspecified. */
  return fact && model_holds(model,
                             call_apply(reached->system, call, reached->facts.items[fact].formula))
             ? fact
             : 0;
}

int32_t reached_meeting(Reached *reached, int32_t predicate, const Terms *cube) {
  const Region *region = reached->regions + predicate;
  SCOPED Terms assumptions = {0};
  if (!region->engine) return 0;
  PUSH(assumptions, region->first);
  PUSH(assumptions, -region->last);
  APPEND(assumptions, *cube);
  model_clear(reached->model);
  return engine_check(region->engine, &assumptions, reached->model, NULL) == VERDICT_SAT
             ? find_true_fact(reached, region)
             : 0;
}

/* `places` has 1 + the place of each value that is derived already. */
static bool derive(Reached *reached, int32_t number, Term value, Map *places,
                   Derivation *derivation) {
  Context *context = reached->system->context;
  const Fact *fact = reached->facts.items + number;
  const Clause *clause = reached->system->clauses.items + fact->clause;
  SCOPED Terms parts = {0};
  SCOPED Terms values = {0};
  if (map_get(places, value)) return true;
  PUSH(parts, clause_over_facts(reached, clause, &fact->premises));
  call_equate(context, clause->head, value, &parts);
  if (solve_once(context, term_and_all(context, &parts), reached->model) != VERDICT_SAT)
    return false;
  EACH (call, clause->body) PUSH(values, call_value(reached->model, call));
  EACH (premise, values)
    if (!derive(reached, fact->premises.items[premise_index], premise, places, derivation))
      return false;
  Inference inference = {.clause = fact->clause, .fact = value};
  EACH (premise, values) PUSH(inference.premises, map_get(places, premise) - 1);
  PUSH(*derivation, inference);
  return map_set(places, value, (int32_t)derivation->count);
}

bool reached_derive(Reached *reached, int32_t fact, Derivation *derivation) {
  SCOPED Map places = {0};
  derivation_clear(derivation);
  return derive(reached, fact, reached->system->predicates.items[GOAL].parameters, &places,
                derivation);
}
