#include "solver/smtlib/words.h"

#include "core/nonlinear.h"

enum { WIDTH_LIMIT = 1024 };

typedef struct {
  Term value;
  size_t width;
} Word;

/* The family of arrays is no term's sort, so a word fits nowhere else. */
static Term make_word(Context *context, Term value, size_t width) {
  return term_intern(context, OP_WORD, SORT_ARRAY_FAMILY, (Symbol)width, &value, 1, NULL);
}

bool term_is_word(const Context *context, Term term) { return term_kind(context, term) == OP_WORD; }

static Word open_word(const Context *context, Term term) {
  return term_is_word(context, term)
             ? (Word){term_child(context, term, 0), (size_t)term_info(context, term)->symbol}
             : (Word){0};
}

static Term number(Context *context, slong value) {
  return term_small_number(context, value, SORT_INT);
}

/* Applies `operation` to the term and 2 ^ exponent. */
static Term with_power(Context *context, Term (*operation)(Context *, Term, const fmpz *),
                       Term term, size_t exponent) {
  INTEGER(power);
  fmpz_mul_2exp(power, SMALL(1), exponent);
  return operation(context, term, power);
}

static Term times(Context *context, Term term, const fmpz *factor) {
  return term_add(context, number(context, 0), factor, term);
}

static Term plus(Context *context, Term left, slong sign, Term right) {
  return term_add(context, left, SMALL(sign), right);
}

static Term wrap(Context *context, Term value, size_t width) {
  return make_word(context, with_power(context, term_remainder, value, width), width);
}

static Term bit(Context *context, Word word, size_t position) {
  return term_equal(context,
                    with_power(context, term_remainder,
                               with_power(context, term_divide, word.value, position), 1),
                    number(context, 1));
}

static Term signed_value(Context *context, Word word) {
  Term modulus = with_power(context, times, number(context, 1), word.width);
  Term negative = term_at_most(
      context, with_power(context, times, number(context, 1), word.width - 1), word.value);
  return term_ite(context, negative, plus(context, word.value, -1, modulus), word.value);
}

static Term shift(Context *context, Term (*operation)(Context *, Term, const fmpz *), Term value,
                  Word distance) {
  Term result = with_power(context, operation, value, distance.width);
  for (size_t places = distance.width; places--;) {
    Term here = term_equal(context, distance.value, number(context, (slong)places));
    if (here != TERM_FALSE)
      result = term_ite(context, here, with_power(context, operation, value, places), result);
  }
  return result;
}

static Term common_bits(Context *context, Word left, Word right) {
  LINEAR(sum);
  INTEGER(power);
  for (size_t position = 0; position < left.width; position++) {
    Term first = bit(context, left, position),
         both = term_and(context, first, bit(context, right, position));
    Term one = number(context, 1);
    fmpz_mul_2exp(power, SMALL(1), position);
    linear_append_term(context, &sum, term_ite(context, both, one, number(context, 0)), power,
                       SMALL(1));
  }
  linear_sort(&sum);
  return term_sum(context, &sum, SORT_INT);
}

/* 0 for any other operator. */
static Term combine(Context *context, const Expression *head, Word left, Word right) {
  Term sum = plus(context, left.value, 1, right.value);
  size_t width = left.width;
  if (expression_is(head, "concat") && width + right.width <= WIDTH_LIMIT)
    return make_word(
        context, plus(context, with_power(context, times, left.value, right.width), 1, right.value),
        width + right.width);
  if (width != right.width) return 0;
  if (expression_is(head, "bvadd")) return wrap(context, sum, width);
  if (expression_is(head, "bvsub"))
    return wrap(context, plus(context, left.value, -1, right.value), width);
  if (expression_is(head, "bvmul"))
    return wrap(context, term_multiply(context, left.value, right.value), width);
  if (expression_is(head, "bvand"))
    return make_word(context, common_bits(context, left, right), width);
  if (expression_is(head, "bvor"))
    return make_word(context, plus(context, sum, -1, common_bits(context, left, right)), width);
  if (expression_is(head, "bvxor"))
    return make_word(context, plus(context, sum, -2, common_bits(context, left, right)), width);
  if (expression_is(head, "bvshl"))
    return wrap(context, shift(context, times, left.value, right), width);
  if (expression_is(head, "bvlshr"))
    return make_word(context, shift(context, term_divide, left.value, right), width);
  if (expression_is(head, "bvashr"))
    return wrap(context, shift(context, term_divide, signed_value(context, left), right), width);
  return 0;
}

