/* Patterns, and the order that says which way an equation simplifies.
 *
 * A pattern's variables are bound ones. It is matched against terms that have only constants. */
#pragma once

#include "core/rewrite.h"

/* A binding lists pairs of a variable and its term. 0 if the variable has none. */
Term binding_find(const Terms *binding, Term variable);
Term binding_apply(Context *context, const Terms *binding, Term pattern);
/* Extends the binding, even if it fails. */
bool pattern_match(Context *context, Term pattern, Term term, Terms *binding);
/* Whether each variable of `part` is one of `whole`. */
bool pattern_covers(Context *context, Term whole, Term part);
/* The lexicographic path order. A function that is declared later is greater. */
bool is_greater(Context *context, Term first, Term second);
/* Its size as a tree, or something above `limit`. */
size_t tree_size(const Context *context, Term term, size_t limit);
/* Appends the literals of a clause. */
void term_disjuncts(const Context *context, Term clause, Terms *literals);
/* The clause with another literal at this place. */
Term clause_with(Context *context, const Terms *literals, size_t place, Term literal);
/* The constructor at new variables, which have these flags. */
Term new_construction(Context *context, Symbol constructor, unsigned flags);
