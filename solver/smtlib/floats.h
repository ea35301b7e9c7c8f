/* The sorts and literals of floating-point numbers, which are foreign (foreign.h). */
#pragma once

#include "solver/smtlib/reader.h"

/* `Float32` and its like; 0 for any other name. */
Sort named_float_sort(Context *context, const char *name);
/* The sort that the first two indices of `(_ name ...)` give. */
Sort read_float_indices(Reader *reader, const Expression *indexed);
/* `fp`, `(_ NaN e s)` and its like, or a rounding mode. 0, with no error, for any other name. */
Term read_float_literal(Reader *reader, const Expression *head, const char *name,
                        const Terms *arguments);
