/* Which of the SAT solver's choices matter: a few literals that make the formulas true.
 *
 * A chosen conjunction needs all its parts, and a disjunction one. Disjunctions with a real choice
 * wait until all else is taken, and then prefer what is taken already, what costs the theories
 * nothing, and what the last round had. An atom also needs what gives meaning to the terms in it:
 * the branch of an `ite`, the bounds of a floor, the truth of a formula that is an argument. */
#pragma once

#include "solver/engine/clauses.h"

/* What a term needs: `condition` in its chosen sign, then one of the two outcomes, and its parts.
 */
typedef struct {
  Literal condition, outcomes[2];
  bool is_argument; /* the theories must hear of the condition even if it is no atom */
  uint32_t first, count, round;
} Need;

typedef struct {
  uint32_t round; /* the last in which it was taken */
  int32_t need;   /* of a leaf */
  bool defined, is_free;
} Use;

typedef struct {
  const Literal *items;
  uint32_t count;
  int sign;
} Disjunction;

typedef struct {
  Clauses *clauses;
  VECTOR(Use) uses; /* by gate */
  VECTOR(Need) needs;
  Integers parts;
  Map need_of; /* term -> 1 + its need; the need 0 is nothing */
  VECTOR(Disjunction) waiting;
  uint32_t round;
  Terms literals; /* the result */
} Relevance;

void relevance_release(Relevance *relevance);
/* Encodes what a leaf needs, which may bring new leaves. False if it had been done. */
bool relevance_define(Relevance *relevance, Term leaf);

/* After the SAT solver has found an assignment. */
void relevance_start(Relevance *relevance);
/* The literals must stay where they are until `relevance_finish`. */
void relevance_take_clause(Relevance *relevance, const Literal *literals, size_t count);
/* Settles the disjunctions that wait. More clauses may follow. */
void relevance_finish(Relevance *relevance);
bool relevance_has(const Relevance *relevance, Literal literal);
