/* Hints are one tuple: the excluded terms first, then the patterns. Its symbol has the name and the
 * weight. */
#include "core/hints.h"

#include "core/rewrite.h"

Term hints_create(Context *context, const Terms *patterns, const Terms *excluded, const char *name,
                  int32_t weight) {
  SCOPED Terms parts = {0};
  Symbol label = symbol_declare(context, name, NULL, SORT_BOOL);
  symbol_info(context, label)->weight = weight;
  PUSH(parts, term_tuple(context, 0, excluded));
  APPEND(parts, *patterns);
  return term_tuple(context, label, &parts);
}

Term hints_attach(Context *context, Term formula, Term hints) {
  if (hints && term_kind(context, formula) == OP_EXISTS && !hints_of(context, formula))
    map_set(&context->hints, abs(formula), hints);
  return formula;
}

static bool fits(Context *context, Term pattern, Term quantifier) {
  SCOPED Terms variables = {0};
  EACH (term, term_info(context, pattern)->children)
    if (term < 0 || !term_is_application(context, term) || term_has(context, term, HAS_QUANTIFIER))
      return false;
  term_bound_variables(context, quantifier, &variables);
  EACH (variable, variables)
    if (!term_mentions_variable(context, pattern, variable)) return false;
  return true;
}

void hints_patterns(Context *context, Term quantifier, Terms *patterns) {
  if (!hints_of(context, quantifier)) return;
  EACH (pattern, term_info(context, hints_of(context, quantifier))->children)
    if (pattern_index && fits(context, pattern, quantifier)) PUSH(*patterns, pattern);
}

bool hints_exclude(const Context *context, Term quantifier, Term term) {
  Term hints = hints_of(context, quantifier);
  if (!hints) return false;
  EACH (excluded, term_info(context, term_child(context, hints, 0))->children)
    if (excluded == term) return true;
  return false;
}

static const SymbolInfo *label_of(const Context *context, Term quantifier) {
  Term hints = hints_of(context, quantifier);
  return hints ? symbol_info(context, term_info(context, hints)->symbol) : NULL;
}

const char *hints_name(const Context *context, Term quantifier) {
  return label_of(context, quantifier) ? label_of(context, quantifier)->name : NULL;
}

int32_t hints_weight(const Context *context, Term quantifier) {
  return label_of(context, quantifier) ? label_of(context, quantifier)->weight : 1;
}

void hints_add_subterms(const Context *context, Map *seen, Terms *subterms) {
  EACH (term, *subterms)
    if (term_kind(context, term) == OP_EXISTS && hints_of(context, term))
      term_subterms(context, hints_of(context, term), true, seen, subterms);
}
