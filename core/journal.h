/* What a check did to its quantifiers, kept while a certificate is wanted.
 *
 * An entry costs a few words. Only those that the answer turns out to need are worked out into
 * lemmas, by solver/evidence. Each function does nothing unless the context has a journal. */
#pragma once

#include "core/term.h"

typedef enum {
  /* `before` is a quantifier, and equivalent to `after`: */
  REWRITE_INSIDE,      /* earlier entries have rewritten the quantifiers in its body */
  REWRITE_REGROUP,     /* its variables are dropped, joined, or handed to parts of its body */
  REWRITE_DEFINITIONS, /* its body equates each variable of `values` with its term */
  REWRITE_RECORDS,     /* each variable of `values` is only read, and becomes a constructor */
  REWRITE_AVOIDANCE,   /* the variable `values` only has to differ from things */
  /* `before` is the whole formula, and implies `after`: */
  REWRITE_LOCALS, /* where a constant of `values` matters, it equals its term */
  REWRITE_MACRO,  /* `values` is a tuple of a head, its body, and the assertion that equates them */
} RewriteKind;

typedef struct {
  RewriteKind kind;
  Term before, after;
  Term values;     /* unless said otherwise, a tuple of pairs */
  int32_t earlier; /* 1 + the place of the last entry for the same quantifier */
} Rewrite;

/* That `cube` implies that `quantifier` has this truth; without one, that there is no model. */
typedef struct {
  Term quantifier, cube;
  bool truth;
  Terms variables;   /* its own, and then those that lowering has made */
  Terms witnesses;   /* if it is true: one for each of those */
  Integers premises; /* places of earlier findings */
  Terms instances;
} Finding;

struct Journal {
  VECTOR(Rewrite) rewrites;
  Map last_rewrite; /* quantifier -> 1 + its place */
  /* Of the variables that lowering makes: */
  Map skolems; /* the first for a quantifier -> the instance at all of them */
  Map names;   /* a Boolean one -> the quantifier that it stands for */
  /* An index that the theory of arrays has made -> the equation whose sides differ there, if at
   * all. */
  Map differences;
  VECTOR(Finding) findings;
  int32_t refutation; /* the place of the last finding without a quantifier */
};

void journal_destroy(Journal *journal);
void journal_rewrite(Context *context, RewriteKind kind, Term before, Term after, Term values);
/* The entries of a substitution whose keys are among `variables`, as a tuple of pairs. */
Term journal_values(Context *context, const Terms *variables, const Map *substitution);
/* An instance is a tuple of a quantifier and the terms for the variables of its run. */
Term journal_instance(Context *context, Term quantifier, const Terms *arguments);
void journal_skolems(Context *context, Term quantifier, const Terms *variables);
void journal_name(Context *context, Term variable, Term quantifier);
void journal_difference(Context *context, Term index, Term equation);
/* Copies the lists, and returns its place. */
int32_t journal_finding(Context *context, const Finding *finding);
