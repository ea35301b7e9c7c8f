/* Sorts and operators of theories that Sente lacks. They are uninterpreted, and carry the name of
 * their theory; an operator may also have an axiom that is true of it.
 *
 * Any real model is a model of that reading too. So `unsat` stands, and `sat` does not, unless the
 * axioms are exact. */
#pragma once

#include "core/term.h"

/* NULL, or the theory of a sort or of one of its parts. */
const char *foreign_sort_theory(const Context *context, Sort sort);

typedef struct {
  const char *theory; /* NULL, or one for which the term has no exact meaning */
  bool has_operators; /* of any; if of an inexact one, `theory` is its theory */
  Term exact_where;   /* 0, or a formula in whose models `theory` does not matter */
  Term facts;         /* the axioms of its operators, or just the instances that it needs */
} Foreignness;

Foreignness foreign_inspect(Context *context, Term term);
static inline bool is_foreign(Foreignness foreign) {
  return foreign.theory || foreign.has_operators;
}
