#include "solver/prep/ranges.h"

#include "core/modular.h"
#include "core/nonlinear.h"
#include "solver/prep/limits.h"
#include "solver/prep/locals.h"

enum { WIDEST_CONSTANT = 64, WIDEST_TERM = 512 };

/* `bits` is signed just if `least` is negative. The bounds are numerals. */
typedef struct {
  Term bits, least, greatest;
} Word;

typedef struct {
  Context *context;
  size_t width; /* the most bits, apart from a sign, that a constant may range over */
  Limits limits;
  Map done;
  VECTOR(Word) words;
  Terms conditions, *definitions;
  bool has_failed, has_restricted;
} Encoder;

static const fmpz *value_of(const Encoder *encoder, Term numeral) {
  return term_info(encoder->context, numeral)->numbers;
}

static Term number(const Encoder *encoder, const fmpz *value) {
  return term_number(encoder->context, &(fmpq){*value, 1}, SORT_INT);
}

static Term plus(const Encoder *encoder, Term left, slong sign, Term right) {
  return term_add(encoder->context, left, SMALL(sign), right);
}

static bool is_signed(const Encoder *encoder, Word word) {
  return integer_sign(value_of(encoder, word.least)) < 0;
}

static size_t width_for(Encoder *encoder, Word range) {
  INTEGER(below);
  size_t width = integer_sign(value_of(encoder, range.greatest)) > 0
                     ? fmpz_bits(value_of(encoder, range.greatest))
                     : 0;
  fmpz_complement(below, value_of(encoder, range.least));
  if (is_signed(encoder, range)) width = 1 + (fmpz_bits(below) > width ? fmpz_bits(below) : width);
  encoder->has_failed |= width > WIDEST_TERM;
  return width && !encoder->has_failed ? width : 1;
}

static Term resize(const Encoder *encoder, Word word, size_t width) {
  return width < term_width(encoder->context, word.bits)
             ? bits_extract(encoder->context, word.bits, 0, width)
             : bits_extend(encoder->context, word.bits, width, is_signed(encoder, word));
}

static void include(const Encoder *encoder, Word *range, Term numeral) {
  if (!range->least || fmpz_cmp(value_of(encoder, numeral), value_of(encoder, range->least)) < 0)
    range->least = numeral;
  if (!range->greatest ||
      fmpz_cmp(value_of(encoder, numeral), value_of(encoder, range->greatest)) > 0)
    range->greatest = numeral;
}

static Word hull(const Encoder *encoder, Word first, Word second) {
  include(encoder, &first, second.least);
  include(encoder, &first, second.greatest);
  return first;
}

static Word constant(Encoder *encoder, const fmpz *value) {
  Word word = {0, number(encoder, value), number(encoder, value)};
  word.bits = bits_numeral(encoder->context, value, width_for(encoder, word));
  return word;
}

static Word add(Encoder *encoder, Word left, Word right) {
  Word sum = {0, plus(encoder, left.least, 1, right.least),
              plus(encoder, left.greatest, 1, right.greatest)};
  size_t width = width_for(encoder, sum);
  Term first = resize(encoder, left, width);
  sum.bits = bits_add(encoder->context, first, 1, resize(encoder, right, width));
  return sum;
}

static Word multiply(Encoder *encoder, Word left, Word right) {
  Context *context = encoder->context;
  Word product = {0};
  for (unsigned corner = 0; corner < 4; corner++)
    include(encoder, &product,
            term_multiply(context, corner & 1U ? left.least : left.greatest,
                          corner & 2U ? right.least : right.greatest));
  if (left.bits == right.bits && is_signed(encoder, left) == is_signed(encoder, right) &&
      is_signed(encoder, product))
    product.least = number(encoder, SMALL(0));
  size_t width = width_for(encoder, product);
  Term first = resize(encoder, left, width);
  product.bits = bits_multiply(context, first, resize(encoder, right, width));
  return product;
}

static Term compare(Encoder *encoder, Word left, Word right, bool is_equation) {
  Word both = hull(encoder, left, right);
  size_t width = width_for(encoder, both);
  Term first = resize(encoder, left, width), second = resize(encoder, right, width);
  return is_equation ? term_equal(encoder->context, first, second)
                     : bits_at_most(encoder->context, first, second, is_signed(encoder, both));
}

