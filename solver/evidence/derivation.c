/* A lemma for each clause says that its assertion implies it. Each inference uses one at values. */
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
static Term solve_for_terms(Model *model, Term formula) {
  Context *context = model->context;
  SCOPED Terms definitions = {0};
  SCOPED Map values = {0};
  Terms variables = term_free_variables(context, formula);
  if (solve_once(context, formula, model) != VERDICT_SAT) return 0;
  if (term_has(context, formula, HAS_SELECTOR | HAS_FUNCTION | HAS_NONLINEAR))
    eliminate_locals(context, formula, &(Map){0}, &definitions);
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
  Term values = solve_for_terms(model, term_and_all(context, &parts));
  if (values)
    draft_use(draft, clause_lemma(draft->proof, horn, &clause, &skolems, assertion), values);
  free(clause.body.items);
  return values;
}

bool prove_derivation(Proof *proof, const Horn *horn, const Terms *formulas) {
  Draft draft = {.proof = proof};
  Model *model = model_create(proof->context);
  bool proved = true;
  EACH (inference, horn->derivation)
    proved =
        proved && horn->sources.items[inference.clause] &&
        use_inference(&draft, horn, &inference,
                      formulas->items[horn->system.clauses.items[inference.clause].origin], model);
  draft_conclude(&draft);
  model_destroy(model);
  return proved;
}
