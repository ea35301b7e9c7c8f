#include "solver/horn/transitions.h"

#include "core/journal.h"

const Clause *transition_clause(const HornSystem *system) {
  const Clause *step = NULL;
  int32_t predicate = 0;
  EACH_PLACE (clause, system->clauses) {
    int32_t head = call_number(system->context, clause->head);
    if (clause->constraint == TERM_FALSE) continue;
    if (clause->body.count > 1) return NULL;
    if (head == GOAL) continue;
    if ((predicate && head != predicate) || (step && clause->body.count)) return NULL;
    predicate = head;
    if (clause->body.count) step = clause;
  }
  return step && call_number(system->context, step->body.items[0]) == predicate ? step : NULL;
}

Term clause_step(const HornSystem *system, const Clause *clause, Term from, Term to) {
  Context *context = system->context;
  SCOPED Map renaming = {0};
  SCOPED Terms parts = {0};
  Clause copy = {0};
  if (from) call_match(context, clause->body.items[0], from, &renaming);
  call_match(context, clause->head, to, &renaming);
  clause_unpack(context, rename_apart(context, clause_pack(context, clause), &renaming), &copy);
  PUSH(parts, copy.constraint);
  if (from) call_equate(context, copy.body.items[0], from, &parts);
  call_equate(context, copy.head, to, &parts);
  free(copy.body.items);
  return term_and_all(context, &parts);
}

/* That a path of at most `steps` steps leads from the state out of the property. */
static Term escape(const HornSystem *system, Term state, Term known, Term property, int32_t steps,
                   Terms *variables) {
  Context *context = system->context;
  SCOPED Terms parts = {0};
  if (!steps) return TERM_FALSE;
  Clause step = clause_copy(context, transition_clause(system));
  Terms own = term_free_variables(context, clause_pack(context, &step));
  APPEND(*variables, own);
  call_equate(context, step.body.items[0], state, &parts);
  free(step.body.items);
  PUSH(parts, step.constraint);
  PUSH(parts, call_apply(system, step.head, known));
  PUSH(parts, term_or(context, -call_apply(system, step.head, property),
                      escape(system, step.head, known, property, steps - 1, variables)));
  return term_and_all(context, &parts);
}

Term look_ahead(const HornSystem *system, Term known, Term property, int32_t depth) {
  SCOPED Terms variables = {0};
  Term state = call_predicate(system, transition_clause(system)->head)->parameters,
       path = escape(system, state, known, property, depth - 1, &variables);
  return term_and(system->context, property, -term_exists(system->context, &variables, path));
}

void list_shifted_instance(Context *context, Term formula, const Clause *step, const Terms *skolems,
                           Terms *instances) {
  SCOPED Map seen = {0};
  SCOPED Terms subterms = {0};
  SCOPED Terms path = {0};
  Terms own = term_free_variables(context, clause_pack(context, step));
  APPEND(path, own);
  APPEND(path, *skolems);
  path.count = skolems->count;
  term_subterms(context, formula, false, &seen, &subterms);
  EACH (term, subterms) {
    SCOPED Terms variables = {0};
    if (term_kind(context, term) == OP_EXISTS) term_open_run(context, term, &variables);
    if (variables.count && variables.count == path.count)
      PUSH(*instances, journal_instance(context, term, &path));
  }
}
