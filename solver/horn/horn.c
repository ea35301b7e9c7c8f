#include "solver/horn/horn.h"

#include "solver/game/eliminate.h"
#include "solver/horn/definitions.h"
#include "solver/horn/folds.h"
#include "solver/horn/lift.h"
#include "solver/horn/normalize.h"
#include "solver/prep/simplify.h"

enum { ELIMINATION_STEPS = 30000 };

Horn *horn_create(Context *context, const Terms *formulas, const char **obstacle) {
  Horn *horn = NEW(Horn);
  horn_system_initialize(&horn->system, context);
  *obstacle = normalize_clauses(&horn->system, formulas, &horn->symbols, &horn->sources);
  if (!*obstacle) return horn;
  horn_destroy(horn);
  return NULL;
}

void horn_destroy(Horn *horn) {
  if (!horn) return;
  schedule_destroy(horn->schedule);
  reduction_release(&horn->reduction);
  horn_system_release(&horn->system);
  derivation_clear(&horn->derivation);
  RELEASE(&horn->symbols, &horn->sources, &horn->definitions);
  free(horn);
}

void horn_move(Horn *horn, Context *context) {
  schedule_destroy(horn->schedule);
  horn->schedule = NULL;
  horn->system.context = horn->reduction.system.context = context;
}

static bool has_cycle(const HornSystem *system, int32_t predicate, Map *states) {
  enum { OPEN = 1, DONE };
  if (map_get(states, predicate)) return map_get(states, predicate) == OPEN;
  map_set(states, predicate, OPEN);
  EACH (clause, system->predicates.items[predicate].clauses)
    EACH (call, system->clauses.items[clause].body)
      if (has_cycle(system, call_number(system->context, call), states)) return true;
  map_set(states, predicate, DONE);
  return false;
}

bool horn_is_recursive(const Horn *horn) {
  SCOPED Map states = {0};
  return has_cycle(&horn->system, GOAL, &states);
}

static Verdict confirm(Horn *horn, Outcome outcome, const Derivation *derivation) {
  if (outcome == OUTCOME_SAT) {
    define_predicates(&horn->reduction, &horn->definitions);
    return definitions_are_valid(&horn->reduction, &horn->definitions) ? VERDICT_SAT
                                                                       : VERDICT_UNKNOWN;
  }
  derivation_clear(&horn->derivation);
  return lift_derivation(&horn->reduction, derivation, &horn->derivation) &&
                 derivation_is_valid(&horn->system, &horn->derivation)
             ? VERDICT_UNSAT
             : VERDICT_UNKNOWN;
}

/* A derivation may fail its check by resting on something unspecified; another engine goes on. */
Verdict horn_solve(Horn *horn, uint64_t steps, bool *paused) {
  Context *context = horn->system.context;
  if (!horn->schedule) {
    reduce_system(&horn->reduction, &horn->system);
    horn->schedule = schedule_create(&horn->reduction.system);
  }
  uint64_t until = context->budget.steps + steps;
  Verdict verdict = VERDICT_UNKNOWN;
  Outcome outcome = OUTCOME_UNSAT;
  while (!verdict && outcome == OUTCOME_UNSAT) {
    Derivation derivation = {0};
    outcome = schedule_advance(horn->schedule, until, &derivation);
    if (outcome == OUTCOME_SAT || outcome == OUTCOME_UNSAT) {
      verdict = confirm(horn, outcome, &derivation);
      context->statistics.horn_engine = schedule_retire(horn->schedule);
      context->statistics.horn_rejections += !verdict && !out_of_budget(context);
    }
    derivation_clear(&derivation);
  }
  *paused = outcome == OUTCOME_PAUSED && !out_of_budget(context);
  return verdict;
}

Term horn_atom(const Horn *horn, Term call) {
  Context *context = horn->system.context;
  Symbol symbol = horn->symbols.items[call_number(context, call)];
  Terms arguments = call_arguments(context, call);
  if (!symbol) return TERM_FALSE;
  return arguments.count ? term_apply(context, symbol, arguments.items)
                         : term_intern(context, OP_VARIABLE, SORT_BOOL, symbol, NULL, 0, NULL);
}

/* Binds the variables that are no parameters, and eliminates them where that is cheap. */
static Term close_definition(Context *context, Term definition, Term parameters) {
  SCOPED Terms others = {0};
  SCOPED Map cache = {0};
  SCOPED Text unused = {0};
  Terms variables = term_free_variables(context, definition),
        own = call_arguments(context, parameters);
  EACH (variable, variables)
    if (!integers_contain(&own, variable)) PUSH(others, variable);
  if (!others.count) return definition;
  definition = simplify(context, term_exists(context, &others, definition), &cache);
  if (!term_has(context, definition, HAS_QUANTIFIER) || term_has(context, definition, HAS_FUNCTION))
    return definition;
  Game *game = game_create(context, false);
  uint64_t limit = budget_narrow(&context->budget, ELIMINATION_STEPS);
  Term plain = eliminate_quantifiers(game, context, definition, &unused);
  game_destroy(game);
  return budget_widen(&context->budget, limit) || !plain ? definition : plain;
}

static void interpret(Model *model, Symbol symbol, Term parameters, Term body) {
  Interpretation *function = model_interpretation(model, symbol);
  function->parameters.count = 0;
  APPEND(function->parameters, term_info(model->context, parameters)->children);
  function->body = body;
}

bool horn_fill_model(Horn *horn, Model *model) {
  Context *context = model->context;
  EACH (fold, horn->reduction.system.folds) {
    Term argument =
        term_variable(context, NULL, symbol_info(context, fold)->domain.items[0], HAS_BOUND);
    interpret(model, fold, term_tuple(context, 0, TERMS(argument)),
              fold_body(context, fold, argument));
  }
  EACH (symbol, horn->symbols) {
    if (!symbol) continue;
    Term parameters = horn->system.predicates.items[symbol_index].parameters;
    Term body = close_definition(context, horn->definitions.items[symbol_index], parameters);
    interpret(model, symbol, parameters, body);
    if (abs(body) == TERM_TRUE && !call_arguments(context, parameters).count)
      model_assign(model, horn_atom(horn, parameters), body);
  }
  model_touch(model);
  return !out_of_budget(context);
}
