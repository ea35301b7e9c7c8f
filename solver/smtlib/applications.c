/* Applying a name to arguments: overloading, parametric datatypes, definitions and indexed names.
 */
#include "solver/smtlib/operators.h"
#include "solver/smtlib/reader.h"

Symbol find_constructor(const Context *context, Sort sort, const char *name) {
  EACH (constructor, sort_info(context, sort)->constructors)
    if (!strcmp(symbol_info(context, constructor)->name, name)) return constructor;
  return 0;
}

static bool fit_arguments(Reader *reader, const char *name, const Sorts *domain, Terms *arguments,
                          Text *error) {
  if (domain->count != arguments->count)
    return fail(error, "%s takes %zu argument%s, not %zu", name, domain->count,
                domain->count == 1 ? "" : "s", arguments->count);
  EACH (sort, *domain) {
    arguments->items[sort_index] =
        coerce(reader->context, arguments->items[sort_index], sort, name, error);
    if (!arguments->items[sort_index]) return false;
  }
  return true;
}

/* The instance of a parametric datatype that a constructor's arguments call for. An Int yields to a
 * Real elsewhere. */
static Sort infer_instance(Reader *reader, const SymbolInfo *constructor, const Terms *arguments,
                           Text *error) {
  Context *context = reader->context;
  SCOPED Map parameters = {0};
  for (int integers = 0; integers < 2; integers++)
    EACH (field, constructor->domain)
      if (field_index < arguments->count &&
          (term_sort(context, arguments->items[field_index]) == SORT_INT) == integers)
        sort_match(context, field, term_sort(context, arguments->items[field_index]), &parameters);
  EACH (parameter, sort_info(context, constructor->range)->arguments)
    if (!map_get(&parameters, parameter))
      return fail(error, "the sort of %s is ambiguous here; write (as %s sort)", constructor->name,
                  constructor->name);
  Sort first = (Sort)context->sorts.count,
       instance = sort_substitute(context, constructor->range, &parameters);
  if (sorts_complete(context, first, error)) return instance;
  while (context->sorts.count > (size_t)first) sort_forget_newest(context);
  return 0;
}

/* A datatype's symbols lie in one block, in the same order for each instance. */
static Symbol instantiate_symbol(Reader *reader, Symbol symbol, const Terms *arguments, Sort result,
                                 Text *error) {
  Context *context = reader->context;
  const SymbolInfo *info = symbol_info(context, symbol);
  if (info->kind == SYMBOL_FREE) return symbol;
  Sort family = info->kind == SYMBOL_CONSTRUCTOR ? info->range : info->domain.items[0],
       instance = result;
  if (!sort_info(context, family)->arguments.count) return symbol;
  if (info->kind == SYMBOL_SELECTOR)
    instance = arguments->count ? term_sort(context, arguments->items[0]) : SORT_BOOL;
  else if (!result) instance = infer_instance(reader, info, arguments, error);
  if (!instance || sort_info(context, instance)->family != family)
    return fail(error, "%s belongs to the datatype %s", info->name,
                sort_info(context, family)->name);
  return symbol - sort_info(context, family)->constructors.items[0] +
         sort_info(context, instance)->constructors.items[0];
}

static Term reread_definition(Reader *reader, const Declaration *definition, Terms *arguments) {
  const Expression *source = definition->source;
  Sort sort = term_sort(reader->context, definition->meaning);
  Term key = term_intern(reader->context, OP_PATTERN, SORT_BOOL,
                         term_info(reader->context, definition->parameters.items[0])->symbol,
                         arguments->items, arguments->count, NULL);
  if (reader->share_expansions && map_get(&reader->expansions, key))
    return map_get(&reader->expansions, key);
  size_t scope = reader->locals.count;
  uint32_t frame = reader->frame;
  reader->frame = ++reader->frame_count;
  EACH (argument, *arguments)
    reader_bind(reader, source->items[2].items[argument_index].items->name, argument);
  Term term = read_term_of_sort(reader, source->items + 4, sort, "the definition");
  reader_unbind(reader, scope);
  reader->frame = frame;
  return map_set(&reader->expansions, key, term);
}

static Term apply_declaration(Reader *reader, const Declaration *declaration, const Terms *given,
                              Sort result, Text *error) {
  Context *context = reader->context;
  SCOPED Terms arguments = {0};
  APPEND(arguments, *given);
  if (declaration->kind == DECLARED_FUNCTION) {
    Symbol symbol = instantiate_symbol(reader, declaration->meaning, &arguments, result, error);
    return symbol && fit_arguments(reader, declaration->name->text,
                                   &symbol_info(context, symbol)->domain, &arguments, error)
               ? term_apply(context, symbol, arguments.items)
               : 0;
  }
  SCOPED Sorts domain = {0};
  SCOPED Map replacements = {0};
  EACH (parameter, declaration->parameters) PUSH(domain, term_sort(context, parameter));
  if (!fit_arguments(reader, declaration->name->text, &domain, &arguments, error)) return 0;
  if (declaration->source) return reread_definition(reader, declaration, &arguments);
  EACH (parameter, declaration->parameters)
    map_set(&replacements, parameter, arguments.items[parameter_index]);
  return domain.count ? term_substitute(context, declaration->meaning, &replacements)
                      : declaration->meaning;
}

