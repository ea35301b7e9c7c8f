#include "solver/api/inquiry.h"

#include "solver/api/methods.h"

Inquiry inquiry_start(Context *context, Term formula) {
  return (Inquiry){context, formula, incremental_create(context), model_create(context)};
}

void inquiry_release(Inquiry *inquiry) {
  incremental_destroy(inquiry->incremental);
  model_destroy(inquiry->model);
}

static void keep_those_in(Terms *terms, const Terms *wanted) {
  SCOPED Map set = {0};
  size_t kept = 0;
  map_insert_all(&set, wanted);
  EACH (term, *terms)
    if (map_get(&set, term)) terms->items[kept++] = term;
  terms->count = kept;
}

Verdict inquiry_ask(Inquiry *inquiry, Terms *assumptions) {
  Context *context = inquiry->context;
  SCOPED Terms core = {0};
  Term whole = term_and(context, inquiry->formula, term_and_all(context, assumptions));
  unsigned flags = term_info(context, term_tuple(context, 0, assumptions))->flags |
                   term_info(context, inquiry->formula)->flags;
  model_clear(inquiry->model);
  if ((flags & HAS_QUANTIFIER) || needs_portfolio(flags))
    return methods_decide(context, whole, inquiry->model);
  Verdict verdict =
      incremental_check(inquiry->incremental, TERMS(inquiry->formula),
                        &(Integers){&(int32_t){0}, 1, 0}, assumptions, inquiry->model, &core);
  if (out_of_budget(context)) return VERDICT_UNKNOWN;
  if (verdict == VERDICT_UNSAT) keep_those_in(assumptions, &core);
  return verdict;
}

void inquiry_minimize(Inquiry *inquiry, Terms *assumptions) {
  SCOPED Terms order = {0};
  APPEND(order, *assumptions);
  EACH (dropped, order) {
    SCOPED Terms rest = {0};
    EACH (assumption, *assumptions)
      if (assumption != dropped) PUSH(rest, assumption);
    if (rest.count < assumptions->count && inquiry_ask(inquiry, &rest) == VERDICT_UNSAT)
      SWAP(rest, *assumptions);
  }
}
