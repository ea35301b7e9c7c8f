/* A theory inside the search [Nieuwenhuis, Oliveras, Tinelli 2006].
 *
 * It follows the relevant literals of the SAT solver's trail, and undoes with it. On the way it
 * reports conflicts and implied literals through `Lemmas`, as far as that is cheap. What it leaves
 * out is found by the final check of combination.h, which also gives the values. */
#pragma once

#include "theories/lemmas.h"

/* In the order in which they propagate: the cheaper first. */
enum {
  THEORY_SHARING,
  THEORY_EQUALITY,
  THEORY_COUNTING,
  THEORY_ARITHMETIC,
  THEORY_BITS,
  THEORY_COUNT
};

typedef struct {
  /* Returns a number of its own for the atom, or 0 if it has no use for it. This outlives `pop`. */
  int32_t (*register_atom)(void *state, Term atom, Lemmas *lemmas);
  void (*assert_literal)(void *state, int32_t number, Term literal, Lemmas *lemmas);
  /* Optional. After a conflict, neither of these two is called until `pop` has undone it. */
  void (*propagate)(void *state, Lemmas *lemmas);
  /* Appends literals that implied this one, and were asserted before it was. */
  void (*explain)(void *state, Implied implied, Terms *premises);
  /* Optional. Positive if the atom holds at the theory's present values, and negative if not. */
  int (*guess)(void *state, int32_t number);
  void (*push)(void *state);
  void (*pop)(void *state);
} Theory;
