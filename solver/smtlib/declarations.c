/* Reading sorts, and the commands that declare or define sorts and functions. */
#include "core/hints.h"
#include "solver/smtlib/foreign.h"
#include "solver/smtlib/lambdas.h"
#include "solver/smtlib/operators.h"
#include "solver/smtlib/reader.h"
#include "solver/smtlib/sums.h"

enum { SORT_NESTING_LIMIT = 200, ARITY_LIMIT = 1000 };

/* This sort of the theory of floats is just five values. */
Sort reader_rounding_mode(Reader *reader) {
  static const char *const modes[] = {"RNE", "RNA", "RTP", "RTN", "RTZ"};
  if (reader->rounding_mode) return reader->rounding_mode;
  reader->rounding_mode = sort_declare(reader->context, KIND_DATATYPE, "RoundingMode", 0);
  for (size_t i = 0; i < LENGTH(modes); i++)
    sort_add_constructor(reader->context, reader->rounding_mode, modes[i], &(Sorts){0}, NULL);
  return reader->rounding_mode;
}

static Sort builtin_sort(const Context *context, const char *name) {
  for (Sort sort = SORT_BOOL; sort <= SORT_ARRAY_FAMILY; sort++)
    if (!strcmp(sort_info(context, sort)->name, name)) return sort;
  return 0;
}

/* As z3 has them: an array over several indices is a nested one, and a set is an array of Bool. */
static Sort nested_array(Context *context, const Sorts *indices, Sort element) {
  for (size_t i = indices->count; i--;)
    element = sort_apply(context, SORT_ARRAY_FAMILY, (Sort[]){indices->items[i], element});
  return element;
}

static Sort apply_sort(Reader *reader, const Expression *head, const Sorts *arguments) {
  Context *context = reader->context;
  const Declaration *declaration = names_declaration(&reader->names, head->name->sort);
  Sort sort = declaration ? declaration->meaning : builtin_sort(context, head->name->text);
  if (!sort && !strcmp(head->name->text, "RoundingMode")) sort = reader_rounding_mode(reader);
  if (!sort && arguments->count == 1 && !strcmp(head->name->text, "Set"))
    return nested_array(context, arguments, SORT_BOOL);
  bool is_map = !declaration && (sort == SORT_ARRAY_FAMILY || !strcmp(head->name->text, "->"));
  if (is_map && arguments->count >= 2 && arguments->count < SORT_NESTING_LIMIT)
    return nested_array(context, &(Sorts){arguments->items, arguments->count - 1, 0},
                        LAST(*arguments));
  if (!sort) {
    sort = read_foreign_sort(reader, head->name->text, arguments);
    return sort ? sort : reader_reject_unknown(reader, head, "sort", head->name->text);
  }
  reader->real_numerals &= sort != SORT_INT;
  bool alias = declaration && declaration->kind == DECLARED_SORT_ALIAS;
  /* The older form of datatypes may leave out the arguments, or give them. */
  if (alias && declaration->group && arguments->count) {
    sort = declaration->group;
    alias = false;
  }
  const Sorts *parameters = alias ? &declaration->parameters : &sort_info(context, sort)->arguments;
  if (parameters->count != arguments->count)
    return REJECT(reader, head, "sort %s takes %zu arguments, not %zu", head->name->text,
                  parameters->count, arguments->count);
  SCOPED Map replacements = {0};
  EACH (parameter, *parameters)
    map_set(&replacements, parameter, arguments->items[parameter_index]);
  return arguments->count ? sort_substitute(context, sort, &replacements) : sort;
}

Sort read_incomplete_sort(Reader *reader, const Expression *expression, size_t depth) {
  SCOPED Sorts arguments = {0};
  if (expression->kind != TOKEN_LIST)
    return reader_expect_symbol(reader, expression) ? apply_sort(reader, expression, &arguments)
                                                    : 0;
  if (depth > SORT_NESTING_LIMIT)
    return REJECT(reader, expression, "this sort nests deeper than the limit of %d",
                  SORT_NESTING_LIMIT);
  if (!reader_expect_list(reader, expression, 2, SIZE_MAX, "a sort") ||
      !reader_expect_symbol(reader, expression->items))
    return 0;
  if (expression_starts(expression, "_")) {
    Sort sort = read_indexed_sort(reader, expression);
    return sort ? sort
                : reader_reject_unknown(reader, expression, "sort",
                                        expression_text(expression->items + 1));
  }
  EACH_ITEM (item, expression, 1) {
    PUSH(arguments, read_incomplete_sort(reader, item, depth + 1));
    if (!LAST(arguments)) return 0;
  }
  return apply_sort(reader, expression->items, &arguments);
}

bool reader_complete_sorts(Reader *reader, Sort first, const Expression *where) {
  if (!reader->error->count && sorts_complete(reader->context, first, reader->error)) return true;
  while (reader->context->sorts.count > (size_t)first) sort_forget_newest(reader->context);
  if (reader->rounding_mode >= first) reader->rounding_mode = 0;
  return reader_locate(reader, where);
}

