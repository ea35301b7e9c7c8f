#include "solver/smtlib/bit_operators.h"

#include "core/modular.h"
#include "solver/prep/integers.h"
#include "solver/smtlib/operators.h"

/* One application. With more than two arguments, `left` is the result so far. */
typedef struct {
  Context *context;
  Term left, right;
  size_t width; /* of `left` */
  size_t indices[2];
  int variant;
} Call;

static Term sign_of(Context *context, Term term) {
  return bits_test(context, term, term_width(context, term) - 1);
}

static Term numeral(const Call *call, slong value) {
  return bits_small(call->context, value, call->width);
}

static Term as_bit(Context *context, Term formula) {
  Term one = bits_small(context, 1, 1);
  return term_ite(context, formula, one, bits_small(context, 0, 1));
}

static Term negate_if(Context *context, Term condition, Term term) {
  return term_ite(context, condition, bits_negate(context, term), term);
}

static Term build_not(const Call *call) { return bits_not(call->context, call->left); }
static Term build_negation(const Call *call) { return bits_negate(call->context, call->left); }
static Term build_sum(const Call *call) {
  return bits_add(call->context, call->left, call->variant, call->right);
}
static Term build_product(const Call *call) {
  return bits_multiply(call->context, call->left, call->right);
}
static Term build_division(const Call *call) {
  return bits_divide(call->context, (Operator)call->variant, call->left, call->right);
}
static Term build_shift(const Call *call) {
  return bits_shift(call->context, (Operator)call->variant, call->left, call->right);
}

/* A negative variant complements the result. */
static Term build_bitwise(const Call *call) {
  Term result = bits_combine(call->context, (Operator)abs(call->variant), call->left, call->right);
  return call->variant < 0 ? bits_not(call->context, result) : result;
}

static Term build_signed_division(const Call *call) {
  Context *context = call->context;
  Term above = sign_of(context, call->left), below = sign_of(context, call->right);
  Term dividend = negate_if(context, above, call->left);
  Term result = bits_divide(context, (Operator)call->variant, dividend,
                            negate_if(context, below, call->right));
  return negate_if(context,
                   call->variant == OP_BITS_QUOTIENT ? -term_equal(context, above, below) : above,
                   result);
}

/* It has the sign of the divisor. */
static Term build_signed_modulus(const Call *call) {
  Context *context = call->context;
  Term remainder = build_signed_division(call), above = sign_of(context, call->left);
  Term agrees = term_equal(context, above, sign_of(context, call->right));
  agrees = term_or(context, agrees, bits_equal(context, remainder, numeral(call, 0)));
  return term_ite(context, agrees, remainder, bits_add(context, remainder, 1, call->right));
}

enum { SIGNED = 1, STRICT = 2, REVERSED = 4 };

static Term build_comparison(const Call *call) {
  unsigned variant = (unsigned)call->variant;
  bool is_reversed = variant & REVERSED;
  return (variant & STRICT ? bits_less : bits_at_most)(
      call->context, is_reversed ? call->right : call->left, is_reversed ? call->left : call->right,
      variant & SIGNED);
}

static Term build_agreement(const Call *call) {
  return as_bit(call->context, bits_equal(call->context, call->left, call->right));
}

/* The variant is the numeral that all bits together must be, or for 0 must not. */
static Term build_reduction(const Call *call) {
  Term is_uniform = bits_equal(call->context, call->left, numeral(call, call->variant));
  return as_bit(call->context, term_signed(is_uniform, call->variant));
}

static Term build_least(const Call *call) {
  return bits_equal(call->context, call->left,
                    bits_power(call->context, call->width - 1, call->width));
}

static Term build_carry(const Call *call) {
  return bits_less(call->context, bits_not(call->context, call->left), call->right, false);
}

