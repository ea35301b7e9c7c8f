#include "core/bits.h"

#include "core/modular.h"

/* A mask with more runs of equal bits than this is not turned into slices. */
enum { MASK_RUN_LIMIT = 3 };

static bool has_width(const Context *context, Sort sort, size_t width) {
  return sort && (size_t)sort < context->sorts.count && sort_info(context, sort)->width == width;
}

/* The map is only a guess, since sorts can be forgotten and tables swapped. */
Sort bits_sort(Context *context, size_t width) {
  assert(width);
  Sort sort = map_get(&context->bit_sorts, (int32_t)width);
  if (has_width(context, sort, width)) return sort;
  for (sort = SORT_BOOL; (size_t)sort < context->sorts.count; sort++)
    if (has_width(context, sort, width)) return map_set(&context->bit_sorts, (int32_t)width, sort);
  SCOPED Text name = {0};
  text_format(&name, "(_ BitVec %zu)", width);
  SortInfo *info = sort_info(context, sort = sort_declare(context, KIND_BITS, name.items, 0));
  info->width = (uint32_t)width;
  info->size = width < 30 ? 1U << width : SORT_SIZE_CAP;
  info->complete = true;
  return map_set(&context->bit_sorts, (int32_t)width, sort);
}

Term bits_numeral(Context *context, const fmpz *value, size_t width) {
  fmpz numbers[2] = {0, 1};
  fmpz_fdiv_r_2exp(numbers, value, width);
  Term numeral = term_intern(context, OP_BITS_SUM, bits_sort(context, width), 0, NULL, 0, numbers);
  fmpz_clear(numbers);
  return numeral;
}

Term bits_small(Context *context, slong value, size_t width) {
  return bits_numeral(context, SMALL(value), width);
}

Term bits_power(Context *context, size_t position, size_t width) {
  INTEGER(power);
  fmpz_setbit(power, position);
  return bits_numeral(context, power, width);
}

static Term intern(Context *context, Operator kind, size_t width, const Terms *children) {
  return term_intern(context, kind, bits_sort(context, width), 0, children->items, children->count,
                     NULL);
}

static Term extract_from_concat(Context *context, const Term *parts, size_t low, size_t width) {
  size_t seam = term_width(context, parts[1]);
  if (low >= seam) return bits_extract(context, parts[0], low - seam, width);
  if (low + width <= seam) return bits_extract(context, parts[1], low, width);
  Term high = bits_extract(context, parts[0], 0, low + width - seam);
  return bits_concat(context, high, bits_extract(context, parts[1], low, seam - low));
}

static Term extract_from_extension(Context *context, Term inner, size_t low, size_t width) {
  size_t top = term_width(context, inner) - 1, start = low < top ? low : top,
         kept = start + width <= top ? width : top + 1 - start;
  return bits_extend(context, bits_extract(context, inner, start, kept), width, true);
}

/* The sum without the leaves that do not reach its lowest `count` bits. */
static Term trim_sum(Context *context, Term sum, size_t count) {
  const TermInfo *info = term_info(context, sum);
  SCOPED Terms leaves = {0};
  EACH (leaf, info->children)
    PUSH(leaves, fmpz_val2(info->numbers + leaf_index) < count
                     ? leaf
                     : bits_small(context, 0, term_width(context, sum)));
  return term_rebuild(context, sum, leaves.items);
}

Term bits_extract(Context *context, Term term, size_t low, size_t width) {
  const TermInfo *info = term_info(context, term);
  const Term *parts = info->children.items;
  assert(width && low + width <= term_width(context, term));
  if (width == term_width(context, term)) return term;
  if (bits_value(context, term)) {
    INTEGER(value);
    fmpz_fdiv_q_2exp(value, bits_value(context, term), low);
    return bits_numeral(context, value, width);
  }
  Term trimmed = info->kind == OP_BITS_SUM ? trim_sum(context, term, low + width) : term;
  if (trimmed != term) return bits_extract(context, trimmed, low, width);
  switch (info->kind) {
  case OP_EXTRACT: return bits_extract(context, parts[0], low + extract_low(info), width);
  case OP_CONCAT: return extract_from_concat(context, parts, low, width);
  case OP_SIGN_EXTEND: return extract_from_extension(context, parts[0], low, width);
  case OP_BITS_NOT: return bits_not(context, bits_extract(context, parts[0], low, width));
  default:
    return term_intern(context, OP_EXTRACT, bits_sort(context, width), (Symbol)low, &term, 1, NULL);
  }
}

