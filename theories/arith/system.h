/* A small conjunction of arithmetic literals, solved for some leaves at fixed values of the rest.
 *
 * A leaf is a column if it mentions one of the `own` variables, or always if `own` is NULL. A floor
 * that is a column brings its two defining rows. */
#pragma once

#include "core/model.h"
#include "theories/arith/simplex.h"

typedef VECTOR(Linear) Rows;
void rows_release(Rows *rows);
#define ROWS(name) __attribute__((cleanup(rows_release))) Rows name = {0}

typedef struct {
  Context *context;
  Model *model; /* gives the other leaves, and the starting point; NULL if neither is needed */
  const Map *own;
  Rows rows;
  Terms sources; /* for each row its literal, or 0 */
  Terms columns;
  Map column_numbers;
  Polyhedron polyhedron;
  Simplex simplex;
  fmpq *solution;
  bool relaxation_failed; /* after VERDICT_UNSAT: there is no real solution either */
} System;

void system_release(System *system);
#define SYSTEM(name, context_, model_, own_)                                                       \
  __attribute__((cleanup(system_release)))                                                         \
  System name = {.context = (context_), .model = (model_), .own = (own_)}

/* An inequality, or an equation that is not negated. */
void system_add(System *system, Term literal);
void system_add_all(System *system, const Terms *literals);
/* Rows may be added between calls; the simplex then goes on from where it was. */
Verdict system_solve(System *system);
/* After VERDICT_SAT: assigns the variables among the columns. */
void system_commit(const System *system);
/* After VERDICT_UNSAT: literals that have no solution either. If the relaxation failed, it also
 * returns a literal over the other leaves that they imply and that is false in the model; else 0.
 */
Term system_core(System *system, Terms *core);
