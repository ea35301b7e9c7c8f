#include "solver/smtlib/operators.h"

#include "core/bits.h"
#include "core/nonlinear.h"
#include "core/print.h"
#include "solver/prep/integers.h"
#include "solver/smtlib/sums.h"

enum { ANY_COUNT = INT32_MAX };
/* In place of the sort of all arguments: */
#define SAME_SORT (-1)
#define SAME_NUMBER (-2)
#define OWN_CHECK 0

typedef struct {
  Context *context;
  const Terms *arguments;
  int variant;
  Text *error;
} Call;

bool reader_exhausted(Context *context) {
  return !atomic_load(&context->budget.interrupted) && out_of_budget(context);
}

bool sorts_fit(const Context *context, Sort given, Sort wanted, const char *what, Text *error) {
  if (given == wanted || (given == SORT_INT && wanted == SORT_REAL)) return true;
  SCOPED Text sorts = {0};
  print_sort(context, &sorts, wanted);
  text_add(&sorts, ", not ");
  print_sort(context, &sorts, given);
  return fail(error, "%s expects %s", what, sorts.items);
}

Term coerce(Context *context, Term term, Sort sort, const char *what, Text *error) {
  if (!term || term_sort(context, term) == sort) return term;
  return sorts_fit(context, term_sort(context, term), sort, what, error)
             ? term_scale(context, sum_close(context, term), &(fmpq){1, 1}, SORT_REAL)
             : 0;
}

static Sort coerce_all(Context *context, Term *terms, size_t count, Sort sort, const char *what,
                       Text *error) {
  for (size_t i = 0; i < count; i++) {
    terms[i] = coerce(context, terms[i], sort, what, error);
    if (!terms[i]) return 0;
  }
  return sort;
}

Sort unify_sorts(Context *context, Term *terms, size_t count, const char *what, Text *error) {
  Sort sort = term_sort(context, terms[0]);
  for (size_t i = 1; i < count && sort == SORT_INT; i++)
    if (term_sort(context, terms[i]) == SORT_REAL) sort = SORT_REAL;
  return coerce_all(context, terms, count, sort, what, error);
}

Term parse_number(Context *context, const char *text) {
  RATIONAL(value);
  const char *point = strchr(text, '.');
  SCOPED char *digits = copy_string(text);
  if (point) {
    size_t places = strlen(point + 1);
    memcpy(digits + (point - text), point + 1, places + 1);
    fmpz_pow_ui(&value->den, SMALL(10), places);
  }
  if (strlen(digits) < 18) value->num = strtol(digits, NULL, 10);
  else fmpz_set_str(&value->num, digits, 10);
  if (point) fmpq_canonicalise(value);
  return term_number(context, value, point ? SORT_REAL : SORT_INT);
}

static Term argument(const Call *call, size_t index) { return call->arguments->items[index]; }

static Term build_truth(const Call *call) { return call->variant; }
static Term build_not(const Call *call) { return -argument(call, 0); }
static Term build_and(const Call *call) { return term_and_all(call->context, call->arguments); }
static Term build_or(const Call *call) { return term_or_all(call->context, call->arguments); }

static Term build_implies(const Call *call) {
  for (size_t i = 0; i + 1 < call->arguments->count; i++) call->arguments->items[i] *= -1;
  return build_or(call);
}

static Term build_xor(const Call *call) {
  Term result = TERM_FALSE;
  EACH (term, *call->arguments) result = -term_equal(call->context, result, term);
  return result;
}

enum { EQUAL, AT_MOST, LESS, AT_LEAST, GREATER };

static Term equate(Context *context, Term left, Term right) {
  return term_width(context, left) ? keep_to_integers(context, bits_equal(context, left, right))
                                   : term_equal(context, left, right);
}

static Term build_chain(const Call *call) {
  Term *terms = call->arguments->items;
  for (size_t i = 0; i + 1 < call->arguments->count; i++) {
    Term left = terms[i + (call->variant >= AT_LEAST)],
         right = terms[i + (call->variant < AT_LEAST)];
    bool strict = call->variant == LESS || call->variant == GREATER;
    terms[i] = (call->variant == EQUAL ? equate
                : strict               ? term_less
                                       : term_at_most)(call->context, left, right);
  }
  return call->arguments->count == 2
             ? terms[0]
             : term_and_all(call->context, &(Terms){terms, call->arguments->count - 1, 0});
}

