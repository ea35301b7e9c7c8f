/* Walks over terms: free variables, subterms and substitution. Each visits a shared subterm once.
 */
#pragma once

#include "core/build.h"

/* The bound variables that occur outside their quantifier, ascending. Constants are not listed.
 * The list belongs to the term. */
Terms term_free_variables(Context *context, Term term);
/* Whether one of the bound variables in the set `variables` is free in the term. */
bool term_mentions(Context *context, Term term, const Map *variables);
bool term_mentions_variable(Context *context, Term term, Term variable);
/* Appends the subterms that are not in `seen` yet, unsigned, children first. */
void term_subterms(const Context *context, Term term, bool enter_quantifiers, Map *seen,
                   Terms *subterms);

/* Appends the constants of the terms, each once, children first. */
void term_constants(const Context *context, const Terms *terms, Terms *constants);

/* Rebuilds `term` over map(state, child) for each child; a quantifier's variables stay. */
Term term_map_children(Context *context, Term term, Term (*map)(void *state, Term child),
                       void *state);
/* The same, and a quantifier's hints pass through `map` too. */
Term term_map_with_hints(Context *context, Term term, Term (*map)(void *state, Term child),
                         void *state);
/* Replaces the keys of `replacements`, all at once; they are unsigned terms. The map also serves
 * as the cache, so it can be passed again for other terms but not be extended. */
Term term_replace(Context *context, Term term, Map *replacements);
/* The same, faster, when all the keys are bound variables. No binder is renamed, so the
 * replacements must not bind or mention a variable that `term` binds. */
Term term_substitute(Context *context, Term term, Map *replacements);
Term term_substitute_one(Context *context, Term term, Term variable, Term replacement);
/* A substitution that gives each quantifier new variables, for copies that may come to nest. It
 * drops their hints. */
Term term_substitute_apart(Context *context, Term term, Map *replacements);
/* Spells out each OP_DISTINCT in pairs. */
Term term_expand_distinct(Context *context, Term term);
/* The body of a quantifier with `arguments` for its variables. */
Term term_instantiate(Context *context, Term quantifier, const Term *arguments);
/* Whether the uninterpreted function occurs in the term. */
bool term_applies(const Context *context, Term term, Symbol function);