static bool is_indexed(const Expression *head, const char *name, size_t indices) {
  return expression_starts(head, "_") && head->count == indices + 2 &&
         expression_is(head->items + 1, name);
}

static bool converts_integer(const Expression *head) {
  return is_indexed(head, "int_to_bv", 1) || is_indexed(head, "int2bv", 1);
}

static Term apply_unary(Reader *reader, const Expression *head, Term argument) {
  Context *context = reader->context;
  Word word = open_word(context, argument);
  size_t high = 0, low = 0;
  if (converts_integer(head))
    return term_sort(context, argument) == SORT_INT &&
                   reader_expect_count(reader, head->items + 2, &high) && high &&
                   high <= WIDTH_LIMIT
               ? wrap(context, argument, high)
               : 0;
  if (expression_is(head, "ubv_to_int") || expression_is(head, "bv2nat") ||
      expression_is(head, "bv2int"))
    return word.value;
  if (expression_is(head, "sbv_to_int")) return signed_value(context, word);
  if (expression_is(head, "bvneg"))
    return wrap(context, plus(context, number(context, 0), -1, word.value), word.width);
  if (expression_is(head, "bvnot"))
    return make_word(context,
                     plus(context,
                          plus(context, with_power(context, times, number(context, 1), word.width),
                               -1, number(context, 1)),
                          -1, word.value),
                     word.width);
  if (!is_indexed(head, "extract", 2) || !reader_expect_count(reader, head->items + 2, &high) ||
      !reader_expect_count(reader, head->items + 3, &low))
    return 0;
  return low <= high && high < word.width
             ? wrap(context, with_power(context, term_divide, word.value, low), high - low + 1)
             : 0;
}

static Term apply(Reader *reader, const Expression *head, const Terms *arguments) {
  Context *context = reader->context;
  if (arguments->count == 1) return apply_unary(reader, head, arguments->items[0]);
  Word left = open_word(context, arguments->items[arguments->count - 2]),
       right = open_word(context, LAST(*arguments));
  bool alike = left.width && left.width == right.width;
  if (expression_is(head, "=") && arguments->count == 2 && alike)
    return term_equal(context, left.value, right.value);
  if (expression_is(head, "ite") && arguments->count == 3 && alike &&
      term_sort(context, arguments->items[0]) == SORT_BOOL)
    return make_word(context, term_ite(context, arguments->items[0], left.value, right.value),
                     left.width);
  Term result = arguments->items[0];
  for (size_t i = 1; result && i < arguments->count; i++) {
    left = open_word(context, result);
    right = open_word(context, arguments->items[i]);
    result = left.width && right.width ? combine(context, head, left, right) : 0;
  }
  return result;
}

bool applies_to_words(const Context *context, const Expression *head, const Terms *arguments) {
  EACH (argument, *arguments)
    if (term_is_word(context, argument)) return true;
  return arguments->count == 1 && converts_integer(head);
}

Term read_word_operation(Reader *reader, const Expression *head, const Terms *arguments) {
  Term result = head->kind == TOKEN_SYMBOL && head->name->term ? 0 : apply(reader, head, arguments);
  return result ? result : REJECT(reader, head, "bit-vectors are unsupported in this form");
}

Term read_word_literal(Reader *reader, const Expression *literal) {
  RATIONAL(value);
  bool binary = literal->text[1] == 'b';
  size_t width = (strlen(literal->text) - 2) * (binary ? 1 : 4);
  if (!width || width > WIDTH_LIMIT || (!binary && literal->text[1] != 'x') ||
      fmpz_set_str(&value->num, literal->text + 2, binary ? 2 : 16) || fmpq_sgn(value) < 0)
    return REJECT(reader, literal, "bit-vectors are unsupported: %s", literal->text);
  return make_word(reader->context, term_number(reader->context, value, SORT_INT), width);
}
