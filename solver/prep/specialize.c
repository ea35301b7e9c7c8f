#include "solver/prep/specialize.h"

#include "core/nonlinear.h"

void specializer_release(Specializer *specializer) {
  free(specializer->done.entries);
  free(specializer->preferences.items);
}

static void preference(Specializer *specializer, Term argument, const Terms *points) {
  Context *context = specializer->model->context;
  SCOPED Terms cases = {0};
  if (!term_has(context, argument, HAS_BOUND) || term_sort(context, argument) == SORT_BOOL) return;
  EACH (point, *points)
    if (term_sort(context, point) == term_sort(context, argument))
      PUSH(cases, term_equal(context, argument, point));
  Term formula = term_or_all(context, &cases);
  if (abs(formula) != TERM_TRUE && !integers_contain(&specializer->preferences, formula))
    PUSH(specializer->preferences, formula);
}

static Term visit(void *state, Term term) { return specialize(state, term); }

static Term expand_application(Specializer *specializer, Term term) {
  Model *model = specializer->model;
  const TermInfo *info = term_info(model->context, term);
  const Interpretation *function = model_interpretation(model, info->symbol);
  if (function->body)
    return specialize(specializer, model_expand(model, info->symbol, info->children.items));
  SCOPED Terms arguments = {0};
  EACH (child, info->children) {
    SCOPED Terms points = {0};
    PUSH(arguments, specialize(specializer, child));
    EACH (entry, function->entries) PUSH(points, term_child(model->context, entry, child_index));
    if (specializer->own) preference(specializer, LAST(arguments), &points);
  }
  return model_expand(model, info->symbol, arguments.items);
}

/* The model says what division by zero gives. */
static Term expand_quotient(Specializer *specializer, const TermInfo *info) {
  Context *context = specializer->model->context;
  Term dividend = info->children.items[0], zero = term_small_number(context, 0, info->sort),
       divisor = specialize(specializer, info->children.items[1]);
  Term undefined = specialize(specializer, term_quotient(context, info->symbol, dividend, zero));
  return term_ite(context, term_equal(context, divisor, zero), undefined,
                  term_quotient(context, info->symbol, specialize(specializer, dividend), divisor));
}

static Term read_table(Context *context, Term array, Term index) {
  const TermInfo *info = term_info(context, array);
  if (info->kind != OP_STORE || (info->flags & HAS_BOUND)) return term_read(context, array, index);
  Term rest = read_table(context, info->children.items[0], index);
  return term_ite(context, term_equal(context, index, info->children.items[1]),
                  info->children.items[2], rest);
}

static Term rewrite(Specializer *specializer, Term term) {
  Context *context = specializer->model->context;
  const TermInfo *info = term_info(context, term);
  if (info->kind == OP_APPLY) return expand_application(specializer, term);
  if (info->kind == OP_READ) {
    Term array = specialize(specializer, info->children.items[0]),
         index = specialize(specializer, info->children.items[1]);
    if (specializer->indices) preference(specializer, index, specializer->indices);
    return read_table(context, array, index);
  }
  if (info->kind == OP_STORE && specializer->indices)
    preference(specializer, specialize(specializer, info->children.items[1]), specializer->indices);
  if (shape_is_quotient(info)) return expand_quotient(specializer, info);
  if (info->kind != OP_SELECTOR) return term_map_children(context, term, visit, specializer);
  Term record = specialize(specializer, info->children.items[0]);
  Term fits = term_tester(context, symbol_info(context, info->symbol)->constructor, record),
       field = term_apply(context, info->symbol, &record);
  return fits == TERM_TRUE ? field
                           : term_ite(context, fits, field,
                                      model_expand(specializer->model, info->symbol, &record));
}

Term specialize(Specializer *specializer, Term term) {
  Context *context = specializer->model->context;
  if (term < 0) return -specialize(specializer, -term);
  Operator kind = term_kind(context, term);

  if (kind == OP_EXISTS && specializer->own) return term;
  Term result = map_get(&specializer->done, term);
  if (result) return result;
  bool unknown = specializer->own ? term_has(context, term, HAS_QUANTIFIER) ||
                                        term_mentions(context, term, specializer->own)
                                  : term_has(context, term, HAS_BOUND);
  return map_set(&specializer->done, term,
                 unknown ? rewrite(specializer, term) : model_value(specializer->model, term));
}
