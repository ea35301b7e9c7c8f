#include "solver/horn/system.h"

#include "solver/engine/engine.h"
#include "solver/prep/integers.h"
#include "solver/prep/locals.h"

void horn_system_initialize(HornSystem *system, Context *context) {
  *system = (HornSystem){.context = context};
  PUSH(system->predicates, {0});
  system_add_predicate(system, &(Terms){0});
}

void horn_system_release(HornSystem *system) {
  derivation_clear(&system->derivation);
  EACH_PLACE (predicate, system->predicates)
    RELEASE(&predicate->invariants, &predicate->clauses, &predicate->users);
  EACH (clause, system->clauses) free(clause.body.items);
  RELEASE(&system->predicates, &system->clauses, &system->folds);
}

int32_t system_add_predicate(HornSystem *system, const Terms *examples) {
  Term example = call_create(system->context, (int32_t)system->predicates.count, examples);
  PUSH(system->predicates, {.parameters = call_at_variables(system->context, example)});
  return (int32_t)system->predicates.count - 1;
}

void system_index(HornSystem *system) {
  EACH_PLACE (predicate, system->predicates) predicate->clauses.count = predicate->users.count = 0;
  EACH (clause, system->clauses) {
    if (clause.constraint == TERM_FALSE) continue;
    PUSH(call_predicate(system, clause.head)->clauses, (int32_t)clause_index);
    EACH (call, clause.body) PUSH(call_predicate(system, call)->users, (int32_t)clause_index);
  }
}

bool system_is_linear(const HornSystem *system) {
  EACH (clause, system->clauses)
    if (clause.body.count > 1 && clause.constraint != TERM_FALSE) return false;
  return true;
}

void derivation_clear(Derivation *derivation) {
  EACH (inference, *derivation) free(inference.premises.items);
  free(derivation->items);
  *derivation = (Derivation){0};
}

Term derivation_fact_after(Context *context, const Derivation *derivation, size_t place,
                           size_t period, Term rounds) {
  if (place < period) return 0;
  Term fact = derivation->items[place].fact;
  return call_advance(context, fact, rounds, derivation->items[place - period].fact, fact);
}

bool derivation_add_leap(Context *context, Derivation *derivation, size_t period, Term rounds) {
  size_t last = derivation->count - 1;
  Inference leap = {LAST(*derivation).clause,
                    derivation_fact_after(context, derivation, last, period, rounds),
                    .rounds = rounds, .period = (int32_t)period};
  if (!leap.fact) return false;
  PUSH(leap.premises, (int32_t)last);
  PUSH(*derivation, leap);
  return true;
}

Term call_advance(Context *context, Term call, Term rounds, Term from, Term to) {
  SCOPED Terms arguments = {0};
  RATIONAL(stride);
  if (call_number(context, from) != call_number(context, to)) return 0;
  APPEND(arguments, term_info(context, call)->children);
  EACH (argument, arguments) {
    Term before = term_child(context, from, argument_index),
         after = term_child(context, to, argument_index);
    if (before == after) continue;
    if (!term_is_numeral(context, before) || !term_is_numeral(context, after)) return 0;
    term_numeral_value(context, term_add(context, after, SMALL(-1), before), stride);
    arguments.items[argument_index] =
        term_add(context, argument, SMALL(1),
                 term_scale(context, rounds, stride, term_sort(context, after)));
  }
  return call_create(context, call_number(context, call), &arguments);
}

Term call_apply(const HornSystem *system, Term call, Term formula) {
  Context *context = system->context;
  SCOPED Map replacements = {0};
  if (!term_has(context, formula, HAS_BOUND)) return formula;
  Terms parameters = call_arguments(context, call_predicate(system, call)->parameters);
  EACH (parameter, parameters)
    map_set(&replacements, parameter, term_child(context, call, parameter_index));
  return term_substitute(context, formula, &replacements);
}

void call_equate(Context *context, Term first, Term second, Terms *equations) {
  Terms arguments = call_arguments(context, first);
  EACH (argument, arguments)
    PUSH(*equations, term_equal(context, argument, term_child(context, second, argument_index)));
}