Sort read_sort(Reader *reader, const Expression *expression) {
  if (!provide_list(reader, expression)) return 0;
  Sort first = (Sort)reader->context->sorts.count,
       sort = read_incomplete_sort(reader, expression, 0);
  return reader_complete_sorts(reader, first, expression) ? sort : 0;
}

/* Functions may share a name if their sorts tell them apart. */
static bool overloads(const Context *context, const Declaration *first, const Declaration *second) {
  SCOPED Sorts left = {0};
  SCOPED Sorts right = {0};
  Sort left_range = declared_signature(context, first, &left),
       right_range = declared_signature(context, second, &right);
  bool are_declared = first->kind <= DECLARED_FUNCTION && second->kind <= DECLARED_FUNCTION;
  if (left.count != right.count || (are_declared && left_range != right_range)) return true;
  EACH (sort, left)
    if (sort != right.items[sort_index]) return true;
  return false;
}

/* A logic of reals alone leaves the names of the integers' operators free. */
static bool is_built_in(const Reader *reader, const Declaration *declaration) {
  int number = operator_find(declaration->name->text);
  SCOPED Sorts domain = {0};
  if (!number || (reader->real_numerals && operator_needs_integers(number))) return false;
  declared_signature(reader->context, declaration, &domain);
  return operator_is_core(number) || operator_has_signature(reader->context, number, &domain);
}

bool reader_declare(Reader *reader, Declaration declaration) {
  const Name *name = declaration.name;
  bool sort = declaration.kind >= DECLARED_SORT;
  bool taken = sort ? name->sort || !strcmp(name->text, "Bool") : is_built_in(reader, &declaration);
  for (size_t number = sort ? 0 : name->term; number;
       number = names_declaration(&reader->names, number)->shadowed)
    taken |= !overloads(reader->context, names_declaration(&reader->names, number), &declaration);
  if (!taken) {
    names_declare(&reader->names, declaration);
    return true;
  }
  free(declaration.parameters.items);

  return fail(reader->error, "%s%s is already declared", sort ? "sort " : "", name->text);
}

Term declare_constant(Reader *reader, Name *name, Sort sort) {
  Term constant = term_variable(reader->context, name->text, sort, 0);
  variable_info(reader->context, constant)->serial = ++reader->serial;
  return reader_declare(reader,
                        (Declaration){.kind = DECLARED_CONSTANT, .name = name, .meaning = constant})
             ? constant
             : 0;
}

bool read_declare_sort(Reader *reader, const Expression *command) {
  size_t arity = 0;
  Name *name = reader_expect_symbol(reader, command->items + 1);
  if (!name || (command->count > 2 && !reader_expect_count(reader, command->items + 2, &arity)))
    return false;
  if (arity > ARITY_LIMIT)
    return REJECT(reader, command->items + 2, "a sort can take at most %d arguments", ARITY_LIMIT);
  Sort sort = sort_declare(reader->context, KIND_UNINTERPRETED, name->text, arity);
  return reader_complete_sorts(reader, sort, command) &&
         reader_declare(reader,
                        (Declaration){.kind = DECLARED_SORT, .name = name, .meaning = sort});
}

bool read_declare_sort_parameter(Reader *reader, const Expression *command) {
  Name *name = reader_expect_symbol(reader, command->items + 1);
  if (!name) return false;
  Sort sort = sort_declare(reader->context, KIND_PARAMETER, name->text, 0);
  return reader_complete_sorts(reader, sort, command) &&
         reader_declare(reader,
                        (Declaration){.kind = DECLARED_SORT_ALIAS, .name = name, .meaning = sort});
}

bool reader_name_parameters(Reader *reader, const Expression *list, const Sorts *parameters) {
  EACH (parameter, *parameters) {
    Name *name = reader_expect_symbol(reader, list->items + parameter_index);
    if (!name) return false;
    SortInfo *info = sort_info(reader->context, parameter);
    free(info->name);
    info->name = copy_string(name->text);
    names_declare(&reader->names,
                  (Declaration){.kind = DECLARED_SORT, .name = name, .meaning = parameter});
  }
  return true;
}

bool read_define_sort(Reader *reader, const Expression *command) {
  Name *name = reader_expect_symbol(reader, command->items + 1);
  if (!name ||
      !reader_expect_list(reader, command->items + 2, 0, ARITY_LIMIT, "a list of parameters") ||
      (!expression_is(command->items + 1, "List") && !provide_list(reader, command->items + 3)))
    return false;
  Sort first = (Sort)reader->context->sorts.count;
  size_t scope = reader->names.declarations.count;
  Sorts parameters = {0};
  EACH_ITEM (item, command->items + 2, 0)
    PUSH(parameters, sort_declare(reader->context, KIND_PARAMETER, "_", 0));
  Sort sort = reader_name_parameters(reader, command->items + 2, &parameters)
                  ? read_incomplete_sort(reader, command->items + 3, 0)
                  : 0;
  names_truncate(&reader->names, scope);
  if (reader_complete_sorts(reader, first, command))
    return reader_declare(reader, (Declaration){.kind = DECLARED_SORT_ALIAS,
                                                .name = name,
                                                .meaning = sort,
                                                .parameters = parameters});
  free(parameters.items);
  return false;
}