static Word unknown(Encoder *encoder, Term least, Term greatest) {
  Context *context = encoder->context;
  Word word = {0, least, greatest};
  size_t width = width_for(encoder, word);
  word.bits = term_variable(context, NULL, bits_sort(context, width), 0);
  Term ends[] = {bits_from_integer(context, least, width), word.bits,
                 bits_from_integer(context, greatest, width)};
  for (size_t i = 0; i < 2; i++)
    PUSH(encoder->conditions,
         bits_at_most(context, ends[i], ends[i + 1], is_signed(encoder, word)));
  return word;
}

static Word encode_constant(Encoder *encoder, Term variable) {
  Context *context = encoder->context;
  Window window = limits_window(&encoder->limits, context, variable, encoder->width);
  encoder->has_restricted |= !window.is_whole;
  encoder->has_failed |= term_less(context, window.greatest, window.least) == TERM_TRUE;
  Word word = unknown(encoder, window.least, window.greatest);
  PUSH(*encoder->definitions, variable);
  PUSH(*encoder->definitions, bits_to_integer(context, word.bits, is_signed(encoder, word)));
  return word;
}

static Word word_of(Encoder *encoder, Term term);

static Word encode_form(Encoder *encoder, const Linear *form) {
  Word sum = constant(encoder, &form->constant);
  EACH (item, *form) {
    Word leaf = word_of(encoder, item.leaf);
    sum =
        add(encoder, sum,
            item.coefficient == 1 ? leaf
                                  : multiply(encoder, leaf, constant(encoder, &item.coefficient)));
  }
  return sum;
}

static Word encode_shift(Encoder *encoder, Word dividend, const fmpz *power) {
  Context *context = encoder->context;
  Word quotient = {0, term_divide(context, dividend.least, power),
                   term_divide(context, dividend.greatest, power)};
  size_t width = width_for(encoder, quotient), places = fmpz_val2(power);
  quotient.bits = bits_extract(context, resize(encoder, dividend, width + places), places, width);
  return quotient;
}

/* It takes the divisor to be positive, which restricts the search unless that is known. */
static Word encode_division(Encoder *encoder, Word dividend, Word divisor, bool wants_remainder) {
  Context *context = encoder->context;
  Word zero = constant(encoder, SMALL(0)), one = constant(encoder, SMALL(1)),
       range = hull(encoder, dividend, zero);
  bool is_positive = integer_sign(value_of(encoder, divisor.least)) > 0;
  const fmpz *least = is_positive ? value_of(encoder, divisor.least) : SMALL(1);
  encoder->has_restricted |= !is_positive;
  Word quotient = unknown(encoder, term_divide(context, range.least, least),
                          term_divide(context, range.greatest, least));
  Word remainder = unknown(encoder, zero.least, hull(encoder, divisor, zero).greatest);
  PUSH(encoder->conditions, compare(encoder, add(encoder, remainder, one), divisor, false));
  PUSH(encoder->conditions,
       compare(encoder, dividend, add(encoder, multiply(encoder, quotient, divisor), remainder),
               true));
  return wants_remainder ? remainder : quotient;
}

static Term encode_formula(void *state, Term formula);

static Word encode_choice(Encoder *encoder, const Term *parts) {
  Word then = word_of(encoder, parts[1]), otherwise = word_of(encoder, parts[2]),
       result = hull(encoder, then, otherwise);
  size_t width = width_for(encoder, result);
  Term condition = encode_formula(encoder, parts[0]), first = resize(encoder, then, width);
  result.bits = term_ite(encoder->context, condition, first, resize(encoder, otherwise, width));
  return result;
}

static Word encode_term(Encoder *encoder, Term term) {
  const TermInfo *info = term_info(encoder->context, term);
  encoder->has_failed |= info->sort != SORT_INT ||
                         (info->kind == OP_FLOOR && !(info->flags & IS_INTEGRAL)) ||
                         (info->kind == OP_NONLINEAR && info->symbol == SYMBOL_POWER) ||
                         out_of_budget(encoder->context);
  if (encoder->has_failed) return constant(encoder, SMALL(0));
  if (info->kind == OP_VARIABLE) return encode_constant(encoder, term);
  if (info->kind == OP_ITE) return encode_choice(encoder, info->children.items);
  if (info->numbers) {
    LINEAR(form);
    form = linear_inside(encoder->context, term);
    Word sum = encode_form(encoder, &form);
    if (fmpz_popcnt(&form.denominator) == 1) return encode_shift(encoder, sum, &form.denominator);
    return encode_division(encoder, sum, constant(encoder, &form.denominator), false);
  }
  Terms others = {(Term *)info->children.items, info->children.count - 1, 0};
  Word left = word_of(encoder, term_nonlinear(encoder->context, SYMBOL_PRODUCT, &others)),
       right = word_of(encoder, LAST(info->children));
  return info->symbol == SYMBOL_PRODUCT
             ? multiply(encoder, left, right)
             : encode_division(encoder, left, right, info->symbol == SYMBOL_MOD);
}