/* Two numerals, or two neighbouring slices of one term, as one; else 0. */
static Term fuse(Context *context, Term high, Term low) {
  const TermInfo *upper = term_info(context, high), *lower = term_info(context, low);
  size_t seam = term_width(context, low), width = term_width(context, high) + seam;
  if (bits_value(context, high) && bits_value(context, low)) {
    INTEGER(value);
    fmpz_mul_2exp(value, bits_value(context, high), seam);
    fmpz_add(value, value, bits_value(context, low));
    return bits_numeral(context, value, width);
  }
  return upper->kind == OP_EXTRACT && lower->kind == OP_EXTRACT &&
                 upper->children.items[0] == lower->children.items[0] &&
                 extract_low(upper) == extract_low(lower) + seam
             ? bits_extract(context, lower->children.items[0], extract_low(lower), width)
             : 0;
}

Term bits_concat(Context *context, Term high, Term low) {
  Term fused = fuse(context, high, low);
  if (fused) return fused;
  if (term_kind(context, high) == OP_CONCAT &&
      (fused = fuse(context, term_child(context, high, 1), low)))
    return bits_concat(context, term_child(context, high, 0), fused);
  if (term_kind(context, low) == OP_CONCAT &&
      (fused = fuse(context, high, term_child(context, low, 0))))
    return bits_concat(context, fused, term_child(context, low, 1));
  return intern(context, OP_CONCAT, term_width(context, high) + term_width(context, low),
                TERMS(high, low));
}

Term bits_extend(Context *context, Term term, size_t width, bool is_signed) {
  size_t own = term_width(context, term);
  if (width == own) return term;
  if (is_signed && term_kind(context, term) == OP_SIGN_EXTEND)
    return bits_extend(context, term_child(context, term, 0), width, true);
  const fmpz *sign =
      is_signed ? bits_value(context, bits_extract(context, term, own - 1, 1)) : SMALL(0);
  return sign ? bits_concat(context, bits_small(context, -*sign, width - own), term)
              : intern(context, OP_SIGN_EXTEND, width, TERMS(term));
}

Term bits_test(Context *context, Term term, size_t position) {
  Term bit = bits_extract(context, term, position, 1);
  return bits_equal(context, bit, bits_small(context, 1, 1));
}

/* Of a concatenation with a numeral, the width of its low part; else 0. */
static size_t padded_seam(const Context *context, Term term) {
  const TermInfo *info = term_info(context, term);
  return info->kind == OP_CONCAT && (bits_value(context, info->children.items[0]) ||
                                     bits_value(context, info->children.items[1]))
             ? term_width(context, info->children.items[1])
             : 0;
}

Term bits_not(Context *context, Term term) {
  size_t width = term_width(context, term);
  if (term_kind(context, term) == OP_BITS_NOT) return term_child(context, term, 0);
  if (bits_value(context, term)) {
    INTEGER(value);
    fmpz_complement(value, bits_value(context, term));
    return bits_numeral(context, value, width);
  }
  if (!padded_seam(context, term)) return intern(context, OP_BITS_NOT, width, TERMS(term));
  Term high = bits_not(context, term_child(context, term, 0));
  return bits_concat(context, high, bits_not(context, term_child(context, term, 1)));
}

/* The length of the lowest run of equal bits, if there are few runs; else 0. */
static size_t mask_seam(const fmpz *mask, size_t width) {
  size_t runs = 1, seam = 0;
  for (size_t i = 1; i < width && runs <= MASK_RUN_LIMIT; i++) {
    if (fmpz_tstbit(mask, i) == fmpz_tstbit(mask, i - 1)) continue;
    if (runs++ == 1) seam = i;
  }
  return runs <= MASK_RUN_LIMIT ? seam : 0;
}

