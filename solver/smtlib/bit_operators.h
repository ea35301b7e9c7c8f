/* The literals and operators of bit-vectors, in SMT-LIB 2.7's spelling and in z3's. Those that have
 * no kind of term are written with others, as the standard defines them. */
#pragma once

#include "solver/smtlib/reader.h"

/* Of `#x...`, `#b...` or `(_ bv5 8)`. */
bool is_bits_literal(const Expression *expression);
Term read_bits_literal(Reader *reader, const Expression *literal);
/* 0, with no error, unless the head names such an operator. */
Term apply_bit_operator(Reader *reader, const Expression *head, const Terms *arguments);
