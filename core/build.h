/* Constructors for formulas, datatype terms and array terms. Arguments must be well sorted. Each
 * result is equivalent to what was asked for, after simplifications that look one level deep. */
#pragma once

#include "core/linear.h"

/* A read-only list of the given terms. */
#define TERMS(...) (&(const Terms){(Term[]){__VA_ARGS__}, LENGTH(((Term[]){__VA_ARGS__})), 0})

Term term_and_all(Context *context, const Terms *conjuncts);
Term term_or_all(Context *context, const Terms *disjuncts);
Term term_and(Context *context, Term left, Term right);
Term term_or(Context *context, Term left, Term right);
Term term_equal(Context *context, Term left, Term right);
Term term_distinct(Context *context, const Terms *terms);
/* The same, as a conjunction of disequations however many there are. */
Term term_pairwise_distinct(Context *context, const Terms *terms);
Term term_ite(Context *context, Term condition, Term then, Term otherwise);
/* Keeps every variable, used or not, so that quantifiers stay as the input has them. */
Term term_exists(Context *context, const Terms *variables, Term body);

/* Of an uninterpreted function, constructor or selector. */
Term term_apply(Context *context, Symbol symbol, const Term *arguments);
Term term_field(Context *context, Symbol constructor, size_t field, Term record);
Term term_tester(Context *context, Symbol constructor, Term record);
Term term_read(Context *context, Term array, Term index);
Term term_store(Context *context, Term array, Term index, Term element);
Term term_constant_array(Context *context, Sort sort, Term element);

/* The operator of `term`, with its sign, over other children. */
Term term_rebuild(Context *context, Term term, const Term *children);
/* An equation between Booleans or numbers, spelled with `and`, `or` and inequalities. */
Term term_expand_equation(Context *context, Term equation);
/* Appends the conjuncts of a formula, through any nesting, each once. */
void term_conjuncts(const Context *context, Term formula, Terms *conjuncts);
