/* Reading the theories that Sente lacks as uninterpreted (core/foreign.h): strings, sequences,
 * regular expressions and floats. Their literals are distinct. */
#pragma once

#include "solver/smtlib/reader.h"

/* The one sort with this spelling; a family, if it has an arity. */
Sort foreign_sort(Context *context, const char *theory, const char *spelling, size_t arity);
Sort string_sort(Context *context);
/* The one operator with this spelling and these sorts. A new one has no axiom yet. */
Symbol foreign_symbol(Reader *reader, const char *theory, const char *spelling,
                      const Terms *arguments, Sort range);
/* The same, applied. */
Term foreign_apply(Reader *reader, const char *theory, const char *spelling, const Terms *arguments,
                   Sort range);
/* `forall variables. body`, with one pattern. */
Term foreign_axiom(Context *context, const Terms *variables, const Terms *pattern, Term body);

/* These return 0, without an error, for a name that is not theirs. */
Sort read_foreign_sort(Reader *reader, const char *name, const Sorts *arguments);
Sort read_indexed_sort(Reader *reader, const Expression *sort);
/* `head` is a symbol, or starts with `_`. `sort` is that of an `as`, or 0. */
Term read_foreign_application(Reader *reader, const Expression *head, Terms *arguments, Sort sort);
