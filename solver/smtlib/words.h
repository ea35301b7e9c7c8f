/* Bit-vectors, as far as they are read: as integers.
 *
 * A *word* is a width and an integer term from 0 to below 2 ^ width. It exists only while a term is
 * read, and each operator turns into integer arithmetic. So what lies between `int_to_bv` and
 * `ubv_to_int`, as Solidity's compiler writes it, is exact. The sort itself is foreign
 * (core/foreign.h): two operators with axioms lead from its terms to words and back. */
#pragma once

#include "solver/smtlib/reader.h"

Sort word_sort(Context *context, size_t width);
/* Of a word or a term of that sort; else 0. */
size_t word_width(const Context *context, Term term);
Term word_value(Reader *reader, Term term);
/* The numeral 2 ^ width - 1. */
Term word_greatest(Context *context, size_t width);
/* That an integer is the value of a word. */
Term word_fits(Context *context, Term value, size_t width);
/* A word as a term of its sort. Any other term stays, as does 0. */
Term word_close(Reader *reader, Term term);

/* Of `#x...`, `#b...` or `(_ bv5 8)`. */
bool is_word_literal(const Expression *expression);
Term read_word_literal(Reader *reader, const Expression *literal);
/* 0, with no error, unless it is an operation on bit-vectors. */
Term read_word_operation(Reader *reader, const Expression *head, const Terms *arguments);
