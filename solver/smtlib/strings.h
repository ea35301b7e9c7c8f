/* String literals, and the operators' values on them. Each literal is a foreign constant
 * (foreign.h), whose axiom gives its length and a number that no other has. */
#pragma once

#include "solver/smtlib/reader.h"

Term read_string_literal(Reader *reader, const char *text);
/* For well-sorted arguments. 0 unless they are all literals and numerals, and the operator is
 * known. */
Term evaluate_on_strings(Reader *reader, const char *name, const Terms *arguments);
