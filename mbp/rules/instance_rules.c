/* The last resort of MBP: where no rule can remove a variable, it is pinned to a term of the same
 * value. Terms of the problem come first, since an instance with them holds in many models. */
#include "mbp/rules/rules.h"

static Term find_in_literals(Projection *projection, Term value) {
  Context *context = projection->context;
  SCOPED Map seen = {0};
  SCOPED Terms subterms = {0};
  EACH (literal, projection->literals) term_subterms(context, literal, false, &seen, &subterms);
  EACH (term, subterms)
    if (term_sort(context, term) == term_sort(context, value) &&
        !projection_holds_variable(projection, term) &&
        model_value(projection->model, term) == value)
      return term;
  return 0;
}

static Term name_value(void *state, Term value) {
  Projection *projection = state;
  Context *context = projection->context;
  if (abs(value) == TERM_TRUE) return value;
  Term name = projection->names ? map_get(projection->names, value) : 0;
  if (!name) name = find_in_literals(projection, value);
  if (name) return name;
  if (term_kind(context, value) != OP_ELEMENT)
    return term_map_children(context, value, name_value, state);
  /* An element means nothing outside its model; a new constant can stand for it anywhere. */
  name = term_variable(context, NULL, term_sort(context, value), 0);
  model_assign(projection->model, name, value);
  return name;
}

static bool pin(Projection *projection, Term term) {
  Term name = name_value(projection, model_value(projection->model, term));
  Sort sort = term_sort(projection->context, term);
  projection->instantiated |= sort != SORT_BOOL;
  projection_replace(projection, term, name);
  if (term_kind(projection->context, term) != OP_VARIABLE)
    projection_add(projection, term_equal(projection->context, term, name));
  return true;
}

/* Pins an innermost argument rather than the variables in it: arithmetic can solve for those. */
bool instantiate_argument(Projection *projection) {
  EACH (term, projection->subterms) {
    const TermInfo *info = term_info(projection->context, term);
    bool indexed = info->kind == OP_READ || info->kind == OP_STORE;
    if (!indexed && info->kind != OP_APPLY && info->kind != OP_SELECTOR) continue;
    EACH (argument, info->children)
      if ((!indexed || argument_index == 1) && projection_holds_variable(projection, argument))
        return pin(projection, argument);
  }
  return false;
}

static bool pin_some_variable(Projection *projection, Term term) {
  Terms variables = term_free_variables(projection->context, term);
  EACH (variable, variables)
    if (map_get(&projection->own, variable)) return pin(projection, variable);
  return false;
}

bool instantiate_variable(Projection *projection) {
  Context *context = projection->context;
  if (projection->quantified.count)
    return pin_some_variable(projection, projection->quantified.items[0]);
  EACH (term, projection->subterms)
    if (term_is_application(context, term) || term_kind(context, term) == OP_ITE ||
        term_sort(context, term) > SORT_REAL)
      return pin_some_variable(projection, term);
  return false;
}
