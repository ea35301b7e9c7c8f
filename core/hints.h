/* What the input says about how to instantiate a quantifier: `:pattern`, `:no-pattern`, `:weight`
 * and `:qid`.
 *
 * Hints lie in a table beside the terms, so they cannot change what a formula means. Substitution
 * carries them along; any other rewriting may lose them, or leave them with variables that the
 * quantifier no longer has. So whoever uses a pattern checks that it fits. */
#pragma once

#include "core/term.h"

/* Each pattern is a tuple of terms, and `name` may be NULL. */
Term hints_create(Context *context, const Terms *patterns, const Terms *excluded, const char *name,
                  int32_t weight);
/* 0 if the quantifier has none. */
static inline Term hints_of(const Context *context, Term quantifier) {
  return map_get(&context->hints, abs(quantifier));
}
/* Returns `formula`. It takes the hints if it is a quantifier that has none yet. */
Term hints_attach(Context *context, Term formula, Term hints);

/* Appends the patterns that consist of applications and hold every variable of the quantifier. */
void hints_patterns(Context *context, Term quantifier, Terms *patterns);
bool hints_exclude(const Context *context, Term quantifier, Term term);
/* NULL if it has none. */
const char *hints_name(const Context *context, Term quantifier);
int32_t hints_weight(const Context *context, Term quantifier);
/* Extends a list from `term_subterms` by the subterms of its quantifiers' hints. */
void hints_add_subterms(const Context *context, Map *seen, Terms *subterms);