static Term build_signed_carry(const Call *call) {
  Context *context = call->context;
  Term sign = sign_of(context, call->left);
  Term alike =
      term_equal(context, sign, term_signed(sign_of(context, call->right), call->variant > 0));
  return term_and(context, alike, -term_equal(context, sign, sign_of(context, build_sum(call))));
}

static Term build_division_overflow(const Call *call) {
  Term is_least = build_least(call);
  return term_and(call->context, is_least,
                  bits_equal(call->context, call->right, numeral(call, -1)));
}

/* With NEGATED it says that the product fits; with one of the other two, on that side. */
enum { NEGATED = 2, ABOVE = 4, BELOW = 8 };

static Term build_product_overflow(const Call *call) {
  Context *context = call->context;
  unsigned variant = (unsigned)call->variant;
  bool is_signed = variant & SIGNED;
  size_t width = call->width;
  Term left = bits_extend(context, call->left, 2 * width, is_signed);
  Term product =
      bits_multiply(context, left, bits_extend(context, call->right, 2 * width, is_signed));
  Term spills = -bits_equal(
      context, product,
      bits_extend(context, bits_extract(context, product, 0, width), 2 * width, is_signed));
  if (variant & (ABOVE | BELOW))
    spills = term_and(context, spills, term_signed(sign_of(context, product), variant & BELOW));
  return term_signed(spills, !(variant & NEGATED));
}

static Term rotate(const Call *call, Term distance) {
  Context *context = call->context;
  Term rest = bits_add(context, numeral(call, (slong)call->width), -1, distance);
  if (call->variant < 0) SWAP(distance, rest);
  Term high = bits_shift(context, OP_SHIFT_LEFT, call->left, distance);
  return bits_combine(context, OP_BITS_OR, high,
                      bits_shift(context, OP_SHIFT_RIGHT, call->left, rest));
}

static Term build_rotation(const Call *call) {
  return rotate(call, numeral(call, (slong)(call->indices[0] % call->width)));
}

static Term build_open_rotation(const Call *call) {
  return rotate(call, bits_divide(call->context, OP_BITS_REMAINDER, call->right,
                                  numeral(call, (slong)call->width)));
}

/* The rest return 0 if an index or a width is out of range. */
static Term build_concat(const Call *call) {
  return call->width + term_width(call->context, call->right) <= WIDTH_LIMIT
             ? bits_concat(call->context, call->left, call->right)
             : 0;
}

static Term build_extract(const Call *call) {
  size_t high = call->indices[0], low = call->indices[1];
  return low <= high && high < call->width
             ? bits_extract(call->context, call->left, low, high - low + 1)
             : 0;
}

static Term build_test(const Call *call) {
  return call->indices[0] < call->width ? bits_test(call->context, call->left, call->indices[0])
                                        : 0;
}

static Term build_extension(const Call *call) {
  size_t width = call->width + call->indices[0];
  return width <= WIDTH_LIMIT ? bits_extend(call->context, call->left, width, call->variant) : 0;
}

static Term build_repetition(const Call *call) {
  size_t count = call->indices[0];
  Term result = 0;
  if (count * call->width > WIDTH_LIMIT) return 0;
  for (Term block = call->left; count; count /= 2) {
    if (count % 2) result = result ? bits_concat(call->context, block, result) : block;
    if (count > 1) block = bits_concat(call->context, block, block);
  }
  return result;
}

static Term build_to_integer(const Call *call) {
  return bits_to_integer(call->context, call->left, call->variant);
}

static Term build_from_integer(const Call *call) {
  return call->indices[0] ? bits_from_integer(call->context, call->left, call->indices[0]) : 0;
}

/* How many arguments: a chain has any number, and associates to the left. */
enum { UNARY = 1, BINARY, CHAIN };

