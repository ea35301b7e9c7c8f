#include "solver/prep/prepare.h"

#include "solver/prep/ground_terms.h"
#include "solver/prep/macros.h"
#include "solver/prep/simplify.h"

static bool quantifies_functions(const Problem *problem) {
  return term_has(problem->context, problem->formula, HAS_QUANTIFIER) &&
         term_has(problem->context, problem->formula, HAS_FUNCTION);
}

Chain prepare(Problem *problem) {
  static const Transform *const for_functions[] = {&macro_inlining, &axiom_simplification,
                                                   &ground_term_instantiation};
  Chain chain = {0};
  /* A client that asks for matching alone has written its triggers for the axioms as they stand. */
  if (problem->context->options.mbqi == 0 && quantifies_functions(problem)) return chain;
  chain_extend(&chain, &simplification, 0, problem);
  for (size_t i = 0; i < LENGTH(for_functions) && quantifies_functions(problem); i++)
    if (!out_of_budget(problem->context)) chain_extend(&chain, for_functions[i], 0, problem);
  return chain;
}

static bool has_subterm(Context *context, Term formula, bool (*test)(const Context *, Term)) {
  SCOPED Map seen = {0};
  SCOPED Terms subterms = {0};
  if (term_has(context, formula, HAS_QUANTIFIER) && term_has(context, formula, HAS_THEORY))
    term_subterms(context, formula, true, &seen, &subterms);
  EACH (term, subterms)
    if (test(context, term)) return true;
  return false;
}

static bool is_bound_element(const Context *context, Term term) {
  return term_kind(context, term) == OP_VARIABLE && term_has(context, term, HAS_BOUND) &&
         sort_info(context, term_sort(context, term))->open;
}

static bool resists_projection(const Context *context, Term term) {
  Operator kind = term_kind(context, term);
  if (kind == OP_READ || kind == OP_STORE)
    return term_has(context, term_child(context, term, 1), HAS_BOUND);
  return kind == OP_APPLY || kind == OP_NONLINEAR ? term_has(context, term, HAS_BOUND)
                                                  : is_bound_element(context, term);
}

bool quantifies_elements(Context *context, Term formula) {
  return has_subterm(context, formula, is_bound_element);
}
bool needs_instances(Context *context, Term formula) {
  return has_subterm(context, formula, resists_projection);
}