/* Tries the declarations of a name, newest first; the first one's complaint stands if none fits. */
static Term apply_overloads(Reader *reader, const Name *name, const Terms *arguments, Sort sort,
                            Text *error) {
  for (size_t number = name->term; number && !reader->error->count;
       number = names_declaration(&reader->names, number)->shadowed) {
    Term term = apply_declaration(reader, names_declaration(&reader->names, number), arguments,
                                  sort, error);
    if (term && sort) term = coerce(reader->context, term, sort, "as", error);
    if (term) return term;
  }
  return 0;
}

static Term apply_tester(Reader *reader, const char *name, const Terms *arguments) {
  if (arguments->count != 1)
    return fail(reader->error, "a tester takes 1 argument, not %zu", arguments->count);
  Symbol constructor =
      find_constructor(reader->context, term_sort(reader->context, arguments->items[0]), name);
  return constructor ? term_tester(reader->context, constructor, arguments->items[0])
                     : fail(reader->error, "the tested term has no constructor %s", name);
}

Term apply_name(Reader *reader, Name *name, Terms *arguments, Sort sort) {
  if (name->local && name->local_frame == reader->frame && !arguments->count)
    return sort ? coerce(reader->context, name->local, sort, "as", reader->error) : name->local;
  SCOPED Text mismatch = {0};
  Term term = name->term ? apply_overloads(reader, name, arguments, sort, &mismatch) : 0;
  if (term || reader->error->count) return term;
  if (name->builtin < 0) name->builtin = operator_find(name->text);
  if (name->builtin) {
    term = operator_apply(reader->context, name->builtin, arguments,
                          name->term ? &mismatch : reader->error);
    if (term) return sort ? coerce(reader->context, term, sort, "as", reader->error) : term;
  }
  if (name->term || name->builtin) return fail(reader->error, "%s", text_string(&mismatch));
  if (!strncmp(name->text, "is-", 3)) return apply_tester(reader, name->text + 3, arguments);
  return reader_reject_unknown(reader, NULL, "symbol", name->text);
}

static Term apply_divisible(Reader *reader, const Expression *numeral, const Terms *arguments) {
  Context *context = reader->context;
  RATIONAL(divisor);
  if (numeral->kind == TOKEN_NUMERAL)
    term_numeral_value(context, parse_number(context, numeral->text), divisor);
  if (fmpq_sgn(divisor) <= 0 || arguments->count != 1)
    return fail(reader->error, "expected ((_ divisible n) term), with a numeral n above 0");
  Term term = coerce(context, arguments->items[0], SORT_INT, "divisible", reader->error);
  return term ? term_at_most(context, term_remainder(context, term, &divisor->num),
                             term_small_number(context, 0, SORT_INT))
              : 0;
}

static Term apply_indexed(Reader *reader, const Expression *head, const Terms *arguments) {
  if (!reader_expect_list(reader, head, 3, SIZE_MAX, "(_ name index ...)")) return 0;
  const Expression *index = head->items + 2;
  if (head->count == 3 && expression_is(head->items + 1, "divisible"))
    return apply_divisible(reader, index, arguments);
  if (head->count != 3 || !expression_is(head->items + 1, "is"))
    return reader_reject_unknown(reader, head, "indexed symbol", expression_text(head->items + 1));
  /* z3 prints a constructor here with its signature. */
  if (index->kind == TOKEN_LIST && index->count == 3)
    index = index->items + expression_starts(index, "as");
  return reader_expect_symbol(reader, index) ? apply_tester(reader, index->name->text, arguments)
                                             : 0;
}

static Term apply_qualified(Reader *reader, const Expression *head, Terms *arguments) {
  Context *context = reader->context;
  if (!reader_expect_list(reader, head, 3, 3, "(as name sort)") ||
      !reader_expect_symbol(reader, head->items + 1))
    return 0;
  Sort sort = read_sort(reader, head->items + 2);
  if (!sort) return 0;
  if (!expression_is(head->items + 1, "const") || sort_info(context, sort)->kind != KIND_ARRAY ||
      arguments->count != 1)
    return apply_name(reader, head->items[1].name, arguments, sort);
  Term element = coerce(context, arguments->items[0], sort_element(context, sort),
                        "this constant array", reader->error);
  return element ? term_constant_array(context, sort, element) : 0;
}

Term read_application(Reader *reader, const Expression *head, Terms *arguments) {
  if (head->kind == TOKEN_SYMBOL) return apply_name(reader, head->name, arguments, 0);
  if (expression_starts(head, "_")) return apply_indexed(reader, head, arguments);
  return expression_starts(head, "as") ? apply_qualified(reader, head, arguments)
                                       : REJECT(reader, head, "expected the name of a function");
}
