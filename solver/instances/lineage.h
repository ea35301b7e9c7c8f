/* Which instance made each term, and which term caused each instance.
 *
 * A generation counts the instances on the way from the input, each with the weight of its
 * quantifier. Old instances go first, so that a matching loop cannot crowd out the rest. */
#pragma once

#include "core/term.h"

typedef struct {
  Term quantifier;
  int32_t cause; /* the instance that made the youngest term of its match */
  int32_t generation, depth;
  int32_t recurrence; /* how often its quantifier has come before on that way, at short distances */
} Descent;

/* Instances are numbered from 1, and 0 stands for the input. */
typedef struct {
  Context *context;
  VECTOR(Descent) descents;
  Map makers; /* term -> 1 + an instance */
} Lineage;

void lineage_initialize(Lineage *lineage, Context *context);
void lineage_release(Lineage *lineage);
/* Forgets the instances. */
void lineage_restart(Lineage *lineage);
/* That of a new instance, if the match counts as `delay` generations younger than it is. */
Descent lineage_descend(const Lineage *lineage, Term quantifier, int32_t cause, int32_t delay);
/* Notes the maker of the formula's terms, unless they have an older one. */
void lineage_note(Lineage *lineage, Term formula, int32_t instance);
/* A term that only the theories have made counts as made with its youngest argument, and such a
 * constant with the last instance. */
int32_t lineage_maker(Lineage *lineage, Term term);
/* Describes the cycle of quantifiers that repeats on the way to an instance; false if none does. */
bool lineage_find_loop(const Lineage *lineage, int32_t instance, Text *text);

/* The copies of an inner quantifier, one for each instance of the outer, are one family. */
static inline Term family_of(const Context *context, Term quantifier) {
  return term_child(context, quantifier, 0);
}
static inline int32_t lineage_generation(const Lineage *lineage, int32_t instance) {
  return lineage->descents.items[instance].generation;
}
static inline int32_t lineage_younger(const Lineage *lineage, int32_t first, int32_t second) {
  const Descent *left = lineage->descents.items + first, *right = lineage->descents.items + second;
  bool is_younger = left->generation != right->generation ? left->generation > right->generation
                                                          : left->depth > right->depth;
  return is_younger ? first : second;
}
