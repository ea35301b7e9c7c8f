/* Reading `declare-datatype` and `declare-datatypes`, in the standard form and in the older one:
 * (declare-datatypes (T ...) ((name constructor ...) ...)). */
#include "solver/smtlib/reader.h"

enum { PARAMETER_LIMIT = 1000 };

typedef struct {
  const Expression *name, *parameters, *constructors; /* `parameters` may be NULL */
  size_t first_constructor;
} Outline;
typedef VECTOR(Outline) Outlines;

static bool add_standard(Reader *reader, const Expression *name, const Expression *body,
                         Outlines *outlines) {
  if (!expression_starts(body, "par")) {
    PUSH(*outlines, {name, NULL, body, 0});
    return true;
  }
  if (!reader_expect_list(reader, body, 3, 3, "(par (name ...) (constructor ...))")) return false;
  PUSH(*outlines, {name, body->items + 1, body->items + 2, 0});
  return true;
}

static bool outline(Reader *reader, const Expression *command, Outlines *outlines) {
  const Expression *heads = command->items + 1, *bodies = command->items + 2;
  if (expression_is(command->items, "declare-datatype"))
    return add_standard(reader, heads, bodies, outlines);
  if (!reader_expect_list(reader, heads, 0, SIZE_MAX, "a list of (name arity) pairs") ||
      !reader_expect_list(reader, bodies, 1, SIZE_MAX, "a list of datatypes"))
    return false;
  if (!heads->count || heads->items->kind != TOKEN_LIST) {
    EACH_ITEM (body, bodies, 0) {
      if (!reader_expect_list(reader, body, 2, SIZE_MAX, "(name constructor ...)")) return false;
      PUSH(*outlines, {body->items, heads, body, 1});
    }
    return true;
  }
  if (!reader_expect_list(reader, bodies, heads->count, heads->count,
                          "a list of constructors for each datatype"))
    return false;
  EACH_ITEM (head, heads, 0) {
    size_t arity;
    if (!reader_expect_list(reader, head, 2, 2, "(name arity)") ||
        !reader_expect_count(reader, head->items + 1, &arity) ||
        !add_standard(reader, head->items, bodies->items + outlines->count, outlines))
      return false;
    if (arity != (LAST(*outlines).parameters ? LAST(*outlines).parameters->count : 0))
      return REJECT(reader, head, "this arity is not the number of the datatype's parameters");
  }
  return true;
}

static bool uses_only(const Context *context, Sort sort, const Sorts *parameters) {
  const SortInfo *info = sort_info(context, sort);
  EACH (argument, info->arguments)
    if (!uses_only(context, argument, parameters)) return false;
  return info->kind != KIND_PARAMETER || integers_contain(parameters, sort);
}

static bool read_constructor(Reader *reader, const Expression *expression, Sort datatype) {
  bool list = expression->kind == TOKEN_LIST;
  if (list &&
      !reader_expect_list(reader, expression, 1, SIZE_MAX, "(constructor (selector sort) ...)"))
    return false;
  Name *name = reader_expect_symbol(reader, list ? expression->items : expression);
  SCOPED Sorts fields = {0};
  SCOPED VECTOR(const char *) selectors = {0};
  for (size_t i = 1; name && list && i < expression->count; i++) {
    const Expression *field = expression->items + i;
    if (!reader_expect_list(reader, field, 2, 2, "(selector sort)") ||
        !reader_expect_symbol(reader, field->items))
      return false;
    PUSH(selectors, field->items->name->text);
    PUSH(fields, read_incomplete_sort(reader, field->items + 1, 0));
    if (!LAST(fields)) return false;
    if (!uses_only(reader->context, LAST(fields), &sort_info(reader->context, datatype)->arguments))
      return REJECT(reader, field, "a datatype can use only its own sort parameters");
  }
  return name &&
         sort_add_constructor(reader->context, datatype, name->text, &fields, selectors.items);
}

/* In the older form, the group's datatypes are written without their parameters. */
static void imply_parameters(Reader *reader, const Outlines *outlines, const Sorts *datatypes,
                             Sort current) {
  const Sorts *parameters = &sort_info(reader->context, current)->arguments;
  EACH (datatype, *datatypes)
    names_declare(&reader->names,
                  (Declaration){.kind = DECLARED_SORT_ALIAS,
                                .name = outlines->items[datatype_index].name->name,
                                .meaning = sort_apply(reader->context, datatype, parameters->items),
                                .group = datatype});
}

