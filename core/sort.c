#include "core/sort.h"

enum { SORT_DEPTH_LIMIT = 200, INSTANCE_LIMIT = 10000 };

static Sort add_sort(Context *context, SortKind kind, const char *name) {
  SortInfo *info = NEW(SortInfo);
  *info = (SortInfo){.kind = kind, .name = copy_string(name), .family = (Sort)context->sorts.count};
  info->polymorphic = kind == KIND_PARAMETER;
  PUSH(context->sorts, info);
  return info->family;
}

Sort sort_declare(Context *context, SortKind kind, const char *name, size_t arity) {
  Sort sort = add_sort(context, kind, name);
  for (size_t i = 0; i < arity; i++) {
    Sort parameter = add_sort(context, KIND_PARAMETER, "_");
    PUSH(sort_info(context, sort)->arguments, parameter);
    sort_info(context, sort)->polymorphic = true;
  }
  return sort;
}

void sorts_initialize(Context *context) {
  PUSH(context->sorts, NULL);
  PUSH(context->symbols, NULL);
  sort_info(context, add_sort(context, KIND_BASIC, "Bool"))->size = 2;
  for (Sort sort = SORT_INT; sort <= SORT_REAL; sort++) {
    SortInfo *info =
        sort_info(context, add_sort(context, KIND_BASIC, sort == SORT_INT ? "Int" : "Real"));
    info->size = SORT_SIZE_CAP;
    info->infinite = true;
  }
  sort_declare(context, KIND_ARRAY, "Array", 2);
  symbol_declare(context, "div0", &(Sorts){(Sort[]){SORT_INT}, 1, 1}, SORT_INT);
  symbol_declare(context, "mod0", &(Sorts){(Sort[]){SORT_INT}, 1, 1}, SORT_INT);
  symbol_declare(context, "/0", &(Sorts){(Sort[]){SORT_REAL}, 1, 1}, SORT_REAL);
  static const char *const nonlinear[] = {"*", "div", "mod", "/", "^"};
  for (size_t i = 0; i < LENGTH(nonlinear); i++) symbol_declare(context, nonlinear[i], NULL, 0);
}

void sort_forget_newest(Context *context) {
  SortInfo *info = POP(context->sorts);
  free(info->name);
  free(info->arguments.items);
  free(info->constructors.items);
  free(info);
}

void symbol_forget_newest(Context *context) {
  SymbolInfo *info = POP(context->symbols);
  if (info->generic) symbol_info(context, info->generic)->instance = info->instance;
  free(info->name);
  free(info->domain.items);
  free(info);
}

Symbol symbol_declare(Context *context, const char *name, const Sorts *domain, Sort range) {
  SymbolInfo *info = NEW(SymbolInfo);
  info->name = name ? copy_string(name) : NULL;
  info->range = range;
  if (domain) APPEND(info->domain, *domain);
  PUSH(context->symbols, info);
  return (Symbol)context->symbols.count - 1;
}

Sort sort_apply(Context *context, Sort family, const Sort *arguments) {
  const SortInfo *generic = sort_info(context, family);
  size_t arity = generic->arguments.count;
  if (!arity) return family;
  for (Sort sort = family; (size_t)sort < context->sorts.count; sort++) {
    const SortInfo *info = sort_info(context, sort);
    if (info->family == family && !memcmp(info->arguments.items, arguments, arity * sizeof(Sort)))
      return sort;
  }
  Sort sort = add_sort(context, generic->kind, generic->name);
  SortInfo *info = sort_info(context, sort);
  info->family = family;
  info->theory = generic->theory;
  for (size_t i = 0; i < arity; i++) {
    PUSH(info->arguments, arguments[i]);
    info->polymorphic |= sort_info(context, arguments[i])->polymorphic;
    uint32_t depth = sort_info(context, arguments[i])->depth + 1;
    if (depth > info->depth) info->depth = depth;
  }
  return sort;
}

Sort sort_substitute(Context *context, Sort sort, const Map *parameters) {
  if (map_get(parameters, sort)) return map_get(parameters, sort);
  const SortInfo *info = sort_info(context, sort);
  SCOPED Sorts arguments = {0};
  EACH (argument, info->arguments) PUSH(arguments, sort_substitute(context, argument, parameters));
  return arguments.count ? sort_apply(context, info->family, arguments.items) : sort;
}

