/* Writes the entries of a certificate in format 2; docs/certificates.md says what they mean.
 *
 * Each term, variable and quantifier is written once, just before the first entry that needs it. A
 * lemma is drafted move by move, and other lemmas may be finished meanwhile. */
#pragma once

#include "core/model.h"

typedef struct {
  Context *context;
  Text *text;
  Model *model;  /* if set, it gives the constants that the solver has made up */
  Map inputs;    /* the quantifiers of the problem as it was read */
  Map numbers;   /* as core/print.h takes them */
  Map functions; /* made-up ones that are declared */
  Map bridges;
  Map lemmas; /* claim -> its number */
  int32_t count;
} Proof;

typedef struct {
  Proof *proof;
  Text moves;
  Map used;
} Draft;

Proof proof_start(Context *context, Text *text, Term problem);
void proof_release(Proof *proof);
void proof_universe(Proof *proof, Sort sort, int32_t size);
/* Returns the number under which head = body can be used. `measure` is 0 unless it is recursive. */
int32_t proof_define(Proof *proof, Term head, Term body, Term measure);
/* The number of the lemma with this claim, or 0. */
static inline int32_t proof_find(const Proof *proof, Term claim) {
  return map_get(&proof->lemmas, claim);
}

/* Choices, in their order. `values` is a tuple of pairs, or 0. */
void draft_open(Draft *draft, Term quantifier);
/* With other variables in place of its own. Its body has no quantifier. */
void draft_open_as(Draft *draft, Term quantifier, const Terms *variables);
void draft_set(Draft *draft, Term values);
/* The variable becomes an index at which the sides of an equation between arrays differ. */
void draft_differ(Draft *draft, Term index, Term equation);
/* Premises. No variable of `values` may be free in a quantifier of the lemma or body. */
void draft_use(Draft *draft, int32_t lemma, Term values);
/* That the body implies the quantifier. */
void draft_close(Draft *draft, Term quantifier, Term values);
/* The claim itself, where the first variable of `values` has a part of its value, or a smaller
 * natural number. */
void draft_induct(Draft *draft, Term values);
/* These end the draft. The first returns the lemma's number. */
int32_t draft_finish(Draft *draft, Term claim);
void draft_conclude(Draft *draft);

/* Appends the outermost quantifiers, each with the signs in which it can help the formula. */
void signed_quantifiers(const Context *context, Term formula, Terms *literals);