static Term build_distinct(const Call *call) {
  Term formula = call->arguments->count == 2
                     ? -equate(call->context, argument(call, 0), argument(call, 1))
                     : term_distinct(call->context, call->arguments);
  return call->context->budget.stop == STOP_NONE
             ? formula
             : fail(call->error, "a limit was reached while reading this term");
}

static Term build_ite(const Call *call) {
  if (!coerce(call->context, argument(call, 0), SORT_BOOL, "the condition of ite", call->error) ||
      !unify_sorts(call->context, call->arguments->items + 1, 2, "ite", call->error))
    return 0;
  return term_ite(call->context, argument(call, 0), argument(call, 1), argument(call, 2));
}

static Term build_sum(const Call *call) {
  return sum_open(call->context, call->arguments, call->variant);
}

static bool overflows(const Context *context, Term term, Term factor) {
  RATIONAL(value);
  if (!term_is_numeral(context, factor)) return false;
  term_numeral_value(context, factor, value);
  return scaling_overflows(context, term, value);
}

/* The variant is the symbol of the operation. */
static Term build_nonlinear(const Call *call) {
  Context *context = call->context;
  Term result = argument(call, 0);
  for (size_t i = 1; i < call->arguments->count; i++) {
    Term other = argument(call, i);
    if (overflows(context, result, other) || overflows(context, other, result))
      return fail(call->error, "this number would be larger than the limit of 2^24 bits");
    result = term_nonlinear(context, call->variant, TERMS(result, other));
  }
  return result;
}

static Term build_absolute(const Call *call) {
  Context *context = call->context;
  Term term = argument(call, 0),
       negative = term_less(context, term, term_small_number(context, 0, SORT_INT));
  return term_ite(context, negative,
                  term_scale(context, term, &(fmpq){-1, 1}, term_sort(context, term)), term);
}

static Term build_identity(const Call *call) { return argument(call, 0); }

static Term build_floor(const Call *call) {
  LINEAR(form);
  linear_append_term(call->context, &form, argument(call, 0), SMALL(1), SMALL(1));
  return term_floor(call->context, &form);
}

static Term build_integrality(const Call *call) {
  return term_at_most(call->context, argument(call, 0), build_floor(call));
}

/* Applies the arguments from `place` on. Each index opens one level of a nested array. */
static Term access_from(const Call *call, Term array, size_t place) {
  Context *context = call->context;
  Sort sort = term_sort(context, array);
  bool stores = call->variant, last = place + 1 + stores == call->arguments->count;
  if (sort_info(context, sort)->kind != KIND_ARRAY)
    return fail(call->error, place == 1 ? "select and store expect an array first"
                                        : "this array takes fewer indices");
  Term index = coerce(context, argument(call, place), sort_index(context, sort),
                      "this array's index", call->error);
  if (!index || (last && !stores)) return index ? term_read(context, array, index) : 0;
  Term inner = last ? coerce(context, argument(call, place + 1), sort_element(context, sort),
                             "this array's element", call->error)
                    : access_from(call, term_read(context, array, index), place + 1);
  return inner && stores ? term_store(context, array, index, inner) : inner;
}

static Term build_access(const Call *call) { return access_from(call, argument(call, 0), 1); }

/* The table starts with the Core theory, and ends with names that are not standard. */
enum { CORE_COUNT = 10, STANDARD_COUNT = 26 };