bool sort_match(const Context *context, Sort pattern, Sort sort, Map *parameters) {
  const SortInfo *wanted = sort_info(context, pattern), *given = sort_info(context, sort);
  if (wanted->kind == KIND_PARAMETER) {
    if (!map_get(parameters, pattern)) map_set(parameters, pattern, sort);
    return map_get(parameters, pattern) == sort;
  }
  if (wanted->family != given->family) return false;
  EACH (argument, wanted->arguments)
    if (!sort_match(context, argument, given->arguments.items[argument_index], parameters))
      return false;
  return true;
}

static bool has_signature(const SymbolInfo *info, const Sorts *domain, Sort range) {
  EACH (sort, *domain)
    if (sort != info->domain.items[sort_index]) return false;
  return info->range == range;
}

Symbol symbol_instantiate(Context *context, Symbol symbol, const Map *parameters) {
  const SymbolInfo *info = symbol_info(context, symbol);
  if (info->kind != SYMBOL_FREE) {
    /* A datatype's symbols lie in one block, in the same order for each instance. */
    Sort datatype = info->kind == SYMBOL_CONSTRUCTOR ? info->range : info->domain.items[0];
    return symbol - sort_info(context, datatype)->constructors.items[0] +
           sort_info(context, sort_substitute(context, datatype, parameters))
               ->constructors.items[0];
  }
  SCOPED Sorts domain = {0};
  EACH (sort, info->domain) PUSH(domain, sort_substitute(context, sort, parameters));
  Sort range = sort_substitute(context, info->range, parameters);
  Symbol generic = info->generic ? info->generic : symbol;
  for (Symbol other = generic; other; other = symbol_info(context, other)->instance)
    if (has_signature(symbol_info(context, other), &domain, range)) return other;
  Symbol instance = symbol_declare(context, info->name, &domain, range);
  symbol_info(context, instance)->generic = generic;
  symbol_info(context, instance)->theory = info->theory;
  symbol_info(context, instance)->instance = symbol_info(context, generic)->instance;
  return symbol_info(context, generic)->instance = instance;
}

Symbol sort_add_constructor(Context *context, Sort datatype, const char *name, const Sorts *fields,
                            const char *const *selectors) {
  Symbol constructor = symbol_declare(context, name, fields, datatype);
  symbol_info(context, constructor)->kind = SYMBOL_CONSTRUCTOR;
  EACH (field, *fields) {
    SymbolInfo *selector = symbol_info(
        context, symbol_declare(context, selectors[field_index], &(Sorts){&datatype, 1, 1}, field));
    selector->kind = SYMBOL_SELECTOR;
    selector->constructor = constructor;
  }
  PUSH(sort_info(context, datatype)->constructors, constructor);
  return constructor;
}

static void instantiate_constructors(Context *context, Sort sort) {
  const SortInfo *info = sort_info(context, sort), *generic = sort_info(context, info->family);
  SCOPED Map parameters = {0};
  EACH (parameter, generic->arguments)
    map_set(&parameters, parameter, info->arguments.items[parameter_index]);
  EACH (constructor, generic->constructors) {
    SCOPED Sorts fields = {0};
    SCOPED VECTOR(const char *) names = {0};
    EACH (field, symbol_info(context, constructor)->domain) {
      PUSH(fields, sort_substitute(context, field, &parameters));
      PUSH(names, symbol_info(context, constructor_selector(constructor, field_index))->name);
    }
    sort_add_constructor(context, sort, symbol_info(context, constructor)->name, &fields,
                         names.items);
  }
}

static bool all_inhabited(const Context *context, const Sorts *sorts, const Map *inhabited) {
  EACH (sort, *sorts)
    if (!sort_info(context, sort)->size && !map_get(inhabited, sort)) return false;
  return true;
}

static bool find_base(Context *context, Sort sort, const Map *inhabited) {
  SortInfo *info = sort_info(context, sort);
  if (info->kind == KIND_ARRAY) return all_inhabited(context, &info->arguments, inhabited);
  EACH (constructor, info->constructors) {
    const Sorts *fields = &symbol_info(context, constructor)->domain;
    if (all_inhabited(context, fields, inhabited) &&
        (!info->base || fields->count < symbol_info(context, info->base)->domain.count))
      info->base = constructor;
  }
  return info->kind != KIND_DATATYPE || info->base;
}

static uint32_t capped(uint64_t size) {
  return size < SORT_SIZE_CAP ? (uint32_t)size : SORT_SIZE_CAP;
}

static const SortInfo *measure(Context *context, Sort sort);