static Word word_of(Encoder *encoder, Term term) {
  if (!map_get(&encoder->done, term)) {
    PUSH(encoder->words, encode_term(encoder, term));
    map_set(&encoder->done, term, (int32_t)encoder->words.count);
  }
  return encoder->words.items[map_get(&encoder->done, term) - 1];
}

/* With positive coefficients on both sides, there is often no sign to carry. */
static Term encode_atom(Encoder *encoder, Term atom) {
  Context *context = encoder->context;
  bool is_equation = term_kind(context, atom) == OP_EQUAL;
  LINEAR(row);
  LINEAR(left);
  LINEAR(right);
  row = is_equation
            ? linear_difference(context, term_child(context, atom, 0), term_child(context, atom, 1))
            : linear_inside(context, atom);
  linear_sides(&row, &left, &right);
  Word first = encode_form(encoder, &left);
  return compare(encoder, first, encode_form(encoder, &right), is_equation);
}

static Term encode_formula(void *state, Term formula) {
  Encoder *encoder = state;
  Context *context = encoder->context;
  Operator kind = term_kind(context, formula);
  if (formula < 0) return -encode_formula(state, -formula);
  if (kind == OP_TRUE || kind == OP_VARIABLE) return formula;
  if (map_get(&encoder->done, formula)) return map_get(&encoder->done, formula);
  Term result = kind == OP_AND || term_is_equivalence(context, formula)
                    ? term_map_children(context, formula, encode_formula, state)
                : kind == OP_AT_MOST || kind == OP_EQUAL ? encode_atom(encoder, formula)
                : kind == OP_DISTINCT
                    ? encode_formula(state, term_expand_distinct(context, formula))
                    : 0;
  encoder->has_failed |= !result;
  return map_set(&encoder->done, formula, result ? result : TERM_TRUE);
}

/* 0 if it cannot be encoded. */
static Term encode(const Problem *problem, size_t width, Terms *definitions, bool *has_restricted) {
  Context *context = problem->context;
  Encoder encoder = {context, width, .definitions = definitions};
  if (!term_has(context, problem->formula, HAS_NONLINEAR) ||
      term_has(context, problem->formula, HAS_BITS | HAS_STRUCTURE))
    return 0;
  limits_find(&encoder.limits, context, problem->formula);
  PUSH(encoder.conditions, encode_formula(&encoder, problem->formula));
  Term result = encoder.has_failed ? 0 : term_and_all(context, &encoder.conditions);
  *has_restricted = encoder.has_restricted;
  limits_release(&encoder.limits);
  RELEASE(&encoder.done, &encoder.words, &encoder.conditions);
  return result;
}

static Term apply_encoding(const Problem *problem, int variant, void **state) {
  bool has_restricted = false;
  Term result =
      variant ? 0 : encode(problem, WIDEST_CONSTANT, transform_terms(state), &has_restricted);
  return has_restricted ? 0 : result;
}

static Term apply_restriction(const Problem *problem, int variant, void **state) {
  static const size_t widths[] = {1, 2, 3, 4, 5, 6, 8, 10, 12, 16, 24, 33};
  bool has_restricted = false;
  Term result = (size_t)variant < LENGTH(widths)
                    ? encode(problem, widths[variant], transform_terms(state), &has_restricted)
                    : 0;
  return has_restricted ? result : 0;
}

const Transform bit_encoding = {
    "the encoding in bits", ON_BOTH, ON_SAT, apply_encoding, locals_restore_model,
    transform_release_terms};
const Transform range_restriction = {
    "a bounded search",     ON_SAT, ON_SAT, apply_restriction, locals_restore_model,
    transform_release_terms};
