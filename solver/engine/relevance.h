/* Which of the SAT solver's choices matter: a few true literals that justify the formulas.
 *
 * A literal is *taken* when a need picks it, and brings needs of its own: a conjunction needs all
 * its parts, and a disjunction one. An atom needs what gives meaning to its terms: the branch of an
 * `ite`, the bounds of a floor, the truth of a formula that is an argument. A disjunction is *open*
 * while none of its literals is true, and then waits for the first that becomes so.
 *
 * Invariant: every taken literal is true, and each of its needs is met or open. So when none is
 * open, any model of the taken atoms is one of the formulas, whatever the other variables are. */
#pragma once

#include "solver/engine/clauses.h"

typedef enum { NEED_ONE, NEED_ALL, NEED_PARTS } NeedKind; /* of its literals; of other needs */
typedef enum { NEED_IDLE, NEED_OPEN, NEED_MET } NeedState;

/* The literals of its condition follow its own in `items`. */
typedef struct {
  uint32_t first, count, condition_count;
  uint8_t kind, state;
} Need;

/* Of a literal. */
typedef struct {
  int32_t need;     /* 0 for nothing, or for a gate's that is not made yet */
  int32_t watchers; /* a list in `links`: the disjunctions that have it */
  int32_t lemmas;   /* likewise: the needs that have it in their condition */
  uint32_t level;   /* at which it became true */
  bool is_true, was_true, is_taken;
  bool is_heard; /* the theories must know of it: a leaf, or an argument */
  uint8_t cost;  /* of taking it: 0 for a Boolean variable, and most with a quantifier */
} Use;

typedef struct {
  int32_t need, next;
} Watch;

typedef struct {
  size_t taken, changes, open, settled;
} RelevanceMark;

typedef struct {
  Clauses *clauses;
  VECTOR(Use) uses;
  VECTOR(Need) needs;
  Integers items;
  VECTOR(Watch) links;
  Map need_of;        /* term -> 1 + its need */
  Literals arguments; /* those that have become one, until the caller empties this */
  Literals taken;
  Integers changes; /* needs that have left NEED_IDLE; negated, those that have left NEED_OPEN */
  Integers open;    /* those that have been open, of which the first `settled` are met */
  size_t settled, open_count;
} Relevance;

void relevance_initialize(Relevance *relevance, Clauses *clauses);
void relevance_release(Relevance *relevance);
/* Gives the new gates their uses. */
void relevance_cover(Relevance *relevance);
static inline Use *use_of(const Relevance *relevance, Literal literal) {
  return &relevance->uses.items[2 * abs(literal) + (literal < 0)];
}
/* Encodes what a leaf needs, which may bring new leaves. */
void relevance_define(Relevance *relevance, Term leaf);
/* The need for one literal of a clause. It wakes by itself when the last of `condition` is taken.
 */
int32_t relevance_add_clause(Relevance *relevance, const Literals *clause,
                             const Literals *condition);

void relevance_require(Relevance *relevance, int32_t number);
/* The same, if all the literals of its condition are taken. */
void relevance_offer(Relevance *relevance, int32_t number);
void relevance_require_literal(Relevance *relevance, Literal literal);
/* Follows a literal that has become true. */
void relevance_notice(Relevance *relevance, Literal literal);
/* Whether an open need has the literal. */
bool relevance_wants(const Relevance *relevance, Literal literal);
/* The literals of the oldest open need; there must be one. */
Literals relevance_first_open(Relevance *relevance);

RelevanceMark relevance_mark(const Relevance *relevance);
void relevance_undo(Relevance *relevance, RelevanceMark mark);
