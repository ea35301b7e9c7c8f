/* k-induction (Sheeran, Singh and Stålmarck) on a transition system, helped by the invariants that
 * other engines find. One engine holds a path of k steps through safe states. The start is its
 * first state for the base case, and free for the step. */
#include "solver/engine/engine.h"
#include "solver/horn/method.h"
#include "solver/horn/transitions.h"

/* The invariant has a copy of the step for each. */
enum { GREATEST_DEPTH = 24 };

typedef struct {
  Context *context;
  HornSystem *system;
  const Clause *step;
  Engine *engine;
  Term property;
  Term starts;      /* a guard: the first state is an initial one */
  Terms states;     /* calls at variables */
  Integers taught;  /* for each, how many invariants the engine has */
  bool step_failed; /* at this length, so that the base case is next */
} Inductor;

/* That no clause of the goal applies; 0 unless that can be said without their other variables. */
static Term safety_property(const HornSystem *system, Term parameters) {
  Context *context = system->context;
  SCOPED Terms parts = {0};
  Terms own = call_arguments(context, parameters);
  EACH (number, system->predicates.items[GOAL].clauses) {
    const Clause *query = system->clauses.items + number;
    if (!query->body.count ||
        call_number(context, query->body.items[0]) != call_number(context, parameters))
      return 0;
    PUSH(parts, -clause_step(system, query, parameters, query->head));
    Terms variables = term_free_variables(context, LAST(parts));
    EACH (variable, variables)
      if (!integers_contain(&own, variable)) return 0;
  }
  return term_and_all(context, &parts);
}

static void add_state(Inductor *inductor) {
  PUSH(inductor->states, call_at_variables(inductor->context, inductor->step->head));
  PUSH(inductor->taught, 0);
  inductor->step_failed = false;
}

static void *create(const Problem *problem, const void *settings, int variant) {
  (void)settings, (void)variant;
  HornSystem *system = problem->system;
  Context *context = system->context;
  const Clause *step = system->may_look_ahead ? transition_clause(system) : NULL;
  Term property =
      step ? safety_property(system, call_predicate(system, step->head)->parameters) : 0;
  if (!property) return NULL;
  SCOPED Terms starts = {0};
  Inductor *inductor = NEW(Inductor);
  *inductor = (Inductor){context,  system,
                         step,     engine_create(context, (EngineSettings){0}),
                         property, .starts = term_variable(context, NULL, SORT_BOOL, 0)};
  add_state(inductor);
  EACH (number, call_predicate(system, step->head)->clauses)
    if (!system->clauses.items[number].body.count)
      PUSH(starts, clause_step(system, system->clauses.items + number, 0, LAST(inductor->states)));
  engine_add(inductor->engine, term_or(context, -inductor->starts, term_or_all(context, &starts)));
  return inductor;
}

static void teach_invariants(Inductor *inductor) {
  const Terms *invariants = &call_predicate(inductor->system, inductor->step->head)->invariants;
  EACH (state, inductor->states)
    for (int32_t *taught = inductor->taught.items + state_index;
         (size_t)*taught < invariants->count;)
      engine_add(inductor->engine,
                 call_apply(inductor->system, state, invariants->items[(*taught)++]));
}

static Outcome advance(void *state, uint64_t until) {
  Inductor *inductor = state;
  HornSystem *system = inductor->system;
  while (!turn_is_over(inductor->context, until)) {
    Term last = LAST(inductor->states), safe = call_apply(system, last, inductor->property);
    teach_invariants(inductor);
    Verdict verdict = engine_check(
        inductor->engine, TERMS(term_signed(inductor->starts, inductor->step_failed), -safe), NULL,
        NULL);
    if (out_of_budget(inductor->context)) break;
    if (!inductor->step_failed && verdict == VERDICT_UNSAT) {
      system->property = inductor->property;
      system->depth = inductor->states.count > 1 ? (int32_t)inductor->states.count - 1 : 1;
      return OUTCOME_SAT;
    }
    if (!inductor->step_failed) {
      inductor->step_failed = true;
      continue;
    }
    if (verdict != VERDICT_UNSAT || inductor->states.count > GREATEST_DEPTH)
      return OUTCOME_EXHAUSTED;
    add_state(inductor);
    engine_add(inductor->engine, safe);
    engine_add(inductor->engine, clause_step(system, inductor->step, last, LAST(inductor->states)));
  }
  return OUTCOME_PAUSED;
}

static void destroy(void *state) {
  Inductor *inductor = state;
  engine_destroy(inductor->engine);
  RELEASE(&inductor->states, &inductor->taught);
  free(inductor);
}

const Method k_induction_method = {create, advance, destroy, HORN_PACE};
