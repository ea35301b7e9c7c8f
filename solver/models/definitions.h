/* Axioms that define a function, perhaps by recursion, and the proof that they end.
 *
 * A list of definitions has pairs: a call at distinct variables, and its body. */
#pragma once

#include "core/rewrite.h"

enum { PATH_LIMIT = 2000, INLINING_LIMIT = 6 };

/* Appends the definition that the axiom is. False if it is none, or its function has one. */
bool definition_read(Context *context, Term axiom, Terms *definitions);
/* The head of the definition that the term calls, which its body follows; or NULL. */
const Term *definition_find(const Context *context, const Terms *definitions, Term term);
Term definition_unfold(Context *context, const Term *definition, Term call);
/* Appends pairs of a call and the condition under which its value matters. In a conjunction, that
 * is when the parts without functions hold. */
void definitions_find_calls(Context *context, const Terms *definitions, Term term, Term path,
                            Terms *calls);
/* Rewrites them so that each function is defined by itself and those before it. False unless that
 * works, and each is shown to end: by the structure of an argument, or by a linear measure. */
bool definitions_order(Context *context, Terms *definitions);
/* What falls at each recursive call: a datatype parameter, or an integer that is not negative
 * there. 0 if none is found. */
Term recursion_measure(Context *context, Term head, Term body);
/* Of one without quantifiers. */
bool formula_is_valid(Context *context, Term formula);

/* The reader turns a lambda into an array without a name, and an axiom that gives each cell. A list
 * of them has pairs: the cell at a variable, and its value. */
bool lambda_read(Context *context, Term axiom, Terms *lambdas);
const Term *lambda_find(const Context *context, const Terms *lambdas, Term array);
/* Replaces each read of one. */
Term lambdas_apply(Context *context, const Terms *lambdas, Term term);
/* Whether arrays of their sorts are only read, and handed to defined functions. */
bool lambdas_are_only_read(const Context *context, const Terms *lambdas, const Terms *definitions,
                           Term term);