/* `domain` lists sorts, or (name sort) pairs if `named`. */
static bool declare_function(Reader *reader, const Expression *symbol, const Expression *domain,
                             bool named, const Expression *range) {
  SCOPED Sorts sorts = {0};
  Name *name = reader_expect_symbol(reader, symbol);
  if (!name || !reader_expect_list(reader, domain, 0, SIZE_MAX, "a list of the arguments' sorts"))
    return false;
  for (size_t i = 0; i < domain->count; i++) {
    const Expression *item = domain->items + i;
    PUSH(sorts, !named ? read_sort(reader, item)
                : reader_expect_list(reader, item, 2, 2, "(name sort)")
                    ? read_sort(reader, item->items + 1)
                    : 0);
    if (!LAST(sorts)) return false;
  }
  Sort sort = read_sort(reader, range);
  if (!sort || !sorts.count) return sort && declare_constant(reader, name, sort);
  return reader_declare(
      reader, (Declaration){.kind = DECLARED_FUNCTION,
                            .name = name,
                            .meaning = symbol_declare(reader->context, name->text, &sorts, sort)});
}

bool read_declare_function(Reader *reader, const Expression *command) {
  Expression no_domain = {.kind = TOKEN_LIST, .items = command->items};
  return declare_function(reader, command->items + 1,
                          command->count == 4 ? command->items + 2 : &no_domain, false,
                          command->items + command->count - 1);
}

static Term read_body(Reader *reader, const Expression *binders, const Expression *range,
                      const Expression *body, Terms *parameters, bool recursive) {
  size_t scope = reader->locals.count;
  Sort sort = read_binders(reader, binders, parameters) ? read_sort(reader, range) : 0;
  Term outer = reader_number(reader, recursive ? parameters : &(Terms){0});
  Term term = sort ? coerce(reader->context, read_open_term(reader, body), sort, "the definition",
                            reader->error)
                   : 0;
  reader->enclosing = outer;
  reader_unbind(reader, scope);
  if (!term) return reader_locate(reader, body);
  if (recursive || parameters->count || term_has(reader->context, term, HAS_PARAMETER))
    term = sum_close(reader->context, term);
  return term;
}

bool read_define_function(Reader *reader, const Expression *command) {
  const Expression *body = command->items + command->count - 1,
                   no_binders = {.kind = TOKEN_LIST, .items = command->items};
  Declaration definition = {.kind = DECLARED_DEFINITION,
                            .name = reader_expect_symbol(reader, command->items + 1)};
  definition.first_serial = reader->serial;
  if (definition.name)
    definition.meaning = read_body(reader, command->count == 5 ? command->items + 2 : &no_binders,
                                   body - 1, body, &definition.parameters, false);
  if (!definition.meaning) {
    free(definition.parameters.items);
    return false;
  }
  definition.last_serial = reader->serial;
  return reader_declare(reader, definition);
}

/* `signature` points at a name, its (name sort) pairs, and its sort. */
static Term read_axiom(Reader *reader, const Expression *signature, const Expression *body) {
  SCOPED Terms parameters = {0};
  Term value = read_body(reader, signature + 1, signature + 2, body, &parameters, true);
  Term call =
      value ? apply_name(reader, signature->name, &parameters, term_sort(reader->context, value))
            : 0;
  if (!call) return 0;
  Context *context = reader->context;
  /* The definition unfolds wherever the function is called. */
  Term hints =
      hints_create(context, TERMS(term_tuple(context, 0, TERMS(call))), &(Terms){0}, NULL, 1);
  Term violation = term_exists(context, &parameters, -term_equal(context, call, value));
  return expand_lambdas(reader, -hints_attach(context, violation, hints));
}

Term read_recursive_functions(Reader *reader, const Expression *command) {
  const Expression *items = command->items + 1;
  if (command->count == 5)
    return declare_function(reader, items, items + 1, true, items + 2)
               ? read_axiom(reader, items, items + 3)
               : 0;
  if (!reader_expect_list(reader, items, 1, SIZE_MAX, "a list of signatures") ||
      !reader_expect_list(reader, items + 1, items->count, items->count,
                          "a body for each signature"))
    return 0;
  SCOPED Terms axioms = {0};
  EACH_ITEM (signature, items, 0)
    if (!reader_expect_list(reader, signature, 3, 3, "(name ((name sort) ...) sort)") ||
        !declare_function(reader, signature->items, signature->items + 1, true,
                          signature->items + 2))
      return 0;
  EACH_ITEM (signature, items, 0) {
    PUSH(axioms, read_axiom(reader, signature->items, items[1].items + axioms.count));
    if (!LAST(axioms)) return 0;
  }
  return term_and_all(reader->context, &axioms);
}
