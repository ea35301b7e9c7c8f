#include "solver/smtlib/words.h"

#include "core/nonlinear.h"
#include "solver/smtlib/foreign.h"
#include "solver/smtlib/operators.h"
#include "solver/smtlib/sums.h"

static const char BITS[] = "bit-vectors", SORT_PREFIX[] = "(_ BitVec ";
/* Beyond this, what works bit by bit is uninterpreted. */
enum { WIDEST_SPELLED_OUT = 1024, WIDTH_LIMIT = 1 << 20 };

typedef struct {
  Term value;
  size_t width;
} Word;

/* The family of arrays is no term's sort, so a word fits nowhere else. */
static Term make_word(Context *context, Term value, size_t width) {
  return term_intern(context, OP_WORD, SORT_ARRAY_FAMILY, (Symbol)width, &value, 1, NULL);
}

static bool is_word(const Context *context, Term term) {
  return term_kind(context, term) == OP_WORD;
}

Sort word_sort(Context *context, size_t width) {
  SCOPED Text spelling = {0};
  text_format(&spelling, "%s%zu)", SORT_PREFIX, width);
  return foreign_sort(context, BITS, spelling.items, 0);
}

size_t word_width(const Context *context, Term term) {
  const SortInfo *sort = sort_info(context, term_sort(context, term));
  if (is_word(context, term)) return (size_t)term_info(context, term)->symbol;
  return sort->theory == BITS ? strtoul(sort->name + strlen(SORT_PREFIX), NULL, 10) : 0;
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

Term word_greatest(Context *context, size_t width) {
  return plus(context, with_power(context, times, number(context, 1), width), -1,
              number(context, 1));
}

Term word_fits(Context *context, Term value, size_t width) {
  Term above = term_at_most(context, number(context, 0), value);
  return term_and(context, above, term_at_most(context, value, word_greatest(context, width)));
}

/* The two operators between a sort and the integers, which are inverse to each other. */
static void find_conversions(Reader *reader, Sort sort, size_t width, Symbol *opening,
                             Symbol *closing) {
  Context *context = reader->context;
  SCOPED Text spelling = {0};
  text_format(&spelling, "(_ int_to_bv %zu)", width);
  *closing = foreign_symbol(reader, BITS, spelling.items, TERMS(number(context, 0)), sort);
  *opening = foreign_symbol(reader, BITS, "ubv_to_int",
                            TERMS(term_apply(context, *closing, TERMS(number(context, 0))->items)),
                            SORT_INT);
  if (symbol_info(context, *opening)->axiom) return;
  Term vector = term_variable(context, NULL, sort, HAS_BOUND),
       value = term_variable(context, NULL, SORT_INT, HAS_BOUND),
       opened = term_apply(context, *opening, &vector),
       closed = term_apply(context, *closing, &value),
       returns = term_equal(context, term_apply(context, *closing, &opened), vector);
  symbol_info(context, *opening)->axiom =
      foreign_axiom(context, TERMS(vector), TERMS(opened),
                    term_and(context, returns, word_fits(context, opened, width)));
  returns = term_equal(context, term_apply(context, *opening, &closed), value);
  symbol_info(context, *closing)->axiom =
      foreign_axiom(context, TERMS(value), TERMS(closed),
                    term_or(context, returns, -word_fits(context, value, width)));
}

Term word_value(Reader *reader, Term term) {
  Context *context = reader->context;
  Symbol opening, closing;
  if (is_word(context, term)) return term_child(context, term, 0);
  find_conversions(reader, term_sort(context, term), word_width(context, term), &opening, &closing);
  return term_kind(context, term) == OP_APPLY && term_info(context, term)->symbol == closing
             ? term_child(context, term, 0)
             : term_apply(context, opening, &term);
}

Term word_close(Reader *reader, Term term) {
  Context *context = reader->context;
  Symbol opening, closing;
  if (!term || !is_word(context, term)) return term;
  Sort first = (Sort)context->sorts.count, sort = word_sort(context, word_width(context, term));
  if (!reader_complete_sorts(reader, first, NULL)) return 0;
  find_conversions(reader, sort, word_width(context, term), &opening, &closing);
  return term_apply(context, closing, term_children(context, term).items);
}

static Word open_word(Reader *reader, Term term) {
  size_t width = word_width(reader->context, term);
  return (Word){width ? word_value(reader, term) : 0, width};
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

static Term complement(Context *context, Word word) {
  return plus(context, word_greatest(context, word.width), -1, word.value);
}

/* Each of these returns the value, or 0 for any other operator. */
static Term combine_bits(Context *context, const char *name, Word left, Word right) {
  if (left.width > WIDEST_SPELLED_OUT) return 0;
  if (!strcmp(name, "bvshl")) return shift(context, times, left.value, right);
  if (!strcmp(name, "bvlshr")) return shift(context, term_divide, left.value, right);
  if (!strcmp(name, "bvashr"))
    return shift(context, term_divide, signed_value(context, left), right);
  if (!is_one_of(name, "bvand bvnand bvor bvnor bvxor bvxnor")) return 0;
  Term value = common_bits(context, left, right);
  if (strstr(name, "or"))
    value =
        plus(context, plus(context, left.value, 1, right.value), name[2] == 'x' ? -2 : -1, value);
  return is_one_of(name, "bvnand bvnor bvxnor") ? complement(context, (Word){value, left.width})
                                                : value;
}

static Term divide(Context *context, Symbol operation, Word left, Term divisor) {
  Term is_zero = term_equal(context, divisor, number(context, 0)),
       by_zero = operation == SYMBOL_DIV ? word_greatest(context, left.width) : left.value;
  return is_zero == TERM_TRUE ? by_zero
                              : term_ite(context, is_zero, by_zero,
                                         term_quotient(context, operation, left.value, divisor));
}

static Term combine_numbers(Context *context, const char *name, Word left, Word right) {
  if (is_one_of(name, "bvadd bvsub"))
    return plus(context, left.value, name[2] == 'a' ? 1 : -1, right.value);
  if (!strcmp(name, "bvmul")) return term_multiply(context, left.value, right.value);
  return is_one_of(name, "bvudiv bvurem")
             ? divide(context, name[3] == 'd' ? SYMBOL_DIV : SYMBOL_MOD, left, right.value)
             : 0;
}

static Term compare(Context *context, const char *name, Word left, Word right) {
  if (name[3] == 'g') SWAP(left, right);
  Term smaller = name[2] == 's' ? signed_value(context, left) : left.value,
       larger = name[2] == 's' ? signed_value(context, right) : right.value;
  return (name[4] == 't' ? term_less : term_at_most)(context, smaller, larger);
}

static Term combine(Reader *reader, const char *name, Word left, Word right) {
  Context *context = reader->context;
  size_t width = left.width;
  if (!strcmp(name, "concat") && width + right.width <= WIDTH_LIMIT)
    return make_word(
        context, plus(context, with_power(context, times, left.value, right.width), 1, right.value),
        width + right.width);
  if (width != right.width) return 0;
  if (!strcmp(name, "bvcomp"))
    return make_word(context,
                     term_ite(context, term_equal(context, left.value, right.value),
                              number(context, 1), number(context, 0)),
                     1);
  if (is_one_of(name, "bvult bvule bvugt bvuge bvslt bvsle bvsgt bvsge"))
    return compare(context, name, left, right);
  if (is_one_of(name, "bvuaddo bvsaddo bvumulo bvsmulo bvusubo bvssubo bvsdivo bvumul_noovfl "
                      "bvsmul_noovfl bvsmul_noudfl"))
    return foreign_apply(reader, BITS, name,
                         TERMS(left.value, right.value, number(context, (slong)width)), SORT_BOOL);
  Term value = combine_numbers(context, name, left, right);
  if (!value) value = combine_bits(context, name, left, right);
  if (value && !is_one_of(name, "bvadd bvsub bvmul bvshl bvashr"))
    return make_word(context, value, width);
  if (!value && is_one_of(name, "bvsdiv bvsrem bvsmod ext_rotate_left ext_rotate_right bvshl "
                                "bvlshr bvashr bvand bvnand bvor bvnor bvxor bvxnor"))
    value = foreign_apply(reader, BITS, name,
                          TERMS(left.value, right.value, number(context, (slong)width)), SORT_INT);
  return value ? wrap(context, value, width) : 0;
}

static Term rotate_left(Context *context, Word word, size_t distance) {
  Term low = with_power(context, term_remainder, word.value, word.width - distance);
  low = with_power(context, times, low, distance);
  return make_word(
      context,
      plus(context, low, 1, with_power(context, term_divide, word.value, word.width - distance)),
      word.width);
}

static Term apply_indexed(Reader *reader, const Expression *head, Word word) {
  Context *context = reader->context;
  const char *name = expression_text(head->items + 1);
  size_t index = 0, low = 0;
  if (head->count != 3U + !strcmp(name, "extract") ||
      !reader_expect_count(reader, head->items + 2, &index))
    return 0;
  if (head->count == 4)
    return reader_expect_count(reader, head->items + 3, &low) && low <= index && index < word.width
               ? wrap(context, with_power(context, term_divide, word.value, low), index - low + 1)
               : 0;
  if (!strcmp(name, "rotate_left")) return rotate_left(context, word, index % word.width);
  if (!strcmp(name, "rotate_right"))
    return rotate_left(context, word, word.width - index % word.width);
  if (!strcmp(name, "repeat") && index && index * word.width <= WIDTH_LIMIT) {
    Term ones = term_quotient(context, SYMBOL_DIV, word_greatest(context, index * word.width),
                              word_greatest(context, word.width));
    return make_word(context, term_multiply(context, word.value, ones), index * word.width);
  }
  if (word.width + index > WIDTH_LIMIT) return 0;
  if (!strcmp(name, "zero_extend")) return make_word(context, word.value, word.width + index);
  return strcmp(name, "sign_extend")
             ? 0
             : wrap(context, signed_value(context, word), word.width + index);
}

static Term apply_unary(Context *context, const char *name, Word word) {
  if (is_one_of(name, "ubv_to_int bv2nat bv2int")) return word.value;
  if (!strcmp(name, "sbv_to_int")) return signed_value(context, word);
  if (!strcmp(name, "bvneg"))
    return wrap(context, plus(context, number(context, 0), -1, word.value), word.width);
  if (!strcmp(name, "bvnego"))
    return term_equal(context, word.value,
                      with_power(context, times, number(context, 1), word.width - 1));
  return strcmp(name, "bvnot") ? 0 : make_word(context, complement(context, word), word.width);
}

static Term apply(Reader *reader, const Expression *head, const Terms *arguments) {
  Context *context = reader->context;
  const char *name = expression_text(head);
  Term result = arguments->items[0];
  if (!word_width(context, result)) return 0;
  if (arguments->count == 1)
    return head->kind == TOKEN_LIST ? apply_indexed(reader, head, open_word(reader, result))
                                    : apply_unary(context, name, open_word(reader, result));
  for (size_t i = 1; result && i < arguments->count; i++) {
    Word left = open_word(reader, result), right = open_word(reader, arguments->items[i]);
    result = left.width && right.width ? combine(reader, name, left, right) : 0;
  }
  return result;
}

/* An equation or a choice stays with the integers if both its sides are there. */
static Term apply_core(Context *context, const char *name, const Terms *arguments) {
  if (arguments->count < 2) return 0;
  Term left = arguments->items[arguments->count - 2], right = LAST(*arguments);
  if (!is_word(context, left) || !is_word(context, right) ||
      word_width(context, left) != word_width(context, right))
    return 0;
  if (!strcmp(name, "=") && arguments->count == 2)
    return term_equal(context, term_child(context, left, 0), term_child(context, right, 0));
  if (strcmp(name, "ite") != 0 || arguments->count != 3 ||
      term_sort(context, arguments->items[0]) != SORT_BOOL)
    return 0;
  return make_word(context,
                   term_ite(context, arguments->items[0], term_child(context, left, 0),
                            term_child(context, right, 0)),
                   word_width(context, left));
}

static Term convert_integer(Reader *reader, const Expression *head, const Terms *arguments) {
  size_t width = 0;
  Term value = arguments->count == 1 ? sum_close(reader->context, arguments->items[0]) : 0;
  return value && head->count == 3 && term_sort(reader->context, value) == SORT_INT &&
                 reader_expect_count(reader, head->items + 2, &width) && width
             ? wrap(reader->context, value, width)
             : 0;
}

Term read_word_operation(Reader *reader, const Expression *head, const Terms *arguments) {
  bool is_indexed = expression_starts(head, "_") && head->count > 2, has_words = false;
  EACH (argument, *arguments) has_words |= word_width(reader->context, argument) > 0;
  if (is_indexed ? !arguments->count : !has_words || head->kind != TOKEN_SYMBOL || head->name->term)
    return 0;
  const char *name = expression_text(is_indexed ? head->items + 1 : head);
  bool converts = is_indexed && is_one_of(name, "int_to_bv int2bv nat2bv");
  if (!converts && strncmp(name, "bv", 2) != 0 &&
      !is_one_of(name, "concat extract repeat zero_extend sign_extend rotate_left rotate_right "
                       "ext_rotate_left ext_rotate_right ubv_to_int sbv_to_int"))
    return apply_core(reader->context, name, arguments);
  Term result = (converts ? convert_integer : apply)(reader, head, arguments);
  return result ? result
                : REJECT(reader, head, "%s is unknown, or does not take such arguments", name);
}

bool is_word_literal(const Expression *expression) {
  if (!expression_starts(expression, "_") || expression->count != 3)
    return expression->kind == TOKEN_BITS;
  const char *name = expression_text(expression->items + 1);
  return !strncmp(name, "bv", 2) && name[2] && !name[2 + strspn(name + 2, "0123456789")];
}

Term read_word_literal(Reader *reader, const Expression *literal) {
  RATIONAL(value);
  if (literal->kind == TOKEN_LIST) {
    Term word = convert_integer(
        reader, literal,
        TERMS(parse_number(reader->context, expression_text(literal->items + 1) + 2)));
    return word ? word : REJECT(reader, literal, "expected a width above 0");
  }
  bool binary = literal->text[1] == 'b';
  size_t width = (strlen(literal->text) - 2) * (binary ? 1 : 4);
  if (!width || width > WIDTH_LIMIT || (!binary && literal->text[1] != 'x') ||
      fmpz_set_str(&value->num, literal->text + 2, binary ? 2 : 16) || fmpq_sgn(value) < 0)
    return REJECT(reader, literal, "malformed bit-vector %s", literal->text);
  return make_word(reader->context, term_number(reader->context, value, SORT_INT), width);
}
