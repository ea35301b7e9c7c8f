#include "solver/horn/horn.h"

#include "solver/game/eliminate.h"
#include "solver/horn/definitions.h"
#include "solver/horn/equations.h"
#include "solver/horn/folds.h"
#include "solver/horn/lift.h"
#include "solver/horn/normalize.h"
#include "solver/horn/shrink.h"
#include "solver/horn/transitions.h"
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
  reduction_release(&horn->reduction);
  horn_system_release(&horn->system);
  derivation_clear(&horn->derivation);
  RELEASE(&horn->symbols, &horn->sources, &horn->definitions);
  free(horn);
}

void horn_move(Horn *horn, Context *context) {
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

HornSystem *horn_reduce(Horn *horn) {
  horn->start = horn->system.context->budget.steps;
  reduce_system(&horn->reduction, &horn->system);
  horn->reduction.system.may_look_ahead = transition_clause(&horn->system);
  return &horn->reduction.system;
}

static bool evidence_is_valid(Horn *horn, Verdict verdict, Refuter *refutes) {
  if (verdict == VERDICT_SAT) {
    define_predicates(&horn->reduction, &horn->definitions);
    return definitions_are_valid(&horn->reduction, &horn->definitions);
  }
  derivation_clear(&horn->derivation);
  return lift_derivation(&horn->reduction, &horn->reduction.system.derivation, &horn->derivation) &&
         derivation_is_valid(&horn->system, &horn->derivation, refutes);
}

bool horn_confirm(Horn *horn, Verdict verdict, Refuter *refutes) {
  Context *context = horn->system.context;
  bool valid = evidence_is_valid(horn, verdict, refutes);
  horn->effort = context->budget.steps - horn->start;
  if (!valid) horn->reduction.system.property = 0;
  context->statistics.horn_rejections += !valid && !out_of_budget(context);
  return valid;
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

/* Whether a clause says outright that the predicate never holds. */
static bool is_denied(const HornSystem *system, const Predicate *predicate) {
  EACH (number, predicate->users) {
    const Clause *clause = system->clauses.items + number;
    if (call_number(system->context, clause->head) == GOAL && clause->constraint == TERM_TRUE &&
        clause->body.count == 1 && !call_arguments(system->context, clause->body.items[0]).count)
      return true;
  }
  return false;
}

/* Keeps the definitions as they are unless the smaller ones pass the same check. */
static void shrink_definitions(Horn *horn) {
  SCOPED Terms smaller = {0};
  if (!simplify_invariants(&horn->reduction.system, horn->effort)) return;
  define_predicates(&horn->reduction, &smaller);
  if (definitions_are_valid(&horn->reduction, &smaller)) SWAP(smaller, horn->definitions);
}

bool horn_fill_model(Horn *horn, Model *model) {
  Context *context = model->context;
  shrink_definitions(horn);
  EACH (fold, horn->reduction.system.folds) {
    Term argument =
        term_variable(context, NULL, symbol_info(context, fold)->domain.items[0], HAS_BOUND);
    interpret(model, fold, term_tuple(context, 0, TERMS(argument)),
              fold_body(context, fold, argument));
  }
  EACH (symbol, horn->symbols) {
    if (!symbol) continue;
    Term parameters = horn->system.predicates.items[symbol_index].parameters;
    Term body = is_denied(&horn->system, horn->system.predicates.items + symbol_index)
                    ? TERM_FALSE
                    : close_definition(context, horn->definitions.items[symbol_index], parameters);
    interpret(model, symbol, parameters, join_bounds(context, body));
    if (abs(body) == TERM_TRUE && !call_arguments(context, parameters).count)
      model_assign(model, horn_atom(horn, parameters), body);
  }
  model_touch(model);
  return !out_of_budget(context);
}
