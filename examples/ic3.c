/* A small IC3 (Bradley) for arithmetic, with model-based projection for predecessors.
 * cc ic3.c $(pkg-config --cflags --libs sente)
 *
 * Frame k is a conjunction of lemmas that hold after at most k steps. */
#include <sente.h>
#include <stdio.h>
#include <string.h>

enum { LEVEL_LIMIT = 30, CUBE_LIMIT = 32 };

typedef struct {
  sente_solver *solver;
  sente_term start, step, bad;
  sente_term renaming[4]; /* each variable of the state, and then its next value */
  sente_term frames[LEVEL_LIMIT + 1];
} System;

static sente_term both(const System *system, sente_term left, sente_term right) {
  return sente_apply(system->solver, "and", 2, (sente_term[]){left, right});
}

static sente_term denial(const System *system, sente_term formula) {
  return sente_apply(system->solver, "not", 1, &formula);
}

static bool is_possible(const System *system, sente_term left, sente_term right) {
  return sente_check(system->solver, 2, (sente_term[]){left, right}) == SENTE_SAT;
}

static sente_term step_into(const System *system, sente_term cube) {
  return both(system, system->step, sente_substitute(system->solver, cube, 2, system->renaming));
}

/* Whether a step leads into the cube from the frame below, and from outside it. */
static bool can_enter(const System *system, sente_term cube, int level) {
  return is_possible(system, both(system, system->frames[level - 1], denial(system, cube)),
                     step_into(system, cube));
}

/* Copies them, since an array that the solver returns lasts only until the next call. */
static size_t list_conjuncts(const System *system, sente_term formula, sente_term *conjuncts) {
  const sente_term *children = &formula;
  size_t count = 1;
  const char *head = sente_head(system->solver, formula);
  if (head && !strcmp(head, "and")) sente_children(system->solver, formula, &count, &children);
  if (count > CUBE_LIMIT) children = &formula, count = 1;
  for (size_t i = 0; i < count; i++) conjuncts[i] = children[i];
  return count;
}

static sente_term generalize(const System *system, sente_term cube, int level) {
  sente_term literals[CUBE_LIMIT];
  size_t count = list_conjuncts(system, cube, literals);
  for (size_t i = 0; i < count; i++) {
    sente_term literal = literals[i];
    literals[i] = sente_parse(system->solver, "true");
    sente_term rest = sente_apply(system->solver, "and", count, literals);
    if (is_possible(system, system->start, rest) || can_enter(system, rest, level))
      literals[i] = literal;
  }
  return sente_apply(system->solver, "and", count, literals);
}

/* False if a run reaches it. */
static bool block(System *system, sente_term cube, int level) {
  sente_term next[] = {system->renaming[1], system->renaming[3]};
  if (is_possible(system, system->start, cube)) return false;
  while (can_enter(system, cube, level)) {
    sente_term before = sente_exists(system->solver, 2, next, step_into(system, cube));
    if (!block(system, sente_mbp(system->solver, before), level - 1)) return false;
  }
  sente_term lemma = denial(system, generalize(system, cube, level));
  for (int i = 1; i <= level; i++) system->frames[i] = both(system, system->frames[i], lemma);
  return true;
}

static const char *verify(System *system) {
  system->frames[0] = system->start;
  for (int top = 1; top <= LEVEL_LIMIT; top++) {
    system->frames[top] = sente_parse(system->solver, "true");
    if (!block(system, system->bad, top)) return "unsafe";
    for (int level = 1; level <= top; level++) {
      sente_term frame = system->frames[level];
      if (!is_possible(system, frame, step_into(system, denial(system, frame))))
        return sente_to_string(system->solver, frame);
    }
  }
  return "unknown";
}

int main(void) {
  System system = {.solver = sente_new()};
  const char *names[] = {"x", "next_x", "y", "next_y"};
  for (size_t i = 0; i < 4; i++) system.renaming[i] = sente_declare(system.solver, names[i], "Int");
  system.start = sente_parse(system.solver, "(= 0 x y)");
  system.step = sente_parse(system.solver, "(and (= next_x y) (= next_y (+ y 1)))");
  system.bad = sente_parse(system.solver, "(and (< x 0) (< y 100))");
  puts(verify(&system));
  sente_delete(system.solver);
  return 0;
}
