/* Applying a name to arguments: overloading, parametric datatypes, definitions and indexed names.
 */
#include "core/bits.h"
#include "core/nonlinear.h"
#include "core/print.h"
#include "solver/smtlib/bit_operators.h"
#include "solver/smtlib/foreign.h"
#include "solver/smtlib/lambdas.h"
#include "solver/smtlib/operators.h"
#include "solver/smtlib/relations.h"
#include "solver/smtlib/roots.h"
#include "solver/smtlib/z3_operators.h"

Symbol find_constructor(const Context *context, Sort sort, const char *name) {
  EACH (constructor, sort_info(context, sort)->constructors)
    if (!strcmp(symbol_info(context, constructor)->name, name)) return constructor;
  return 0;
}

/* One use of a name. Unless `coercing`, each argument must have its sort as it stands. */
typedef struct {
  const Terms *arguments;
  Sort result; /* that of an `as`, or 0 */
  bool coercing;
  Text *error;
} Use;

Sort declared_signature(const Context *context, const Declaration *declaration, Sorts *domain) {
  if (declaration->kind == DECLARED_FUNCTION) {
    APPEND(*domain, symbol_info(context, declaration->meaning)->domain);
    return symbol_info(context, declaration->meaning)->range;
  }
  EACH (parameter, declaration->parameters) PUSH(*domain, term_sort(context, parameter));
  return term_sort(context, declaration->meaning);
}

static bool is_determined(const Context *context, Sort sort, const Map *sorts) {
  const SortInfo *info = sort_info(context, sort);
  EACH (argument, info->arguments)
    if (!is_determined(context, argument, sorts)) return false;
  return info->kind != KIND_PARAMETER || map_get(sorts, sort);
}

/* Finds the sorts for the parameters of a signature. An Int yields to a Real elsewhere. */
static void infer_sorts(Reader *reader, const Sorts *domain, Sort range, const Use *use,
                        Map *sorts) {
  Context *context = reader->context;
  if (use->result && sort_info(context, range)->polymorphic)
    sort_match(context, range, use->result, sorts);
  for (int integers = 0; integers < 2; integers++)
    EACH (wanted, *domain) {
      Sort given = term_sort(context, use->arguments->items[wanted_index]);
      if (sort_info(context, wanted)->polymorphic && (given == SORT_INT) == integers)
        sort_match(context, wanted, integers && reader->real_numerals ? SORT_REAL : given, sorts);
    }
}

/* As in z3, `nil` needs no sort while there is only one sort of its lists. */
static void infer_list(const Reader *reader, Sort range, Map *sorts) {
  const Context *context = reader->context;
  Sort only = 0;
  for (Sort sort = range; range == reader->list && (size_t)sort < context->sorts.count; sort++) {
    if (sort_info(context, sort)->family != range || sort_info(context, sort)->polymorphic)
      continue;
    if (only) return;
    only = sort;
  }
  if (only) sort_match(context, range, only, sorts);
}

static bool fit_arguments(Reader *reader, const Declaration *declaration, const Use *use,
                          Map *sorts, Terms *fitted) {
  Context *context = reader->context;
  const char *name = declaration->name->text;
  SCOPED Sorts domain = {0};
  Sort range = declared_signature(context, declaration, &domain);
  if (domain.count != use->arguments->count)
    return fail(use->error, "%s takes %zu argument%s, not %zu", name, domain.count,
                domain.count == 1 ? "" : "s", use->arguments->count);
  infer_sorts(reader, &domain, range, use, sorts);
  EACH (wanted, domain) {
    Term argument = use->arguments->items[wanted_index];
    Sort sort = sorts->count ? instantiate_sort(reader, wanted, sorts, use->error) : wanted;
    if (!sort || (!use->coercing && term_sort(context, argument) != sort)) return false;
    PUSH(*fitted, coerce(context, argument, sort, name, use->error));
    if (!LAST(*fitted)) return false;
  }
  if (!is_determined(context, range, sorts)) infer_list(reader, range, sorts);
  if (!is_determined(context, range, sorts))
    return fail(use->error, "the sort of %s is ambiguous here; write (as %s sort)", name, name);
  if (sorts->count) range = instantiate_sort(reader, range, sorts, use->error);
  if (!range || !use->result || range == use->result) return range;
  return use->coercing && sorts_fit(context, range, use->result, "as", use->error);
}

static Term apply_declaration(Reader *reader, const Declaration *declaration, const Use *use) {
  Context *context = reader->context;
  SCOPED Terms arguments = {0};
  SCOPED Map sorts = {0};
  if (!fit_arguments(reader, declaration, use, &sorts, &arguments)) return 0;
  if (declaration->kind != DECLARED_FUNCTION)
    return expand_definition(reader, declaration, &arguments, &sorts);
  Symbol symbol = declaration->meaning;
  return term_apply(context, sorts.count ? symbol_instantiate(context, symbol, &sorts) : symbol,
                    arguments.items);
}

