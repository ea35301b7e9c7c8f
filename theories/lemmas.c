#include "theories/lemmas.h"

enum { SIGHTINGS_FOR_AN_ATOM = 3, SIGHTING_LIMIT = 1 << 18 };

void lemmas_release(Lemmas *lemmas) {
  RELEASE(&lemmas->given, &lemmas->conflicts, &lemmas->formulas, &lemmas->sightings, &lemmas->sums,
          &lemmas->implied);
}

void lemmas_start(Lemmas *lemmas, const Terms *literals) {
  lemmas->is_final = literals;
  if (literals) {
    map_clear(&lemmas->given);
    map_insert_all(&lemmas->given, literals);
  }
  lemmas->conflicts.count = lemmas->formulas.count = lemmas->count = 0;
  if (lemmas->sightings.count > SIGHTING_LIMIT) map_clear(&lemmas->sightings);
}

void lemmas_forbid(Lemmas *lemmas, const Terms *literals) {
  APPEND(lemmas->conflicts, *literals);
  PUSH(lemmas->conflicts, 0);
}

void lemmas_add(Lemmas *lemmas, Term lemma, Term condition) {
  if (lemma == TERM_TRUE) return;
  PUSH(lemmas->formulas, lemma);
  if (condition) PUSH(lemmas->formulas, condition);
  PUSH(lemmas->formulas, 0);
  lemmas->count++;
}

void lemmas_imply(Lemmas *lemmas, const Terms *premises, Term conclusion) {
  SCOPED Terms negations = {0};
  APPEND(negations, *premises);
  PUSH(negations, -conclusion);
  PUSH(lemmas->formulas, -term_and_all(lemmas->context, &negations));
  APPEND(lemmas->formulas, *premises);
  PUSH(lemmas->formulas, 0);
  lemmas->count++;
}

void lemmas_split(Lemmas *lemmas, Term atom) {
  lemmas_add(lemmas,
             -term_intern(lemmas->context, OP_AND, SORT_BOOL, 0, (Term[]){atom, -atom}, 2, NULL),
             0);
}

void lemmas_order_sides(Lemmas *lemmas, Term equation) {
  Context *context = lemmas->context;
  if (equation < 0 || term_kind(context, equation) != OP_EQUAL ||
      !sort_is_number(term_sort(context, term_child(context, equation, 0))))
    return;
  lemmas_add(lemmas, term_or(context, equation, -term_expand_equation(context, equation)),
             -equation);
}

static bool is_given(const Lemmas *lemmas, Term literal) {
  return !lemmas->is_final || map_get(&lemmas->given, literal);
}

void lemmas_refute(Lemmas *lemmas, Terms *premises) {
  integers_sort_unique(premises);
  bool all_given = true;
  EACH (premise, *premises) all_given &= premise == TERM_TRUE || is_given(lemmas, premise);
  Terms *list = all_given ? &lemmas->conflicts : &lemmas->formulas;
  if (!all_given) PUSH(*list, -term_and_all(lemmas->context, premises));
  EACH (premise, *premises)
    if (is_given(lemmas, premise)) PUSH(*list, premise);
  PUSH(*list, 0);
  lemmas->count++;
  EACH (premise, *premises)
    if (!is_given(lemmas, premise)) lemmas_order_sides(lemmas, premise);
}

bool lemmas_is_frequent(Lemmas *lemmas, uint32_t hash) {
  int32_t key = (int32_t)(hash >> 1U) | 1;
  int32_t sightings = map_get(&lemmas->sightings, key) + 1;
  if (sightings == SIGHTINGS_FOR_AN_ATOM && !lemmas->spare_atoms) return false;
  lemmas->spare_atoms -= sightings == SIGHTINGS_FOR_AN_ATOM;
  return map_set(&lemmas->sightings, key, sightings) >= SIGHTINGS_FOR_AN_ATOM;
}

void lemmas_conclude(Lemmas *lemmas, Terms *premises, Term conclusion) {
  PUSH(*premises, -conclusion);
  lemmas_forbid(lemmas, premises);
  premises->items[0] = conclusion;
  premises->count = 1;
}

/* Gives atoms to the frequent equations between the first term of the chain and later ones. */
static void shorten_chain(void *state, const Terms *terms, Terms *equations) {
  Lemmas *lemmas = state;
  SCOPED Terms premises = {0};
  bool forward = terms->items[0] < LAST(*terms);
  Term anchor = forward ? terms->items[0] : LAST(*terms);
  for (size_t i = 0, count = equations->count; i < count; i++) {
    Term reached = terms->items[forward ? i + 1 : count - i - 1];
    PUSH(premises, equations->items[forward ? i : count - i - 1]);
    if (!is_given(lemmas, LAST(premises))) return;
    if (premises.count < 2 ||
        !lemmas_is_frequent(lemmas, hash_mix((uint32_t)anchor * 31, (uint32_t)reached)))
      continue;
    Term conclusion = term_equal(lemmas->context, anchor, reached);
    if (conclusion == TERM_FALSE) continue;
    lemmas_conclude(lemmas, &premises, conclusion);
    if (lemmas->is_final) map_insert(&lemmas->given, conclusion);
  }
  SWAP(premises, *equations);
}

void lemmas_explain(Lemmas *lemmas, Egraph *egraph, Node first, Node second, Terms *premises) {
  egraph_explain_in_steps(egraph, first, second, premises, shorten_chain, lemmas);
}

void lemmas_resolve(Lemmas *lemmas, Egraph *egraph, size_t mark) {
  SCOPED Terms premises = {0};
  lemmas_explain(lemmas, egraph, egraph->conflict.first, egraph->conflict.second, &premises);
  if (egraph->conflict.reason.literal) PUSH(premises, egraph->conflict.reason.literal);
  egraph_undo(egraph, mark);
  lemmas_refute(lemmas, &premises);
}

void lemmas_merge(Lemmas *lemmas, Egraph *egraph, Node first, Node second, Reason reason) {
  size_t mark = egraph_mark(egraph);
  if (!egraph_merge(egraph, first, second, reason)) lemmas_resolve(lemmas, egraph, mark);
}
