/* SMT-LIB's built-in operators, with their sort checks. An Int may stand where a Real is wanted. */
#pragma once

#include "core/build.h"

/* The operator's number, or 0. */
int operator_find(const char *name);
/* Whether it belongs to the Core theory, which no script may redeclare. */
bool operator_is_core(int number);
/* Whether the standard gives it just these sorts of arguments. */
bool operator_has_signature(const Context *context, int number, const Sorts *domain);
bool operator_needs_integers(int number);
/* May change `arguments`. Returns 0, with the cause in `error`, if they do not fit. */
Term operator_apply(Context *context, int number, Terms *arguments, Text *error);

/* Like `out_of_budget`, but it leaves an interrupt to the check for which it was meant. */
bool reader_exhausted(Context *context);
/* Whether a term of sort `given` may stand for one of `wanted`; if not, a message about `what`. */
bool sorts_fit(const Context *context, Sort given, Sort wanted, const char *what, Text *error);
/* The term as one of this sort, or 0 with a message about `what`. */
Term coerce(Context *context, Term term, Sort sort, const char *what, Text *error);
/* Gives the terms one sort, and returns it; or 0. */
Sort unify_sorts(Context *context, Term *terms, size_t count, const char *what, Text *error);
/* Of digits, with an optional minus and an optional point. */
Term parse_number(Context *context, const char *text);