static const struct BitOperator {
  const char *names;
  size_t index_count, arity;
  Term (*build)(const Call *);
  int variant;
} operators[] = {
    {"extract", 2, UNARY, build_extract, 0},
    {"bvadd", 0, CHAIN, build_sum, 1},
    {"bvand", 0, CHAIN, build_bitwise, OP_BITS_AND},
    {"bvor", 0, CHAIN, build_bitwise, OP_BITS_OR},
    {"bvxor", 0, CHAIN, build_bitwise, OP_BITS_XOR},
    {"concat", 0, CHAIN, build_concat, 0},
    {"bvmul", 0, CHAIN, build_product, 0},
    {"bvsub", 0, CHAIN, build_sum, -1},
    {"bvnot", 0, UNARY, build_not, 0},
    {"bvneg", 0, UNARY, build_negation, 0},
    {"zero_extend", 1, UNARY, build_extension, false},
    {"sign_extend", 1, UNARY, build_extension, true},
    {"bvule", 0, BINARY, build_comparison, 0},
    {"bvult bvusubo", 0, BINARY, build_comparison, STRICT},
    {"bvuge", 0, BINARY, build_comparison, REVERSED},
    {"bvugt", 0, BINARY, build_comparison, REVERSED + STRICT},
    {"bvsle", 0, BINARY, build_comparison, SIGNED},
    {"bvslt", 0, BINARY, build_comparison, SIGNED + STRICT},
    {"bvsge", 0, BINARY, build_comparison, SIGNED + REVERSED},
    {"bvsgt", 0, BINARY, build_comparison, SIGNED + REVERSED + STRICT},
    {"bvshl", 0, BINARY, build_shift, OP_SHIFT_LEFT},
    {"bvlshr", 0, BINARY, build_shift, OP_SHIFT_RIGHT},
    {"bvashr", 0, BINARY, build_shift, OP_SHIFT_SIGNED},
    {"bvnand", 0, BINARY, build_bitwise, -OP_BITS_AND},
    {"bvnor", 0, BINARY, build_bitwise, -OP_BITS_OR},
    {"bvxnor", 0, CHAIN, build_bitwise, -OP_BITS_XOR},
    {"bvcomp", 0, BINARY, build_agreement, 0},
    {"bvudiv bvudiv_i", 0, BINARY, build_division, OP_BITS_QUOTIENT},
    {"bvurem bvurem_i", 0, BINARY, build_division, OP_BITS_REMAINDER},
    {"bvsdiv bvsdiv_i", 0, BINARY, build_signed_division, OP_BITS_QUOTIENT},
    {"bvsrem bvsrem_i", 0, BINARY, build_signed_division, OP_BITS_REMAINDER},
    {"bvsmod bvsmod_i", 0, BINARY, build_signed_modulus, OP_BITS_REMAINDER},
    {"repeat", 1, UNARY, build_repetition, 0},
    {"rotate_left", 1, UNARY, build_rotation, 1},
    {"rotate_right", 1, UNARY, build_rotation, -1},
    {"ext_rotate_left", 0, BINARY, build_open_rotation, 1},
    {"ext_rotate_right", 0, BINARY, build_open_rotation, -1},
    {"bvredor", 0, UNARY, build_reduction, 0},
    {"bvredand", 0, UNARY, build_reduction, -1},
    {"bit2bool", 1, UNARY, build_test, 0},
    {"bvnego", 0, UNARY, build_least, 0},
    {"bvuaddo", 0, BINARY, build_carry, 0},
    {"bvsaddo", 0, BINARY, build_signed_carry, 1},
    {"bvssubo", 0, BINARY, build_signed_carry, -1},
    {"bvsdivo", 0, BINARY, build_division_overflow, 0},
    {"bvumulo", 0, BINARY, build_product_overflow, 0},
    {"bvsmulo", 0, BINARY, build_product_overflow, SIGNED},
    {"bvumul_noovfl", 0, BINARY, build_product_overflow, NEGATED},
    {"bvsmul_noovfl", 0, BINARY, build_product_overflow, SIGNED + NEGATED + ABOVE},
    {"bvsmul_noudfl", 0, BINARY, build_product_overflow, SIGNED + NEGATED + BELOW},
    {"ubv_to_int bv2nat bv2int", 0, UNARY, build_to_integer, false},
    {"sbv_to_int", 0, UNARY, build_to_integer, true},
    {"int_to_bv int2bv nat2bv", 1, UNARY, build_from_integer, 0},
};

