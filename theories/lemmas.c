#include "theories/lemmas.h"

void lemmas_release(Lemmas *lemmas) {
  free(lemmas->given.entries);
  free(lemmas->conflicts.items);
  free(lemmas->formulas.items);
}

void lemmas_start(Lemmas *lemmas, const Terms *literals) {
  map_clear(&lemmas->given);
  map_insert_all(&lemmas->given, literals);
  lemmas->conflicts.count = lemmas->formulas.count = lemmas->count = 0;
}

void lemmas_add(Lemmas *lemmas, Term lemma, Term occasion) {
  PUSH(lemmas->formulas, lemma);
  if (occasion) PUSH(lemmas->formulas, occasion);
  PUSH(lemmas->formulas, 0);
  lemmas->count++;
}

void lemmas_split(Lemmas *lemmas, Term atom) {
  lemmas_add(lemmas,
             -term_intern(lemmas->context, OP_AND, SORT_BOOL, 0, (Term[]){atom, -atom}, 2, NULL),
             0);
}

/* Arithmetic ignores disequalities until one matters; from then on one side must be the smaller. */
static void order_sides(Lemmas *lemmas, Term equation) {
  Context *context = lemmas->context;
  if (equation < 0 || term_kind(context, equation) != OP_EQUAL ||
      !sort_is_number(term_sort(context, term_child(context, equation, 0))))
    return;
  lemmas_add(lemmas, term_or(context, equation, -term_expand_equation(context, equation)),
             -equation);
}

void lemmas_refute(Lemmas *lemmas, Terms *premises) {
  integers_sort_unique(premises);
  bool all_given = true;
  EACH (premise, *premises) all_given &= premise == TERM_TRUE || map_get(&lemmas->given, premise);
  Terms *list = all_given ? &lemmas->conflicts : &lemmas->formulas;
  if (!all_given) PUSH(*list, -term_and_all(lemmas->context, premises));
  EACH (premise, *premises)
    if (map_get(&lemmas->given, premise)) PUSH(*list, premise);
  PUSH(*list, 0);
  lemmas->count++;
  EACH (premise, *premises)
    if (!map_get(&lemmas->given, premise)) order_sides(lemmas, premise);
}

void lemmas_resolve(Lemmas *lemmas, Egraph *egraph, size_t mark) {
  SCOPED Terms premises = {0};
  egraph_explain_conflict(egraph, &premises);
  egraph_undo(egraph, mark);
  lemmas_refute(lemmas, &premises);
}

void lemmas_merge(Lemmas *lemmas, Egraph *egraph, Node first, Node second, Reason reason) {
  size_t mark = egraph_mark(egraph);
  if (!egraph_merge(egraph, first, second, reason)) lemmas_resolve(lemmas, egraph, mark);
}