static void measure_array(Context *context, SortInfo *info) {
  const SortInfo *index = measure(context, info->arguments.items[0]);
  const SortInfo *element = measure(context, info->arguments.items[1]);
  uint32_t size = 1;
  for (uint32_t i = 0; i < index->size && element->size > 1 && size < SORT_SIZE_CAP; i++)
    size = capped((uint64_t)size * element->size);
  info->size = size;
  info->infinite = element->infinite || (index->infinite && element->size > 1);
}

static void measure_datatype(Context *context, SortInfo *info) {
  uint32_t size = 0;
  bool infinite = false;
  EACH (constructor, info->constructors) {
    uint32_t product = 1;
    EACH (field, symbol_info(context, constructor)->domain) {
      const SortInfo *part = measure(context, field);
      product = capped((uint64_t)product * part->size);
      infinite |= part->infinite;
    }
    size = capped((uint64_t)size + product);
  }
  info->size = size;
  info->infinite = infinite;
}

static const SortInfo *measure(Context *context, Sort sort) {
  SortInfo *info = sort_info(context, sort);
  if (info->size) return info;
  /* A sort that is met again on the way is recursive, and so infinite. */
  info->infinite = info->kind == KIND_ARRAY || info->kind == KIND_DATATYPE;
  info->size = info->infinite ? SORT_SIZE_CAP : 1;
  if (info->kind == KIND_ARRAY) measure_array(context, info);
  if (info->kind == KIND_DATATYPE) measure_datatype(context, info);
  return info;
}

/* Whether values of `sort` can hold ones of `wanted`; if that is 0, of any uninterpreted sort. */
static bool reaches(const Context *context, Sort sort, Sort wanted, Map *seen) {
  const SortInfo *info = sort_info(context, sort);
  if (wanted ? sort == wanted
             : info->open || info->kind == KIND_UNINTERPRETED || info->kind == KIND_PARAMETER)
    return true;
  if (wanted ? sort < wanted && !info->arguments.count && info->size : info->complete) return false;
  if (!map_insert(seen, sort)) return false;
  if (info->kind == KIND_ARRAY)
    EACH (part, info->arguments)
      if (reaches(context, part, wanted, seen)) return true;
  EACH (constructor, info->constructors)
    EACH (field, symbol_info(context, constructor)->domain)
      if (reaches(context, field, wanted, seen)) return true;
  return false;
}

/* No set is as large as that of the arrays which it indexes, so such a datatype has no model. */
static bool check_indices(const Context *context, Sort first, Text *error) {
  for (Sort sort = first; (size_t)sort < context->sorts.count; sort++) {
    SCOPED Map seen = {0};
    if (sort_info(context, sort)->kind == KIND_ARRAY &&
        reaches(context, sort_index(context, sort), sort, &seen))
      return fail(error, "a datatype cannot recur through the index of an array");
  }
  return true;
}

static bool check_inhabited(Context *context, Sort first, Text *error) {
  SCOPED Map inhabited = {0};
  for (uint32_t known = UINT32_MAX; known != inhabited.count;) {
    known = inhabited.count;
    for (Sort sort = first; (size_t)sort < context->sorts.count; sort++)
      if (!map_get(&inhabited, sort) && find_base(context, sort, &inhabited))
        map_insert(&inhabited, sort);
  }
  for (Sort sort = first; (size_t)sort < context->sorts.count; sort++)
    if (!map_get(&inhabited, sort) && sort_info(context, sort)->kind == KIND_DATATYPE)
      return fail(error, "datatype %s has no finite value", sort_info(context, sort)->name);
  return true;
}

bool sorts_complete(Context *context, Sort first, Text *error) {
  for (Sort sort = first; (size_t)sort < context->sorts.count; sort++) {
    const SortInfo *info = sort_info(context, sort);
    if (info->depth > SORT_DEPTH_LIMIT || sort - first > INSTANCE_LIMIT)
      return fail(error, "sort %s nests more than %d deep, or its recursion changes its parameters",
                  info->name, SORT_DEPTH_LIMIT);
    if (info->kind == KIND_DATATYPE && !info->constructors.count)
      instantiate_constructors(context, sort);
  }
  if (!check_indices(context, first, error) || !check_inhabited(context, first, error))
    return false;
  for (Sort sort = first; (size_t)sort < context->sorts.count; sort++) {
    SCOPED Map seen = {0};
    measure(context, sort);
    sort_info(context, sort)->open = reaches(context, sort, 0, &seen);
    sort_info(context, sort)->complete = true;
  }
  return true;
}
