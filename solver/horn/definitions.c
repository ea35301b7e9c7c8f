#include "solver/horn/definitions.h"

#include "solver/horn/cells.h"
#include "solver/horn/folds.h"
#include "solver/horn/transitions.h"
#include "solver/prep/locals.h"
#include "solver/prep/lower.h"

/* The definition at the arguments of a call, with new variables for its own. */
static Term instantiate(const HornSystem *system, Term call, Term definition) {
  Context *context = system->context;
  SCOPED Map renaming = {0};
  Terms parameters = call_arguments(context, call_predicate(system, call)->parameters);
  EACH (parameter, parameters)
    map_set(&renaming, parameter, term_child(context, call, parameter_index));
  return rename_apart(context, definition, &renaming);
}

static Term define(const Reduction *reduction, int32_t number, Terms *definitions);

static Term premise_of(const Reduction *reduction, const Clause *clause, Terms *definitions) {
  Context *context = reduction->system.context;
  SCOPED Terms parts = {0};
  PUSH(parts, clause->constraint);
  EACH (call, clause->body)
    PUSH(parts, instantiate(reduction->original, call,
                            define(reduction, call_number(context, call), definitions)));
  return term_and_all(context, &parts);
}

static Term define_inlined(const Reduction *reduction, const Predicate *predicate,
                           Terms *definitions) {
  Context *context = reduction->system.context;
  SCOPED Terms cases = {0};
  SCOPED Terms unused = {0};
  SCOPED Map frozen = {0};
  Terms parameters = call_arguments(context, predicate->parameters);
  map_insert_all(&frozen, &parameters);
  EACH (number, predicate->clauses) {
    const Clause *clause = reduction->original->clauses.items + number;
    SCOPED Terms parts = {0};
    call_equate(context, predicate->parameters, clause->head, &parts);
    PUSH(parts, premise_of(reduction, clause, definitions));
    PUSH(cases, eliminate_locals(context, term_and_all(context, &parts), &frozen, &unused));
  }
  return term_or_all(context, &cases);
}

static Term define(const Reduction *reduction, int32_t number, Terms *definitions) {
  const HornSystem *system = &reduction->system;
  const Record *record = reduction->records.items + number;
  Term *definition = definitions->items + number;
  if (*definition) return *definition;
  if (number == GOAL || record->fate == UNDERIVABLE || out_of_budget(system->context))
    return *definition = TERM_FALSE;
  if (record->fate == UNNEEDED) return *definition = record->known;
  if (record->fate == INLINED)
    return *definition = define_inlined(reduction, reduction->original->predicates.items + number,
                                        definitions);
  Term invariant = term_and_all(system->context, &system->predicates.items[number].invariants);
  invariant = term_and(system->context, record->known, call_apply(system, record->view, invariant));
  if (!system->property) return *definition = invariant;
  Term property = call_apply(system, record->view, system->property);
  return *definition =
             term_and(system->context, invariant,
                      look_ahead(reduction->original, invariant, property, system->depth));
}

void define_predicates(const Reduction *reduction, Terms *definitions) {
  EACH (record, reduction->records) PUSH(*definitions, 0);
  for (int32_t number = GOAL; (size_t)number < definitions->count; number++)
    define(reduction, number, definitions);
}

static Term instantiate_by_shift(Context *context, Term failure, const Clause *clause) {
  SCOPED Terms skolems = {0};
  SCOPED Terms instances = {0};
  SCOPED Terms subterms = {0};
  SCOPED Map seen = {0};
  SCOPED Map replacements = {0};
  failure = lower_quantifiers(context, failure, HAS_BOUND, &skolems);
  list_shifted_instance(context, failure, clause, &skolems, &instances);
  EACH (instance, instances) {
    const Term *parts = term_info(context, instance)->children.items;
    map_set(&replacements, parts[0], term_instantiate(context, parts[0], parts + 1));
  }
  /* Elsewhere the paths are of no use, and only stand denied. */
  term_subterms(context, failure, false, &seen, &subterms);
  EACH (term, subterms)
    if (term_kind(context, term) == OP_EXISTS && !map_get(&replacements, term))
      map_set(&replacements, term, TERM_FALSE);
  return term_replace(context, failure, &replacements);
}

static bool clause_holds(const Reduction *reduction, const Clause *clause, Terms *definitions) {
  Context *context = reduction->system.context;
  Term conclusion = call_apply(reduction->original, clause->head,
                               definitions->items[call_number(context, clause->head)]);
  if (conclusion == TERM_TRUE) return true;
  Term failure = term_and(context, premise_of(reduction, clause, definitions), -conclusion);
  if (term_has(context, failure, HAS_QUANTIFIER))
    failure = reduction->system.property ? instantiate_by_shift(context, failure, clause)
                                         : instantiate_at_indices(context, failure, TERM_TRUE);
  return solve_once(
             context,
             term_and(context, failure, fold_lemmas(context, &reduction->system.folds, failure)),
             NULL) == VERDICT_UNSAT;
}

bool definitions_are_valid(const Reduction *reduction, const Terms *definitions) {
  Context *context = reduction->system.context;
  Terms all = *definitions;
  EACH (clause, reduction->original->clauses)
    if (reduction->records.items[call_number(context, clause.head)].fate != INLINED &&
        !clause_holds(reduction, &clause, &all))
      return false;
  return !out_of_budget(context);
}