static bool is_free(const Context *context, const Declaration *declaration) {
  return declaration->kind == DECLARED_CONSTANT ||
         (declaration->kind == DECLARED_FUNCTION &&
          symbol_info(context, declaration->meaning)->kind == SYMBOL_FREE);
}

/* Tries the declarations of a name, newest first; the first one's complaint stands if none fits. */
static Term apply_overloads(Reader *reader, const Name *name, const Use *use) {
  Term found = 0;
  bool found_free = false;
  for (size_t number = name->term; number && !reader->error->count;
       number = names_declaration(&reader->names, number)->shadowed) {
    const Declaration *declaration = names_declaration(&reader->names, number);
    if (found && (declaration->kind > DECLARED_FUNCTION ||
                  (!found_free && !is_free(reader->context, declaration))))
      continue;
    Term term = apply_declaration(reader, declaration, use);
    if (term && found && term_sort(reader->context, term) != term_sort(reader->context, found))
      return fail(reader->error, "the sort of %s is ambiguous here; write (as %s sort)", name->text,
                  name->text);
    if (!term || found) continue;
    found = term;
    found_free = is_free(reader->context, declaration);
    if (use->result || use->coercing || declaration->kind > DECLARED_FUNCTION) break;
  }
  return found;
}

/* SMT-LIB 2.7 lets a map stand where a function does. */
static Term apply_map_term(Reader *reader, Name *name, const Terms *arguments) {
  SCOPED Text ignored = {0};
  SCOPED Terms all = {0};
  PUSH(all, name->local ? name->local
                        : apply_overloads(reader, name, &(Use){&(Terms){0}, 0, false, &ignored}));
  if (!all.items[0] || term_sort_kind(reader->context, all.items[0]) != KIND_ARRAY) return 0;
  APPEND(all, *arguments);
  return operator_apply(reader->context, operator_find("select"), &all, reader->error);
}

