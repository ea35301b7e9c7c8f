/* Copies of terms: a definition at its arguments, and a polymorphic term at other sorts.
 *
 * A definition is read once, where it stands. Each use gets new bound variables, since no variable
 * may be bound twice on one branch. They are numbered as if the body stood at the use, which is
 * what certificates count on. */
#include "core/hints.h"
#include "solver/smtlib/operators.h"
#include "solver/smtlib/reader.h"

enum { SERIAL_LIMIT = 1 << 30, INSTANCE_LIMIT = 500 };

typedef struct {
  Reader *reader;
  const Map *sorts;
  int32_t first_serial, shift;
  Map done;
} Copier;

Sort instantiate_sort(Reader *reader, Sort sort, const Map *sorts, Text *error) {
  Context *context = reader->context;
  Sort first = (Sort)context->sorts.count, instance = sort_substitute(context, sort, sorts);
  if (sorts_complete(context, first, error)) return instance;
  while (context->sorts.count > (size_t)first) sort_forget_newest(context);
  return 0;
}

static Term copy(Copier *copier, Term term);

static Term copy_variable(Copier *copier, Term variable, Sort sort) {
  Context *context = copier->reader->context;
  const SymbolInfo *old = variable_info(context, variable);
  if (!term_has(context, variable, HAS_BOUND))
    return term_intern(
        context, OP_VARIABLE, sort,
        symbol_instantiate(context, term_info(context, variable)->symbol, copier->sorts), NULL, 0,
        NULL);
  /* The binders of set operators and of `map` have no number, since the input does not name them.
   */
  if (!old->serial) return term_variable(context, old->name, sort, HAS_BOUND);
  if (old->serial <= copier->first_serial && sort == old->range) return variable;
  Term enclosing = old->enclosing ? copy(copier, old->enclosing) : copier->reader->enclosing,
       fresh = term_variable(context, old->name, sort, HAS_BOUND);
  variable_info(context, fresh)->serial = old->serial + copier->shift;
  variable_info(context, fresh)->enclosing = enclosing;
  return fresh;
}

static Term rebuild(Copier *copier, Term term, Sort sort, const Term *children) {
  Context *context = copier->reader->context;
  const TermInfo *info = term_info(context, term);
  if (!copier->sorts->count) return term_rebuild(context, term, children);
  switch (info->kind) {
  case OP_APPLY:
  case OP_CONSTRUCT:
  case OP_SELECTOR:
    return term_apply(context, symbol_instantiate(context, info->symbol, copier->sorts), children);
  case OP_TESTER:
    return term_tester(context, symbol_instantiate(context, info->symbol, copier->sorts),
                       children[0]);
  case OP_LAMBDA:
    return term_intern(context, OP_LAMBDA, sort, info->symbol, children, info->children.count,
                       NULL);
  case OP_CONSTANT_ARRAY: return term_constant_array(context, sort, children[0]);
  default: return term_rebuild(context, term, children);
  }
}

static Term copy(Copier *copier, Term term) {
  Reader *reader = copier->reader;
  Context *context = reader->context;
  if (term < 0) return -copy(copier, -term);
  if (!term_has(context, term, copier->sorts->count ? HAS_BOUND | HAS_PARAMETER : HAS_BOUND))
    return term;
  if (map_get(&copier->done, term)) return map_get(&copier->done, term);
  if (reader_exhausted(context))
    return fail(reader->error, "a limit was reached while reading this term");
  Sort sort = term_sort(context, term);
  if (copier->sorts->count) sort = instantiate_sort(reader, sort, copier->sorts, reader->error);
  if (!sort) return 0;
  if (term_kind(context, term) == OP_VARIABLE)
    return map_set(&copier->done, term, copy_variable(copier, term, sort));
  SCOPED Terms children = {0};
  EACH (child, term_info(context, term)->children) {
    PUSH(children, copy(copier, child));
    if (!LAST(children)) return 0;
  }
  Term result = rebuild(copier, term, sort, children.items);
  if (term_kind(context, term) == OP_EXISTS && hints_of(context, term))
    hints_attach(context, result, copy(copier, hints_of(context, term)));
  return map_set(&copier->done, term, result);
}

Term expand_definition(Reader *reader, const Declaration *definition, const Terms *arguments,
                       const Map *sorts) {
  Context *context = reader->context;
  if (!arguments->count && !sorts->count) return definition->meaning;
  int32_t count = definition->last_serial - definition->first_serial;
  Term key = term_has(context, definition->meaning, HAS_QUANTIFIER) && reader->share_expansions &&
                     !sorts->count
                 ? term_tuple(context, term_info(context, definition->parameters.items[0])->symbol,
                              arguments)
                 : 0;
  if (key && map_get(&reader->expansions, key)) return map_get(&reader->expansions, key);
  if (count > SERIAL_LIMIT - reader->serial)
    return fail(reader->error, "definitions expand to more than 2^30 variables");
  Copier copier = {
      reader, sorts, definition->first_serial, reader->serial - definition->first_serial, {0}};
  reader->serial += count;
  EACH (parameter, definition->parameters)
    map_set(&copier.done, parameter, arguments->items[parameter_index]);
  Term term = copy(&copier, definition->meaning);
  free(copier.done.entries);
  if (reader->error->count) return 0;
  return key ? map_set(&reader->expansions, key, term) : term;
}

/* Appends the sorts that a sort is made of: the parameters, or else those without any. */
static void find_sorts(const Context *context, Sort sort, bool parameters, Sorts *found) {
  const SortInfo *info = sort_info(context, sort);
  if ((parameters ? info->kind == KIND_PARAMETER : !info->polymorphic) &&
      !integers_contain(found, sort))
    PUSH(*found, sort);
  EACH (argument, info->arguments) find_sorts(context, argument, parameters, found);
}

static void find_sorts_in(const Context *context, Term term, bool parameters, Sorts *found) {
  SCOPED Map seen = {0};
  SCOPED Terms subterms = {0};
  term_subterms(context, term, true, &seen, &subterms);
  EACH (subterm, subterms) find_sorts(context, term_sort(context, subterm), parameters, found);
}

Term instantiate_formula(Reader *reader, Term formula, Term others) {
  SCOPED Sorts parameters = {0};
  SCOPED Sorts choices = {0};
  SCOPED Terms instances = {0};
  find_sorts_in(reader->context, formula, true, &parameters);
  find_sorts_in(reader->context, others, false, &choices);
  for (size_t number = 0; number < INSTANCE_LIMIT; number++) {
    SCOPED Map sorts = {0};
    size_t digits = number;
    EACH (parameter, parameters) {
      map_set(&sorts, parameter, choices.items[digits % choices.count]);
      digits /= choices.count;
    }
    if (digits) break;
    Copier copier = {.reader = reader, .sorts = &sorts};
    Term instance = copy(&copier, formula);
    if (instance) PUSH(instances, instance);
    free(copier.done.entries);
  }
  /* An instance that fails is only one fewer. */
  reader->error->count = 0;
  return term_and_all(reader->context, &instances);
}
