/* A lemma for each clause says that its assertion implies it. Each inference uses one at values,
 * and a leap is a lemma by induction on its rounds. */
#include "core/build.h"
#include "core/journal.h"
#include "core/rewrite.h"
#include "solver/evidence/horn_proof.h"
#include "solver/evidence/links.h"
#include "solver/prep/locals.h"

Terms read_source(const Horn *horn, int32_t number, Clause *clause) {
  Terms parts = term_children(horn->system.context, horn->sources.items[number]);
  clause_unpack(horn->system.context, parts.items[0], clause);
  return (Terms){parts.items + 1, parts.count - 1, 0};
}

Term clause_body_formula(const Horn *horn, const Clause *clause) {
  SCOPED Terms parts = {0};
  PUSH(parts, clause->constraint);
  EACH (call, clause->body) PUSH(parts, horn_atom(horn, call));
  return term_and_all(horn->system.context, &parts);
}

/* Pairs each variable with a term that solves the formula; 0 if none is found. A variable that the
 * formula defines gets that term and not its value, which may rest on something unspecified. */
static Term solve_for_terms(Model *model, Term formula, Term round) {
  Context *context = model->context;
  SCOPED Terms definitions = {0};
  SCOPED Map values = {0};
  SCOPED Map frozen = {0};
  SCOPED Terms variables = {0};
  Terms all = term_free_variables(context, formula);
  EACH (variable, all)
    if (variable != round) PUSH(variables, variable);
  if (solve_once(context, formula, model) != VERDICT_SAT) return 0;
  if (round) map_insert(&frozen, round);
  if (round || term_has(context, formula, HAS_SELECTOR | HAS_FUNCTION | HAS_NONLINEAR))
    eliminate_locals(context, formula, &frozen, &definitions);
  for (size_t i = 0; i < definitions.count; i += 2)
    map_set(&values, definitions.items[i], definitions.items[i]);
  EACH (variable, variables)
    if (!map_get(&values, variable)) map_set(&values, variable, model_value(model, variable));
  /* A definition may use a variable of a later one, but has none of an earlier one. */
  while (definitions.count) {
    Term definition = POP(definitions);
    map_set(&values, POP(definitions), term_substitute(context, definition, &values));
  }
  return journal_values(context, &variables, &values);
}

static int32_t clause_lemma(Proof *proof, const Horn *horn, const Clause *clause,
                            const Terms *skolems, Term assertion) {
  Context *context = proof->context;
  Term claim = -term_and_all(
      context, TERMS(assertion, clause_body_formula(horn, clause), -horn_atom(horn, clause->head)));
  if (proof_find(proof, claim)) return proof_find(proof, claim);
  Draft draft = {.proof = proof};
  use_skolem_instances(&draft, skolems);
  return draft_finish(&draft, claim);
}

static bool use_inference(Draft *draft, const Horn *horn, const Inference *inference,
                          Term assertion, Model *model) {
  Context *context = model->context;
  SCOPED Terms parts = {0};
  Clause clause = {0};
  Terms skolems = read_source(horn, inference->clause, &clause);
  PUSH(parts, clause.constraint);
  call_equate(context, clause.head, inference->fact, &parts);
  EACH (premise, inference->premises)
    call_equate(context, clause.body.items[premise_index], horn->derivation.items[premise].fact,
                &parts);
  Term values = solve_for_terms(model, term_and_all(context, &parts), 0);
  if (values)
    draft_use(draft, clause_lemma(draft->proof, horn, &clause, &skolems, assertion), values);
  free(clause.body.items);
  return values;
}

/* Terms over `round` that solve the instance throughout the range; or 0. */
static Term solve_for_rounds(Model *model, Term instance, Term range, Term round) {
  Context *context = model->context;
  SCOPED Map values = {0};
  Term pairs = solve_for_terms(model, term_and(context, instance, range), round);
  for (size_t i = 0; pairs && i < term_info(context, pairs)->children.count; i += 2)
    map_set(&values, term_child(context, pairs, i), term_child(context, pairs, i + 1));
  Term failure = term_and(context, range, -term_substitute(context, instance, &values));
  return pairs && solve_once(context, failure, NULL) == VERDICT_UNSAT ? pairs : 0;
}

static bool use_leap(Draft *draft, const Horn *horn, size_t place, const Terms *formulas,
                     Model *model) {
  Context *context = model->context;
  const Derivation *derivation = &horn->derivation;
  const Inference *leap = derivation->items + place;
  SCOPED Terms premises = {0};
  Draft lemma = {.proof = draft->proof};
  Term round = term_variable(context, NULL, SORT_INT, HAS_BOUND), values = TERM_TRUE,
       range = leap_range(context, leap, round), one = term_small_number(context, 1, SORT_INT);
  for (size_t step = place - (size_t)leap->period; values && step < place; step++) {
    Clause clause = {0};
    int32_t number = derivation->items[step].clause;
    Terms skolems = read_source(horn, number, &clause);
    PUSH(premises, formulas->items[horn->system.clauses.items[number].origin]);
    values = solve_for_rounds(
        model, leap_instance(context, derivation, place, step, &clause, round), range, round);
    if (values)
      draft_use(&lemma, clause_lemma(draft->proof, horn, &clause, &skolems, LAST(premises)),
                values);
    free(clause.body.items);
  }
  draft_induct(&lemma,
               term_tuple(context, 0, TERMS(round, term_add(context, round, SMALL(-1), one))));
  PUSH(premises, range);
  PUSH(premises, horn_atom(horn, derivation->items[place - 1].fact));
  PUSH(premises, -horn_atom(horn, derivation_fact_after(context, derivation, place - 1,
                                                        (size_t)leap->period, round)));
  draft_use(draft, draft_finish(&lemma, -term_and_all(context, &premises)),
            term_tuple(context, 0, TERMS(round, leap->rounds)));
  return values;
}

bool prove_derivation(Proof *proof, const Horn *horn, const Terms *formulas) {
  Draft draft = {.proof = proof};
  Model *model = model_create(proof->context);
  bool proved = true;
  EACH (inference, horn->derivation) {
    Term assertion = formulas->items[horn->system.clauses.items[inference.clause].origin];
    proved = proved && horn->sources.items[inference.clause] &&
             (inference.rounds ? use_leap(&draft, horn, inference_index, formulas, model)
                               : use_inference(&draft, horn, &inference, assertion, model));
  }
  draft_conclude(&draft);
  model_destroy(model);
  return proved;
}
