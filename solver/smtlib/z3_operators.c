#include "solver/smtlib/z3_operators.h"

#include "core/nonlinear.h"
#include "solver/smtlib/foreign.h"
#include "solver/smtlib/lambdas.h"
#include "solver/smtlib/operators.h"
#include "solver/smtlib/sums.h"

enum { GREATEST_DEGREE = 64, POWER_BIT_LIMIT = 1 << 22 };

/* It has the sign of the divisor. */
static Term apply_remainder(Reader *reader, Terms *arguments) {
  Context *context = reader->context;
  Term remainder = operator_apply(context, operator_find("mod"), arguments, reader->error),
       zero = term_small_number(context, 0, SORT_INT);
  if (!remainder) return 0;
  Term negated = term_add(context, zero, SMALL(-1), remainder);
  return term_ite(context, term_at_most(context, zero, arguments->items[1]), remainder, negated);
}

/* 0 if it is unspecified, or too large to spell out. */
static Term spell_out_power(Context *context, Term base, slong exponent) {
  Sort sort = term_sort(context, base);
  RATIONAL(value);
  if (term_is_numeral(context, base)) {
    term_numeral_value(context, base, value);
    if ((exponent < 0 && sort == SORT_INT) || (!value->num && exponent < (sort == SORT_REAL)) ||
        (fmpz_bits(&value->num) + fmpz_bits(&value->den)) * (size_t)labs(exponent) >
            POWER_BIT_LIMIT)
      return 0;
    fmpq_pow_si(value, value, exponent);
    return term_number(context, value, sort);
  }
  if (exponent < (sort == SORT_REAL) || exponent > GREATEST_DEGREE) return 0;
  Term power = term_small_number(context, 1, sort);
  while (exponent--) power = term_multiply(context, power, base);
  return power;
}

/* Solvers disagree on negative exponents, so there the operator stays uninterpreted. */
static void define_natural_powers(Context *context, Symbol symbol) {
  SymbolInfo *info = symbol_info(context, symbol);
  if (info->axiom) return;
  Term base = term_variable(context, NULL, SORT_INT, HAS_BOUND),
       exponent = term_variable(context, NULL, SORT_INT, HAS_BOUND);
  Term power = term_apply(context, symbol, (Term[]){base, exponent});
  Term is_natural = term_at_most(context, term_small_number(context, 0, SORT_INT), exponent);
  Term agrees = term_equal(context, power, term_power(context, base, exponent));
  info->axiom = foreign_axiom(context, TERMS(base, exponent), TERMS(power),
                              term_or(context, -is_natural, agrees));
  info->exact_where = is_natural;
}

static Term apply_power(Reader *reader, const char *name, Terms *arguments) {
  Context *context = reader->context;
  RATIONAL(exponent);
  Sort sort = unify_sorts(context, arguments->items, 2, name, reader->error);
  if (!sort || !sorts_fit(context, sort, SORT_REAL, name, reader->error)) return 0;
  bool is_constant = term_is_numeral(context, arguments->items[1]);
  if (is_constant) term_numeral_value(context, arguments->items[1], exponent);
  Term power = is_constant && rational_is_integer(exponent) && fmpz_bits(&exponent->num) < 24
                   ? spell_out_power(context, arguments->items[0], exponent->num)
                   : 0;
  if (power) return power;
  power = foreign_apply(reader, "powers", name, arguments, sort);
  if (sort == SORT_INT) define_natural_powers(context, term_info(context, power)->symbol);
  return power;
}

/* What an array holds nearly everywhere. */
static Term apply_default(Reader *reader, Term array) {
  Context *context = reader->context;
  Sort sort = term_sort(context, array);
  if (sort_info(context, sort)->kind != KIND_ARRAY)
    return fail(reader->error, "default expects an array");
  while (term_kind(context, array) == OP_STORE &&
         sort_info(context, sort_index(context, sort))->infinite)
    array = term_child(context, array, 0);
  return term_kind(context, array) == OP_CONSTANT_ARRAY
             ? term_child(context, array, 0)
             : foreign_apply(reader, "array-defaults", "default", TERMS(array),
                             sort_element(context, sort));
}

static const char TRANSCENDENTAL[] = "exp sin cos tan asin acos atan sinh cosh tanh sqrt";

static Term apply_transcendental(Reader *reader, const char *name, Term argument) {
  argument = coerce(reader->context, argument, SORT_REAL, name, reader->error);
  return argument
             ? foreign_apply(reader, "transcendental-functions", name, TERMS(argument), SORT_REAL)
             : 0;
}

Term apply_z3_operator(Reader *reader, const char *name, Terms *arguments) {
  size_t count = is_one_of(name, "rem ^ **") ? 2 : 1;
  if (!strcmp(name, "@"))
    return operator_apply(reader->context, operator_find("select"), arguments, reader->error);
  if (!is_one_of(name, "rem ^ ** default") && !is_one_of(name, TRANSCENDENTAL)) return 0;
  if (arguments->count != count)
    return fail(reader->error, "%s takes %zu argument%s, not %zu", name, count,
                count == 1 ? "" : "s", arguments->count);
  if (is_one_of(name, TRANSCENDENTAL))
    return apply_transcendental(reader, name, arguments->items[0]);
  if (count == 1) return apply_default(reader, arguments->items[0]);
  return strcmp(name, "rem") ? apply_power(reader, name, arguments)
                             : apply_remainder(reader, arguments);
}

Term function_as_array(Reader *reader, Name *function, const Terms *arguments) {
  SCOPED Sorts domain = {0};
  SCOPED Terms variables = {0};
  SCOPED Terms copies = {0};
  if (function->term)
    declared_signature(reader->context, names_declaration(&reader->names, function->term), &domain);
  if (!domain.count || arguments->count)
    return fail(reader->error, "expected (_ as-array function)");
  EACH (sort, domain) PUSH(variables, term_variable(reader->context, NULL, sort, HAS_BOUND));
  APPEND(copies, variables);
  Term body = sum_close(reader->context, apply_name(reader, function, &copies, 0));
  return body ? make_lambda(reader, &variables, body) : 0;
}

static Term with_field(Reader *reader, Symbol constructor, size_t field, Term record, Term value) {
  Context *context = reader->context;
  SCOPED Terms fields = {0};
  EACH (sort, symbol_info(context, constructor)->domain) {
    PUSH(fields, sort_index == field ? coerce(context, value, sort, "update-field", reader->error)
                                     : term_field(context, constructor, sort_index, record));
    if (!LAST(fields)) return 0;
  }
  Term updated = term_apply(context, constructor, fields.items);
  return term_ite(context, term_tester(context, constructor, record), updated, record);
}

Term update_field(Reader *reader, const char *selector, const Terms *arguments) {
  Context *context = reader->context;
  if (arguments->count != 2)
    return fail(reader->error, "update-field takes 2 arguments, not %zu", arguments->count);
  EACH (constructor, sort_info(context, term_sort(context, arguments->items[0]))->constructors)
    for (size_t field = 0; field < symbol_info(context, constructor)->domain.count; field++)
      if (!strcmp(symbol_info(context, constructor_selector(constructor, field))->name, selector))
        return with_field(reader, constructor, field, arguments->items[0], arguments->items[1]);
  return fail(reader->error, "the updated term has no field %s", selector);
}