static bool read_bodies(Reader *reader, const Outlines *outlines, const Sorts *datatypes) {
  EACH (entry, *outlines) {
    Sort datatype = datatypes->items[entry_index];
    size_t scope = reader->names.declarations.count;
    if (!reader_name_parameters(reader, entry.parameters,
                                &sort_info(reader->context, datatype)->arguments) ||
        !reader_expect_list(reader, entry.constructors, 1, SIZE_MAX, "at least one constructor"))
      return false;
    if (entry.first_constructor) imply_parameters(reader, outlines, datatypes, datatype);
    EACH_ITEM (constructor, entry.constructors, entry.first_constructor)
      if (!read_constructor(reader, constructor, datatype)) return false;
    names_truncate(&reader->names, scope);
  }
  return true;
}

static bool declare_symbols(Reader *reader, Sort datatype) {
  size_t earlier = reader->names.declarations.count;
  EACH (constructor, sort_info(reader->context, datatype)->constructors)
    for (Symbol symbol = constructor;
         symbol <
         constructor_selector(constructor, symbol_info(reader->context, constructor)->domain.count);
         symbol++) {
      const char *text = symbol_info(reader->context, symbol)->name;
      Name *name = names_intern(&reader->names, text, strlen(text));
      if (symbol == constructor && name->term > earlier &&
          find_constructor(reader->context, datatype, text) != constructor)
        return fail(reader->error, "constructor %s stands twice", text);
      if (!reader_declare(
              reader, (Declaration){.kind = DECLARED_FUNCTION, .name = name, .meaning = symbol}))
        return false;
    }
  return true;
}

static Name *find_list(const Expression *expression) {
  if (expression->kind != TOKEN_LIST) return NULL;
  if (expression->count == 2 && expression_is(expression->items, "List") &&
      !expression->items->name->sort)
    return expression->items->name;
  Name *name = NULL;
  EACH_ITEM (item, expression, 0)
    if (!name) name = find_list(item);
  return name;
}

bool provide_list(Reader *reader, const Expression *expression) {
  Context *context = reader->context;
  Name *name = find_list(expression);
  if (!name) return true;
  Sort list = sort_declare(context, KIND_DATATYPE, "List", 1),
       item = sort_info(context, list)->arguments.items[0];
  sort_add_constructor(context, list, "nil", &(Sorts){0}, NULL);
  sort_add_constructor(context, list, "insert", &(Sorts){(Sort[]){item, list}, 2, 0},
                       (const char *const[]){"head", "tail"});
  if (!reader_complete_sorts(reader, list, expression)) return false;
  reader->list = list;
  return reader_declare(
             reader,
             (Declaration){.kind = DECLARED_SORT, .name = name, .meaning = list, .group = list}) &&
         declare_symbols(reader, list);
}

bool read_datatypes(Reader *reader, const Expression *command) {
  SCOPED Outlines outlines = {0};
  SCOPED Sorts datatypes = {0};
  if (!outline(reader, command, &outlines)) return false;
  bool own_list = false;
  EACH (entry, outlines) own_list |= expression_is(entry.name, "List");
  if (!own_list && !provide_list(reader, command->items + 2)) return false;
  Sort first = (Sort)reader->context->sorts.count;
  EACH (entry, outlines) {
    if (!reader_expect_symbol(reader, entry.name) ||
        (entry.parameters &&
         !reader_expect_list(reader, entry.parameters, 0, PARAMETER_LIMIT, "a list of parameters")))
      break;
    PUSH(datatypes, sort_declare(reader->context, KIND_DATATYPE, entry.name->name->text,
                                 entry.parameters ? entry.parameters->count : 0));
    if (!reader_declare(reader, (Declaration){.kind = DECLARED_SORT,
                                              .name = entry.name->name,
                                              .meaning = LAST(datatypes),
                                              .group = first}))
      break;
  }
  if (!reader->error->count) read_bodies(reader, &outlines, &datatypes);
  if (!reader_complete_sorts(reader, first, command)) return false;
  EACH (datatype, datatypes)
    if (!declare_symbols(reader, datatype)) return false;
  return true;
}
