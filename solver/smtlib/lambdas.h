/* z3's `lambda`, and its operators on sets, which are arrays of Bool.
 *
 * A lambda exists only while a term is read: as an OP_LAMBDA around a quantifier, which
 * gives it the scoping of one. Then it is written out. A read of it is its body, an equation with
 * it is a `forall`, and anywhere else it is a bound array that has such an equation. */
#pragma once

#include "solver/smtlib/reader.h"

/* With several variables, each gives one level of a nested array. 0 if that sort nests too deep. */
Term make_lambda(Reader *reader, const Terms *variables, Term body);
bool is_set_operator(const char *name);
Term apply_set_operator(Reader *reader, const char *name, const Terms *sets);
/* (_ map f): the function, applied at each index. */
Term apply_map(Reader *reader, Name *function, const Terms *arrays);
/* An equal term without lambdas; 0 if one stands outside every formula. */
Term expand_lambdas(Reader *reader, Term term);
