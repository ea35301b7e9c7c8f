/* What a proof by induction may use: the axioms, and the lemmas proved so far.
 *
 * A claim is a formula that holds for all values of its bound variables. Each rule and statement
 * here follows from the claims that were added. Rules need not end, nor agree on a normal form. */
#pragma once

#include "solver/induction/patterns.h"

enum { CLAIM_SIZE_LIMIT = 1500 };

/* If the condition holds, `left` equals `right`. */
typedef struct {
  Term left, right, condition;
  bool defines;     /* it is part of how the function computes */
  bool needs_order; /* only some instances get smaller */
} Rule;
typedef VECTOR(Rule) Rules;

/* A claim to instantiate where each term of the tuple `trigger` matches. */
typedef struct {
  Term claim, trigger;
} Statement;

typedef struct {
  Context *context;
  VECTOR(Rules) rules;
  Map places; /* function -> 1 + the place of its rules */
  VECTOR(Statement) statements;
  Map fixed;     /* the constants that the axioms speak of; any other stands for all values */
  Map variables; /* for claims, by sort and number */
  int32_t lemmas;
} Knowledge;

void knowledge_release(Knowledge *knowledge);
void knowledge_add_axiom(Knowledge *knowledge, Term claim);
void knowledge_add_lemma(Knowledge *knowledge, Term claim);
Rules knowledge_rules(const Knowledge *knowledge, Symbol function);
bool knowledge_defines(const Knowledge *knowledge, Symbol function);
/* Whether the term is a constant that stands for all values. */
bool is_arbitrary(const Knowledge *knowledge, Term term);
/* With bound variables for the arbitrary constants, in the order in which they occur. */
Term claim_of(Knowledge *knowledge, Term goal);
/* Appends the functions that the term calls, by itself or through definitions, each as a call. */
void knowledge_functions(const Knowledge *knowledge, Term term, Terms *calls);
