/* Bit-vector expressions between `int_to_bv` and `ubv_to_int`, as Solidity's compiler writes them.
 *
 * There is no bit-vector sort. A word is a width and an integer term from 0 to below 2 ^ width; it
 * exists only while a term is read, and each operator turns into integer arithmetic. */
#pragma once

#include "solver/smtlib/reader.h"

bool term_is_word(const Context *context, Term term);
/* Of `#x...` or `#b...`. */
Term read_word_literal(Reader *reader, const Expression *literal);
bool applies_to_words(const Context *context, const Expression *head, const Terms *arguments);
Term read_word_operation(Reader *reader, const Expression *head, const Terms *arguments);
