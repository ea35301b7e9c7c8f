/* Disequations that a variable can always avoid. */
#pragma once

#include "core/rewrite.h"

/* Whether `literal` is a disequation with `variable` on one side only, and there under nothing but
 * constructors. Whatever the other variables are, at most one value of it breaks such a literal; so
 * a variable of an infinite sort that occurs in no other kind can meet them all. */
bool can_avoid(Context *context, Term variable, Term literal);
/* Whether `part` lies strictly inside `whole`, under nothing but constructors. */
bool is_constructed_from(const Context *context, Term whole, Term part);
