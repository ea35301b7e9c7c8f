/* Incremental E-matching [de Moura, Bjorner 2007].
 *
 * The programs of all triggers in force form one tree, which is run at each candidate of the index.
 * Each match is reported once, up to the equalities that hold when it is found. Everything but the
 * compiled programs is undone with the trail. */
#pragma once

#include "solver/instances/programs.h"

typedef struct Matcher Matcher;

typedef struct {
  Term quantifier;
  const Terms *arguments; /* 0 for a variable that the trigger does not bind */
  int32_t cause;          /* see lineage.h */
  bool is_loose;          /* a sum has matched */
} Match;
typedef void MatchHandler(void *state, const Match *match);

/* From one candidate it goes on to at most `reach` nodes. */
Matcher *matcher_create(Egraph *egraph, Lineage *lineage, size_t reach);
void matcher_destroy(Matcher *matcher);
Index *matcher_index(Matcher *matcher);
/* Puts a trigger in force. */
void matcher_add(Matcher *matcher, Term quantifier, Term trigger);
/* Reports the new matches. If the budget strikes, the rest comes with the next call. */
void matcher_run(Matcher *matcher, MatchHandler *handle, void *state);
/* Only after a whole run. */
void matcher_push(Matcher *matcher);
void matcher_pop(Matcher *matcher);
/* For assertions, after a whole run: whether running at every node would find nothing new. */
bool matcher_is_complete(Matcher *matcher);