/* An element of an uninterpreted sort, by the name that the model prints for it. */
static Term find_element(Reader *reader, const char *name) {
  Context *context = reader->context;
  if (!reader->model || !strstr(name, "!val!")) return 0;
  SCOPED Text wanted = {0};
  print_name(&wanted, name);
  for (Sort sort = SORT_BOOL; (size_t)sort < context->sorts.count; sort++)
    for (int32_t number = 0; sort_info(context, sort)->kind == KIND_UNINTERPRETED &&
                             number < model_universe_size(reader->model, sort);
         number++) {
      SCOPED Text printed = {0};
      print_term(context, &printed, value_element(context, sort, number));
      if (!strcmp(printed.items, wanted.items)) return value_element(context, sort, number);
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

/* An exact fit comes before one that turns an Int into a Real, and built-ins count among both. */
static Term resolve_name(Reader *reader, Name *name, Terms *arguments, Sort sort) {
  Context *context = reader->context;
  if (name->local && !arguments->count) return name->local;
  SCOPED Text mismatch = {0};
  Term term = apply_overloads(reader, name, &(Use){arguments, sort, false, &mismatch});
  if (term || reader->error->count) return term;
  if (name->builtin < 0) name->builtin = operator_find(name->text);
  mismatch.count = 0;
  SCOPED Sorts given = {0};
  EACH (argument, *arguments)
    if (name->term) PUSH(given, term_sort(context, argument));
  if (name->term &&
      (reader->real_numerals || !operator_has_signature(context, name->builtin, &given)))
    term = apply_overloads(reader, name, &(Use){arguments, sort, true, &mismatch});
  if (term || reader->error->count) return term;
  if (name->builtin) {
    reader->real_numerals &= !operator_needs_integers(name->builtin);
    term = operator_apply(context, name->builtin, arguments, &mismatch);
  }
  if (term) return term;
  if (arguments->count && !name->builtin && !name->local &&
      (!name->term || term_width(context, arguments->items[0])))
    term = apply_bit_operator(reader, &(Expression){TOKEN_SYMBOL, .name = name}, arguments);
  if (term || reader->error->count) return term;
  if (!name->term && arguments->count && is_set_operator(name->text))
    return apply_set_operator(reader, name->text, arguments);
  if (!name->builtin && arguments->count) term = apply_map_term(reader, name, arguments);
  if (term || reader->error->count) return term;
  if (name->term || name->builtin) return fail(reader->error, "%s", text_string(&mismatch));
  if (!strncmp(name->text, "is-", 3)) return apply_tester(reader, name->text + 3, arguments);
  term = arguments->count ? apply_z3_operator(reader, name->text, arguments)
                          : find_element(reader, name->text);
  if (!term)
    term = read_foreign_application(reader, &(Expression){TOKEN_SYMBOL, .name = name}, arguments,
                                    sort);
  return term ? term : reader_reject_unknown(reader, NULL, "symbol", name->text);
}

Term apply_name(Reader *reader, Name *name, Terms *arguments, Sort sort) {
  Term term = resolve_name(reader, name, arguments, sort);
  return sort ? coerce(reader->context, term, sort, "as", reader->error) : term;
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

static bool counts_truths(const Expression *name) {
  return expression_is(name, "at-most") || expression_is(name, "at-least") ||
         expression_is(name, "pble") || expression_is(name, "pbge") || expression_is(name, "pbeq");
}

/* z3's (_ at-most k) and (_ at-least k), and (_ pble k weight ...) and its like. */
static Term apply_counting(Reader *reader, const Expression *head, const Terms *arguments) {
  Context *context = reader->context;
  const char *name = expression_text(head->items + 1);
  bool weighted = name[0] == 'p';
  LINEAR(row);
  if (head->count != 3 + (weighted ? arguments->count : 0))
    return REJECT(reader, head, "%s takes a bound%s", name,
                  weighted ? ", and a weight for each argument" : "");
  EACH_ITEM (index, head, 2)
    if (index->kind != TOKEN_NUMERAL) return REJECT(reader, index, "expected a numeral");
  Term zero = term_small_number(context, 0, SORT_INT),
       bound = parse_number(context, head->items[2].text);
  EACH (argument, *arguments) {
    Term weight = weighted ? parse_number(context, head->items[3 + argument_index].text)
                           : term_small_number(context, 1, SORT_INT);
    if (!coerce(context, argument, SORT_BOOL, name, reader->error)) return 0;
    linear_append_term(context, &row, term_ite(context, argument, weight, zero), SMALL(1),
                       SMALL(1));
  }
  linear_sort(&row);
  Term sum = term_sum(context, &row, SORT_INT);
  if (!strcmp(name, "pbeq")) return term_equal(context, sum, bound);
  return !strcmp(name, "at-most") || !strcmp(name, "pble") ? term_at_most(context, sum, bound)
                                                           : term_at_most(context, bound, sum);
}

static Term apply_indexed(Reader *reader, const Expression *head, Terms *arguments) {
  if (!reader_expect_list(reader, head, 3, SIZE_MAX, "(_ name index ...)")) return 0;
  const Expression *index = head->items + 2;
  if (counts_truths(head->items + 1)) return apply_counting(reader, head, arguments);
  if (head->count == 3 && expression_is(head->items + 1, "divisible"))
    return apply_divisible(reader, index, arguments);
  if (is_special_relation(head)) return apply_special_relation(reader, head, arguments);
  const char *name = expression_text(head->items + 1);
  if (is_one_of(name, "root-le root-ge")) return apply_root_bound(reader, head, arguments);
  if (head->count != 3 || !is_one_of(name, "map is as-array update-field")) {
    Term term = apply_bit_operator(reader, head, arguments);
    if (!term && !reader->error->count) term = read_foreign_application(reader, head, arguments, 0);
    return term ? term : reader_reject_unknown(reader, head, "indexed symbol", name);
  }
  /* z3 prints a function here with its signature. */
  if (index->kind == TOKEN_LIST && index->count == 3)
    index = index->items + expression_starts(index, "as");
  if (!reader_expect_symbol(reader, index)) return 0;
  if (!strcmp(name, "as-array")) return function_as_array(reader, index->name, arguments);
  if (!strcmp(name, "update-field")) return update_field(reader, index->name->text, arguments);
  return !strcmp(name, "map") ? apply_map(reader, index->name, arguments)
                              : apply_tester(reader, index->name->text, arguments);
}

/* Over several indices, the element is that of the innermost array. */
static Term constant_array(Reader *reader, Sort sort, Term element) {
  Context *context = reader->context;
  Sort inner = sort_element(context, sort);
  element = inner != term_sort(context, element) && sort_info(context, inner)->kind == KIND_ARRAY
                ? constant_array(reader, inner, element)
                : coerce(context, element, inner, "this constant array", reader->error);
  return element ? term_constant_array(context, sort, element) : 0;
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
  return constant_array(reader, sort, arguments->items[0]);
}

Term read_application(Reader *reader, const Expression *head, Terms *arguments) {
  if (head->kind == TOKEN_SYMBOL) return apply_name(reader, head->name, arguments, 0);
  if (expression_starts(head, "_")) return apply_indexed(reader, head, arguments);
  return expression_starts(head, "as") ? apply_qualified(reader, head, arguments)
                                       : REJECT(reader, head, "expected the name of a function");
}
