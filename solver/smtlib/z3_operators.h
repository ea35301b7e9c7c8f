/* Operators of z3's that others define. A script may declare their names for itself. */
#pragma once

#include "solver/smtlib/reader.h"

/* `rem`, `^`, `**`, `default`, `@`, and `sin` and its like. 0, with no error, for any other name.
 */
Term apply_z3_operator(Reader *reader, const char *name, Terms *arguments);
/* `(_ as-array f)` */
Term function_as_array(Reader *reader, Name *function, const Terms *arguments);
/* `((_ update-field selector) record value)` */
Term update_field(Reader *reader, const char *selector, const Terms *arguments);