static bool arguments_fit(Reader *reader, const struct BitOperator *row, const char *name,
                          const Terms *arguments) {
  Context *context = reader->context;
  if (row->arity == CHAIN ? !arguments->count : arguments->count != row->arity)
    return fail(reader->error, "%s takes %s, not %zu", name,
                row->arity == UNARY    ? "1 argument"
                : row->arity == BINARY ? "2 arguments"
                                       : "arguments",
                arguments->count);
  EACH (argument, *arguments) {
    if (row->build != build_from_integer && !term_width(context, argument))
      return fail(reader->error, "%s expects bit-vectors", name);
    Sort wanted =
        row->build == build_from_integer
            ? SORT_INT
            : term_sort(context, row->build == build_concat ? argument : arguments->items[0]);
    if (!sorts_fit(context, term_sort(context, argument), wanted, name, reader->error))
      return false;
  }
  return true;
}

static Term apply_row(Reader *reader, const struct BitOperator *row, const Expression *head,
                      const char *name, const Terms *arguments) {
  Context *context = reader->context;
  Call call = {context, .variant = row->variant};
  if ((head->kind == TOKEN_LIST ? head->count - 2 : 0) != row->index_count)
    return REJECT(reader, head, "%s takes %zu %s", name, row->index_count,
                  row->index_count == 1 ? "index" : "indices");
  for (size_t i = 0; i < row->index_count; i++)
    if (!reader_expect_count(reader, head->items + 2 + i, call.indices + i)) return 0;
  if (!arguments_fit(reader, row, name, arguments)) return 0;
  call.left = arguments->items[0];
  for (size_t next = row->arity != UNARY; call.left && next < arguments->count; next++) {
    call.right = arguments->items[next];
    call.width = term_width(context, call.left);
    call.left = row->build(&call);
  }
  return call.left ? keep_to_integers(context, call.left)
                   : REJECT(reader, head, "%s has an index out of range, or more than %d bits",
                            name, WIDTH_LIMIT);
}

Term apply_bit_operator(Reader *reader, const Expression *head, const Terms *arguments) {
  const char *name = expression_text(head->kind == TOKEN_LIST ? head->items + 1 : head);
  for (size_t i = 0; i < LENGTH(operators); i++)
    if (is_one_of(name, operators[i].names))
      return apply_row(reader, operators + i, head, name, arguments);
  return 0;
}

bool is_bits_literal(const Expression *expression) {
  if (!expression_starts(expression, "_") || expression->count != 3)
    return expression->kind == TOKEN_BITS;
  const char *name = expression_text(expression->items + 1);
  return !strncmp(name, "bv", 2) && name[2] && !name[2 + strspn(name + 2, "0123456789")];
}

Term read_bits_literal(Reader *reader, const Expression *literal) {
  INTEGER(value);
  size_t width = 0;
  if (literal->kind == TOKEN_LIST) {
    fmpz_set_str(value, expression_text(literal->items + 1) + 2, 10);
    return reader_expect_index(reader, literal, 0, 1, &width)
               ? bits_numeral(reader->context, value, width)
               : 0;
  }
  bool binary = literal->text[1] == 'b';
  if (binary || literal->text[1] == 'x') width = (strlen(literal->text) - 2) * (binary ? 1 : 4);
  if (!width || width > WIDTH_LIMIT || literal->text[2] == '-' ||
      fmpz_set_str(value, literal->text + 2, binary ? 2 : 16))
    return REJECT(reader, literal, "malformed bit-vector %s", literal->text);
  return bits_numeral(reader->context, value, width);
}
