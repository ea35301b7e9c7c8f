#include "solver/prep/prepare.h"

#include "core/journal.h"
#include "solver/prep/ground_terms.h"
#include "solver/prep/macros.h"
#include "solver/prep/simplify.h"
#include "core/invariants.h"

static bool quantifies_functions(const Context *context, Term formula) {
  return term_has(context, formula, HAS_QUANTIFIER) && term_has(context, formula, HAS_FUNCTION);
}

Prepared prepare(Context *context, Term formula, Map *cache) {
  Prepared prepared = {0};
  /* A client that asks for matching alone has written its triggers for the axioms as they stand. */
  if (context->options.mbqi == 0 && quantifies_functions(context, formula))
    return (Prepared){.formula = formula};
  formula = simplify(context, formula, cache);
  if (quantifies_functions(context, formula))
    formula = term_checked(context, inline_macros(context, formula, &prepared.macros));
  Term before = formula;
  bool strict = context->journal && context->journal->strict;
  if (quantifies_functions(context, formula) && context->options.qel != 0 &&
      context->options.theory_qel != 0 && !strict)
    formula = term_checked(context, simplify_under_axioms(context, formula));
  prepared.has_gap = formula != before;
  if (prepared.macros.count || formula != before) formula = simplify(context, formula, cache);
  if (quantifies_functions(context, formula) && context->options.ground_terms != 0 && !strict)
    formula = term_checked(context, instantiate_ground_terms(context, formula, &prepared.sets));
  prepared.has_gap |= prepared.sets != NULL;
  prepared.formula = prepared.sets ? simplify(context, formula, cache) : formula;
  return prepared;
}

void prepared_release(Prepared *prepared) {
  free(prepared->macros.items);
  term_sets_destroy(prepared->sets);
}

void prepared_restore_model(const Prepared *prepared, Model *model) {
  if (prepared->sets) lift_model(prepared->sets, model);
  macros_extend_model(&prepared->macros, model);
}
