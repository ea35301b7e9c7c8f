/* Algebraic numbers, and bounds by the roots of a polynomial, as Sente prints them. */
#pragma once

#include "solver/smtlib/reader.h"

/* `(root-obj polynomial index)`, over the variable x. */
Term read_root_object(Reader *reader, const Expression *list);
/* The head is `(_ root-le index)` or `(_ root-ge index)`. May change `arguments`. */
Term apply_root_bound(Reader *reader, const Expression *head, Terms *arguments);
