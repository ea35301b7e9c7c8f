/* Bit-vectors: the sort, numerals, slices and bitwise operators. modular.h has their arithmetic.
 *
 * Arguments must be well sorted. Each constructor folds numerals and rewrites at the word level,
 * looking only a few levels deep. So it also serves to evaluate. Bit 0 is the least significant. */
#pragma once

#include "core/build.h"

enum { WIDTH_LIMIT = 1 << 20 };

Sort bits_sort(Context *context, size_t width);
/* 0 unless it is a bit-vector. */
static inline size_t term_width(const Context *context, Term term) {
  return sort_info(context, term_sort(context, term))->width;
}
/* Of a numeral, from 0 to below 2 ^ width; NULL for any other term. */
static inline const fmpz *bits_value(const Context *context, Term term) {
  const TermInfo *info = term_info(context, term);
  return info->kind == OP_BITS_SUM && !info->children.count ? info->numbers : NULL;
}
/* The position of the lowest bit that an OP_EXTRACT keeps. */
static inline size_t extract_low(const TermInfo *info) { return (size_t)info->symbol; }

/* These two reduce the value modulo 2 ^ width. */
Term bits_numeral(Context *context, const fmpz *value, size_t width);
Term bits_small(Context *context, slong value, size_t width);
/* 2 ^ position. With the top position, it is the least signed number. */
Term bits_power(Context *context, size_t position, size_t width);

Term bits_extract(Context *context, Term term, size_t low, size_t width);
Term bits_concat(Context *context, Term high, Term low);
/* To `width` bits, which are at least as many as it has. */
Term bits_extend(Context *context, Term term, size_t width, bool is_signed);
/* The formula that this bit is set. */
Term bits_test(Context *context, Term term, size_t position);

Term bits_not(Context *context, Term term);
/* `kind` is OP_BITS_AND, OP_BITS_OR or OP_BITS_XOR. */
Term bits_combine(Context *context, Operator kind, Term left, Term right);
/* `kind` is OP_SHIFT_LEFT, OP_SHIFT_RIGHT or OP_SHIFT_SIGNED. */
Term bits_shift(Context *context, Operator kind, Term term, Term distance);
/* Unlike `term_equal`, it may look into the sides, and return a formula about their parts. */
Term bits_equal(Context *context, Term left, Term right);
