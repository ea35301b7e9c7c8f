#include "solver/evidence/findings.h"

#include "core/build.h"
#include "core/journal.h"

static const Finding *finding_at(const Context *context, int32_t place) {
  return context->journal->findings.items + place;
}

Term finding_claim(Context *context, int32_t place) {
  const Finding *finding = finding_at(context, place);
  return term_or(context, -finding->cube, term_signed(finding->quantifier, finding->truth));
}

/* Where the cube has a quantifier, projection has put the witnesses into one of a premise's. */
static void play_witnesses(Draft *draft, const Finding *finding) {
  Context *context = draft->proof->context;
  Mapping mapping =
      substitution(context, pair_up(context, &finding->variables, &finding->witnesses));
  draft_set(draft, mapping.values);
  for (Term link = finding->quantifier; term_is_exists(context, link);
       link = term_body(context, link))
    draft_close(draft, link, 0);
  use_skolem_instances(draft, &finding->variables);
  EACH (premise, finding->premises) use_links(draft, &mapping, -finding_at(context, premise)->cube);
}

static void try_every_move(Draft *draft, const Finding *finding) {
  const Context *context = draft->proof->context;
  for (Term link = finding->quantifier; term_is_exists(context, link);
       link = term_body(context, link))
    draft_open(draft, link);
  EACH (variable, finding->variables) choose(draft, variable);
}

static void use_as(Draft *draft, int32_t place, Term claim) {
  Proof *proof = draft->proof;
  if (claim != TERM_TRUE && !proof_find(proof, claim) && !out_of_budget(proof->context)) {
    const Finding *finding = finding_at(proof->context, place);
    Draft lemma = {.proof = proof};
    (finding->truth ? play_witnesses : try_every_move)(&lemma, finding);
    EACH (premise, finding->premises) use_finding(&lemma, premise);
    draft_finish(&lemma, claim);
  }
  draft_use(draft, proof_find(proof, claim), 0);
}

void use_finding(Draft *draft, int32_t place) {
  use_as(draft, place, finding_claim(draft->proof->context, place));
}

void use_finding_in_model(Draft *draft, int32_t place) {
  use_as(draft, place, -finding_at(draft->proof->context, place)->quantifier);
}
