#include "solver/smtlib/floats.h"

#include "core/modular.h"
#include "solver/smtlib/foreign.h"

static const char FLOATS[] = "floats";

static Sort float_sort(Context *context, size_t exponent, size_t significand) {
  SCOPED Text spelling = {0};
  text_format(&spelling, "(_ FloatingPoint %zu %zu)", exponent, significand);
  return foreign_sort(context, FLOATS, spelling.items, 0);
}

Sort named_float_sort(Context *context, const char *name) {
  static const struct {
    const char *name;
    size_t exponent, significand;
  } floats[] = {{"Float16", 5, 11}, {"Float32", 8, 24}, {"Float64", 11, 53}, {"Float128", 15, 113}};
  for (size_t i = 0; i < LENGTH(floats); i++)
    if (!strcmp(name, floats[i].name))
      return float_sort(context, floats[i].exponent, floats[i].significand);
  return 0;
}

Sort read_float_indices(Reader *reader, const Expression *indexed) {
  size_t exponent = 0, significand = 0;
  return reader_expect_index(reader, indexed, 0, 2, &exponent) &&
                 reader_expect_index(reader, indexed, 1, 2, &significand)
             ? float_sort(reader->context, exponent, significand)
             : 0;
}

/* `fields` are the numbers in its sign, exponent and significand. There is just one NaN. */
static Term make_float(Reader *reader, const size_t widths[3], const Term fields[3]) {
  Context *context = reader->context;
  Sort first = (Sort)context->sorts.count, sort = float_sort(context, widths[1], widths[2] + 1);
  if (!reader_complete_sorts(reader, first, NULL)) return 0;
  SCOPED Terms variables = {0};
  Term result = foreign_apply(reader, FLOATS, "fp", TERMS(fields[0], fields[1], fields[2]), sort);
  Symbol symbol = term_info(context, result)->symbol;
  if (symbol_info(context, symbol)->axiom) return result;
  for (size_t i = 0; i < 3; i++) PUSH(variables, term_variable(context, NULL, SORT_INT, HAS_BOUND));
  Term general = term_apply(context, symbol, variables.items),
       zero = term_small_number(context, 0, SORT_INT),
       one = term_small_number(context, 1, SORT_INT),
       is_special = term_equal(context, variables.items[1], power_of_two(context, widths[1], -1)),
       is_nan = term_and(context, is_special, -term_equal(context, variables.items[2], zero));
  static const char *const names[] = {"fp.sign", "fp.exponent", "fp.significand"};
  Term of_nan[] = {zero, variables.items[1], one}, parts[3];
  Term fit = TERM_TRUE;
  for (size_t i = 0; i < 3; i++) {
    Term field = foreign_apply(reader, FLOATS, names[i], TERMS(general), SORT_INT);
    parts[i] = term_equal(context, field, term_ite(context, is_nan, of_nan[i], variables.items[i]));
    fit = term_and(context, fit, integer_fits(context, variables.items[i], widths[i]));
  }
  symbol_info(context, symbol)->axiom =
      foreign_axiom(context, &variables, TERMS(general),
                    term_or(context, -fit, term_and_all(context, &(Terms){parts, 3, 0})));
  return result;
}

static Term read_float(Reader *reader, const Expression *head, const Terms *arguments) {
  Term fields[3];
  size_t widths[3] = {0};
  EACH (argument, *arguments)
    if (arguments->count == 3) widths[argument_index] = term_width(reader->context, argument);
  if (widths[0] != 1 || widths[1] < 2 || !widths[2])
    return REJECT(reader, head, "fp takes three bit-vectors");
  for (size_t i = 0; i < 3; i++)
    fields[i] = bits_to_integer(reader->context, arguments->items[i], false);
  return make_float(reader, widths, fields);
}

static Term read_special_float(Reader *reader, const Expression *head, const char *name) {
  Context *context = reader->context;
  size_t exponent = 0, significand = 0;
  if (!reader_expect_index(reader, head, 0, 2, &exponent) ||
      !reader_expect_index(reader, head, 1, 2, &significand))
    return 0;
  Term fields[] = {term_small_number(context, name[0] == '-', SORT_INT),
                   power_of_two(context, name[1] == 'z' ? 0 : exponent, -1),
                   term_small_number(context, name[0] == 'N', SORT_INT)};
  return make_float(reader, (size_t[]){1, exponent, significand - 1}, fields);
}

static Term read_rounding_mode(Reader *reader, const char *name) {
  static const char *const modes[] = {"RNE roundNearestTiesToEven", "RNA roundNearestTiesToAway",
                                      "RTP roundTowardPositive", "RTN roundTowardNegative",
                                      "RTZ roundTowardZero"};
  for (size_t i = 0; i < LENGTH(modes); i++) {
    if (!is_one_of(name, modes[i])) continue;
    Sort first = (Sort)reader->context->sorts.count, sort = reader_rounding_mode(reader);
    if (!reader_complete_sorts(reader, first, NULL)) return 0;
    return term_apply(reader->context, sort_info(reader->context, sort)->constructors.items[i],
                      NULL);
  }
  return 0;
}

Term read_float_literal(Reader *reader, const Expression *head, const char *name,
                        const Terms *arguments) {
  if (head->kind == TOKEN_LIST)
    return !arguments->count && is_one_of(name, "+zero -zero +oo -oo NaN")
               ? read_special_float(reader, head, name)
               : 0;
  if (!strcmp(name, "fp")) return read_float(reader, head, arguments);
  return arguments->count ? 0 : read_rounding_mode(reader, name);
}
