#include "solver/api/cores.h"

#include "solver/api/inquiry.h"

/* The assertions that no core can name. */
static Term background(Session *session) {
  SCOPED Terms parts = {0};
  EACH (assertion, session->assertions)
    if (assertion.formula && !assertion.tracked) PUSH(parts, assertion.formula);
  if (session->foreign.has_operators) PUSH(parts, session->foreign.facts);
  return term_and_all(session->context, &parts);
}

bool session_require_core(Session *session) {
  SCOPED Terms members = {0};
  size_t positions = 0, assumptions = 0;
  if (!session_require(session, VERDICT_UNSAT)) return false;
  if (session->context->options.minimal_cores == 0) return true;
  session_start(session);
  EACH (position, session->core) PUSH(members, session->assertions.items[position].formula);
  APPEND(members, session->failed);
  Inquiry inquiry = inquiry_start(session->context, background(session));
  inquiry_minimize(&inquiry, &members);
  inquiry_release(&inquiry);
  if (!session_finish(session, TERM_TRUE)) return false;
  EACH (position, session->core)
    if (integers_contain(&members, session->assertions.items[position].formula))
      session->core.items[positions++] = position;
  EACH (assumption, session->failed)
    if (integers_contain(&members, assumption)) session->failed.items[assumptions++] = assumption;
  session->core.count = positions;
  session->failed.count = assumptions;
  return true;
}

/* False if it is not decided. A model that differs also settles the later literals that it breaks.
 */
static bool try_consequence(Inquiry *inquiry, const Terms *given, Terms *literals, size_t place,
                            Terms *pairs) {
  Context *context = inquiry->context;
  SCOPED Terms assumptions = {0};
  Term literal = literals->items[place];
  APPEND(assumptions, *given);
  PUSH(assumptions, -literal);
  Verdict verdict = inquiry_ask(inquiry, &assumptions);
  bool can_evaluate =
      verdict == VERDICT_SAT && !term_has(context, inquiry->formula, HAS_QUANTIFIER);
  for (size_t i = place + 1; can_evaluate && i < literals->count; i++)
    if (literals->items[i] && !model_holds(inquiry->model, literals->items[i]))
      literals->items[i] = 0;
  if (verdict != VERDICT_UNSAT) return verdict;
  inquiry_minimize(inquiry, &assumptions);
  EACH_PLACE (assumption, assumptions)
    if (*assumption == -literal) *assumption = TERM_TRUE;
  APPEND(*pairs, *TERMS(term_and_all(context, &assumptions), literal));
  return true;
}

bool session_find_consequences(Session *session, const Terms *terms, Terms *pairs) {
  Context *context = session->context;
  SCOPED Terms literals = {0};
  bool decided = true;
  EACH (term, *terms) {
    if (sort_info(context, term_sort(context, term))->open ||
        term_has(context, term, HAS_QUANTIFIER))
      return fail(&session->error,
                  "a consequence cannot have a quantifier, or a value of a declared sort");
    Term value = session_value(session, term);
    if (!value) return false;
    PUSH(literals, term_equal(context, term, value));
  }
  session_start(session);
  Inquiry inquiry = inquiry_start(context, session_formula(session));
  EACH (literal, literals)
    decided = decided && (!literal || try_consequence(&inquiry, &session->assumptions, &literals,
                                                      literal_index, pairs));
  inquiry_release(&inquiry);
  return session_finish(session, decided ? TERM_TRUE : 0);
}