void call_match(const Context *context, Term call, Term target, Map *renaming) {
  Terms arguments = call_arguments(context, call);
  EACH (argument, arguments)
    if (argument > 0 && term_kind(context, argument) == OP_VARIABLE && !map_get(renaming, argument))
      map_set(renaming, argument, term_child(context, target, argument_index));
}

static Term variable_like(void *context, Term term) {
  return term_variable(context, NULL, term_sort(context, term), HAS_BOUND);
}

Term call_at_variables(Context *context, Term call) {
  return term_map_children(context, call, variable_like, context);
}

static Term value_of(void *model, Term term) { return model_value(model, term); }

Term call_value(Model *model, Term call) {
  return term_map_children(model->context, call, value_of, model);
}

Term clause_pack(Context *context, const Clause *clause) {
  SCOPED Terms parts = {0};
  PUSH(parts, clause->constraint);
  PUSH(parts, clause->head);
  APPEND(parts, clause->body);
  return term_tuple(context, 0, &parts);
}

void clause_unpack(const Context *context, Term packed, Clause *clause) {
  Terms parts = call_arguments(context, packed);
  clause->constraint = parts.items[0];
  clause->head = parts.items[1];
  clause->body.count = 0;
  for (size_t i = 2; i < parts.count; i++) PUSH(clause->body, parts.items[i]);
}

Term clause_premise(const HornSystem *system, const Clause *clause) {
  SCOPED Terms parts = {0};
  PUSH(parts, clause->constraint);
  EACH (call, clause->body)
    PUSH(parts,
         call_apply(system, call,
                    term_and_all(system->context, &call_predicate(system, call)->invariants)));
  return term_and_all(system->context, &parts);
}

Term rename_apart(Context *context, Term term, Map *renaming) {
  Terms variables = term_free_variables(context, term);
  EACH (variable, variables)
    if (!map_get(renaming, variable)) map_set(renaming, variable, variable_like(context, variable));
  return term_substitute(context, term, renaming);
}

Clause clause_copy(Context *context, const Clause *clause) {
  SCOPED Map renaming = {0};
  Clause copy = {.origin = clause->origin};
  clause_unpack(context, rename_apart(context, clause_pack(context, clause), &renaming), &copy);
  return copy;
}

/* The calls ride along as one more conjunct, so that they count as uses and get the definitions. */
void clause_tidy(Context *context, Clause *clause) {
  SCOPED Terms definitions = {0};
  SCOPED Terms conjuncts = {0};
  Term constraint = clause->constraint;
  clause->constraint = TERM_TRUE;
  Term whole = term_and(context, constraint, clause_pack(context, clause));
  term_conjuncts(context, eliminate_locals(context, whole, &(Map){0}, &definitions), &conjuncts);
  EACH_PLACE (conjunct, conjuncts) {
    if (term_kind(context, *conjunct) != OP_TUPLE) continue;
    clause_unpack(context, *conjunct, clause);
    *conjunct = TERM_TRUE;
  }
  clause->constraint = term_and_all(context, &conjuncts);
}

Verdict solve_once(Context *context, Term formula, Model *model) {
  SCOPED Terms definitions = {0};
  Term reduced = eliminate_locals(context, formula, &(Map){0}, &definitions);
  /* An invariant that was found over the integers is hard to check by circuits. */
  if (term_has(context, reduced, HAS_CONVERSION) && suits_integers(context, reduced))
    reduced = translate_formula(context, reduced, &definitions);
  Verdict verdict = reduced == TERM_TRUE ? VERDICT_SAT : VERDICT_UNSAT;
  if (model) model_clear(model);
  if (abs(reduced) != TERM_TRUE) {
    Engine *engine = engine_create(context, (EngineSettings){0});
    engine_add(engine, reduced);
    verdict = engine_check(engine, &(Terms){0}, model, NULL);
    engine_destroy(engine);
  }
  if (verdict == VERDICT_SAT && model) {
    locals_extend_model(&definitions, model);
    if (!model_holds(model, formula)) verdict = VERDICT_UNKNOWN;
  }
  return out_of_budget(context) ? VERDICT_UNKNOWN : verdict;
}