static const struct {
  const char *name;
  size_t fewest, most;
  Sort sort;
  int variant;
  Term (*build)(const Call *);
} operators[] = {
    {"true", 0, 0, SORT_BOOL, TERM_TRUE, build_truth},
    {"false", 0, 0, SORT_BOOL, TERM_FALSE, build_truth},
    {"not", 1, 1, SORT_BOOL, 0, build_not},
    {"and", 1, ANY_COUNT, SORT_BOOL, 0, build_and},
    {"or", 1, ANY_COUNT, SORT_BOOL, 0, build_or},
    {"=>", 2, ANY_COUNT, SORT_BOOL, 0, build_implies},
    {"xor", 1, ANY_COUNT, SORT_BOOL, 0, build_xor},
    {"=", 2, ANY_COUNT, SAME_SORT, EQUAL, build_chain},
    {"distinct", 1, ANY_COUNT, SAME_SORT, 0, build_distinct},
    {"ite", 3, 3, OWN_CHECK, 0, build_ite},
    {"+", 1, ANY_COUNT, SAME_NUMBER, 1, build_sum},
    {"-", 1, ANY_COUNT, SAME_NUMBER, -1, build_sum},
    {"*", 1, ANY_COUNT, SAME_NUMBER, SYMBOL_PRODUCT, build_nonlinear},
    {"/", 2, ANY_COUNT, SORT_REAL, SYMBOL_DIVIDE, build_nonlinear},
    {"div", 2, ANY_COUNT, SORT_INT, SYMBOL_DIV, build_nonlinear},
    {"mod", 2, 2, SORT_INT, SYMBOL_MOD, build_nonlinear},
    {"abs", 1, 1, SAME_NUMBER, 0, build_absolute},
    {"<=", 2, ANY_COUNT, SAME_NUMBER, AT_MOST, build_chain},
    {"<", 2, ANY_COUNT, SAME_NUMBER, LESS, build_chain},
    {">=", 2, ANY_COUNT, SAME_NUMBER, AT_LEAST, build_chain},
    {">", 2, ANY_COUNT, SAME_NUMBER, GREATER, build_chain},
    {"to_real", 1, 1, SORT_REAL, 0, build_identity},
    {"to_int", 1, 1, SORT_REAL, 0, build_floor},
    {"is_int", 1, 1, SORT_REAL, 0, build_integrality},
    {"select", 2, ANY_COUNT, OWN_CHECK, false, build_access},
    {"store", 3, ANY_COUNT, OWN_CHECK, true, build_access},
    /* As z3 prints them. */
    {"implies", 2, ANY_COUNT, SORT_BOOL, 0, build_implies},
    {"iff", 2, ANY_COUNT, SORT_BOOL, EQUAL, build_chain},
    {"if", 3, 3, OWN_CHECK, 0, build_ite},
};

int operator_find(const char *name) {
  for (size_t i = 0; i < LENGTH(operators); i++)
    if (operators[i].name[0] == name[0] && !strcmp(operators[i].name, name)) return (int)i + 1;
  return 0;
}

bool operator_is_core(int number) { return number && number <= CORE_COUNT; }

bool operator_needs_integers(int number) {
  return operators[number - 1].sort == SORT_INT || operators[number - 1].build == build_floor;
}

static bool is_access(const Context *context, const Sorts *domain) {
  Sort array = domain->items[0];
  return sort_info(context, array)->kind == KIND_ARRAY &&
         domain->items[1] == sort_index(context, array) &&
         (domain->count == 2 || domain->items[2] == sort_element(context, array));
}

bool operator_has_signature(const Context *context, int number, const Sorts *domain) {
  if (number <= CORE_COUNT || number > STANDARD_COUNT ||
      domain->count < operators[number - 1].fewest || domain->count > operators[number - 1].most)
    return false;
  Term (*build)(const Call *) = operators[number - 1].build;
  if (build == build_access)
    return domain->count == operators[number - 1].fewest && is_access(context, domain);
  Sort sort =
      build == build_absolute || build == build_identity ? SORT_INT : operators[number - 1].sort;
  EACH (given, *domain)
    if (given != (sort > 0 ? sort : domain->items[0]) || !sort_is_number(given)) return false;
  return true;
}

Term operator_apply(Context *context, int number, Terms *arguments, Text *error) {
  const char *name = operators[number - 1].name;
  size_t fewest = operators[number - 1].fewest, most = operators[number - 1].most;
  Sort sort = operators[number - 1].sort;
  if (arguments->count < fewest || arguments->count > most)
    return fail(error, "%s takes %s%zu argument%s, not %zu", name, most > fewest ? "at least " : "",
                fewest, fewest == 1 ? "" : "s", arguments->count);
  if (sort == SAME_NUMBER && !sort_is_number(term_sort(context, arguments->items[0])))
    sort = SORT_INT;
  if (sort > 0 && !coerce_all(context, arguments->items, arguments->count, sort, name, error))
    return 0;
  if (sort < 0 && !unify_sorts(context, arguments->items, arguments->count, name, error)) return 0;
  return operators[number - 1].build(
      &(Call){context, arguments, operators[number - 1].variant, error});
}
