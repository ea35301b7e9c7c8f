/* Matches triggers against the egraph of an engine, through an index by operator.
 *
 * Unlike theories/egraph/match.h it may be wrong, since any instance is sound. That lets it match
 * modulo arithmetic: a sum in a trigger matches any number, and is solved for a variable that
 * nothing else binds. An equation in a trigger matches the disequations that the engine relies on.
 */
#pragma once

#include "solver/engine/engine.h"

typedef struct {
  const Map *generations; /* term -> 1 + its generation */
  const Engine *engine;
  const Egraph *egraph;
  Map first;     /* operator -> its first node; of congruent nodes only the oldest is listed */
  Nodes next;    /* by node: the next with its operator */
  Nodes oldest;  /* by root */
  Integers ages; /* by node: its generation, or -1 if it is not listed */
  Terms disequations;
} Index;

void index_build(Index *index, const Engine *engine);
void index_release(Index *index);
/* `found` gets a term for each variable of the quantifier, or 0 where the match gives none, and the
 * generation of what matched. */
void index_match(const Index *index, Term quantifier, Term trigger,
                 void (*found)(void *state, const Terms *arguments, int32_t generation),
                 void *state);