/* Where to cut both operands so that one of the halves gets simpler; 0 if nowhere. */
static size_t common_seam(const Context *context, Operator kind, Term left, Term right) {
  size_t seam = padded_seam(context, left);
  if (!bits_value(context, right)) return seam == padded_seam(context, right) ? seam : 0;
  return seam || kind == OP_BITS_XOR
             ? seam
             : mask_seam(bits_value(context, right), term_width(context, right));
}

/* The result if `right` is 0, all ones, `left` or its complement; else 0. */
static Term absorb(Context *context, Operator kind, Term left, Term right) {
  size_t width = term_width(context, left);
  Term zero = bits_small(context, 0, width), ones = bits_small(context, -1, width);
  if (left == right) return kind == OP_BITS_XOR ? zero : left;
  if (right == zero) return kind == OP_BITS_AND ? zero : left;
  if (right == ones)
    return kind == OP_BITS_AND ? left : kind == OP_BITS_OR ? ones : bits_not(context, left);
  if (term_kind(context, right) != OP_BITS_NOT || term_child(context, right, 0) != left) return 0;
  return kind == OP_BITS_AND ? zero : ones;
}

Term bits_combine(Context *context, Operator kind, Term left, Term right) {
  size_t width = term_width(context, left);
  if (left > right) SWAP(left, right);
  if (bits_value(context, left)) SWAP(left, right);
  if (bits_value(context, left)) {
    INTEGER(value);
    (kind == OP_BITS_AND  ? fmpz_and
     : kind == OP_BITS_OR ? fmpz_or
                          : fmpz_xor)(value, bits_value(context, left), bits_value(context, right));
    return bits_numeral(context, value, width);
  }
  Term result = absorb(context, kind, left, right);
  if (result) return result;
  size_t seam = common_seam(context, kind, left, right);
  if (!seam) return intern(context, kind, width, TERMS(left, right));
  Term halves[2];
  for (size_t i = 0; i < 2; i++) {
    size_t low = i ? 0 : seam, length = i ? seam : width - seam;
    Term part = bits_extract(context, left, low, length);
    halves[i] = bits_combine(context, kind, part, bits_extract(context, right, low, length));
  }
  return bits_concat(context, halves[0], halves[1]);
}

Term bits_shift(Context *context, Operator kind, Term term, Term distance) {
  size_t width = term_width(context, term);
  const fmpz *value = bits_value(context, distance);
  if (term == bits_small(context, 0, width)) return term;
  if (!value) return intern(context, kind, width, TERMS(term, distance));
  size_t most = width - (kind == OP_SHIFT_SIGNED),
         places = fmpz_cmp_ui(value, most) < 0 ? (size_t)*value : most;
  if (!places || places == width) return places ? bits_small(context, 0, width) : term;
  Term kept = bits_extract(context, term, kind == OP_SHIFT_LEFT ? 0 : places, width - places);
  return kind == OP_SHIFT_LEFT ? bits_concat(context, kept, bits_small(context, 0, places))
                               : bits_extend(context, kept, width, kind == OP_SHIFT_SIGNED);
}

static bool is_choice_of_numerals(const Context *context, Term term) {
  return term_kind(context, term) == OP_ITE && bits_value(context, term_child(context, term, 1)) &&
         bits_value(context, term_child(context, term, 2));
}

Term bits_equal(Context *context, Term left, Term right) {
  if (bits_value(context, left)) SWAP(left, right);
  const Term *parts = term_info(context, left)->children.items;
  bool is_known = bits_value(context, right);
  if (is_known && is_choice_of_numerals(context, left))
    return term_ite(context, parts[0], term_signed(TERM_TRUE, parts[1] == right),
                    term_signed(TERM_TRUE, parts[2] == right));
  if (term_kind(context, left) == OP_BITS_NOT &&
      (is_known || term_kind(context, right) == OP_BITS_NOT))
    return bits_equal(context, parts[0], bits_not(context, right));
  size_t seam = common_seam(context, OP_BITS_XOR, left, right);
  if (!seam) return term_equal(context, left, right);
  Term high = bits_equal(context, parts[0],
                         bits_extract(context, right, seam, term_width(context, parts[0])));
  return term_and(context, high,
                  bits_equal(context, parts[1], bits_extract(context, right, 0, seam)));
}
