#include "theories/findings.h"

void findings_release(Findings *findings) {
  free(findings->given.entries);
  free(findings->conflicts.items);
  free(findings->lemmas.items);
}

void findings_start(Findings *findings, const Terms *literals) {
  map_clear(&findings->given);
  map_insert_all(&findings->given, literals);
  findings->conflicts.count = findings->lemmas.count = findings->count = 0;
}

void findings_add_lemma(Findings *findings, Term lemma, Term occasion) {
  PUSH(findings->lemmas, lemma);
  if (occasion) PUSH(findings->lemmas, occasion);
  PUSH(findings->lemmas, 0);
  findings->count++;
}

void findings_split(Findings *findings, Term atom) {
  findings_add_lemma(
      findings,
      -term_intern(findings->context, OP_AND, SORT_BOOL, 0, (Term[]){atom, -atom}, 2, NULL), 0);
}

/* Arithmetic ignores disequalities until one matters; from then on one side must be the smaller. */
static void order_sides(Findings *findings, Term equation) {
  Context *context = findings->context;
  if (equation < 0 || term_kind(context, equation) != OP_EQUAL ||
      !sort_is_number(term_sort(context, term_child(context, equation, 0))))
    return;
  findings_add_lemma(findings, term_or(context, equation, -term_expand_equation(context, equation)),
                     -equation);
}

void findings_refute(Findings *findings, Terms *premises) {
  integers_sort_unique(premises);
  bool all_given = true;
  EACH (premise, *premises) all_given &= premise == TERM_TRUE || map_get(&findings->given, premise);
  Terms *list = all_given ? &findings->conflicts : &findings->lemmas;
  if (!all_given) PUSH(*list, -term_and_all(findings->context, premises));
  EACH (premise, *premises)
    if (map_get(&findings->given, premise)) PUSH(*list, premise);
  PUSH(*list, 0);
  findings->count++;
  EACH (premise, *premises)
    if (!map_get(&findings->given, premise)) order_sides(findings, premise);
}

void findings_resolve(Findings *findings, Egraph *egraph, size_t mark) {
  SCOPED Terms premises = {0};
  egraph_explain_conflict(egraph, &premises);
  egraph_undo(egraph, mark);
  findings_refute(findings, &premises);
}

void findings_merge(Findings *findings, Egraph *egraph, Node first, Node second, Reason reason) {
  size_t mark = egraph_mark(egraph);
  if (!egraph_merge(egraph, first, second, reason)) findings_resolve(findings, egraph, mark);
}
