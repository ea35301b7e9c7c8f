/* Small, dense systems of inequalities, and a simplex over them.
 *
 * A player has few variables and meets many rows, so there is no tableau: the state is a point and
 * one direction for each dimension, which moves exactly one of the rows that are tight there. All
 * of it is kept in integers. Strict rows use an infinitesimal. Bland's rule prevents cycling. */
#pragma once

#include "core/context.h"

/* normal . x <= bound, or < */
typedef struct {
  fmpz *normal;
  fmpq bound;
  bool strict;
} Halfspace;
typedef struct {
  Halfspace *items;
  size_t count, capacity, dimension;
} Polyhedron;

void polyhedron_release(Polyhedron *polyhedron);
#define POLYHEDRON(name, size)                                                                     \
  __attribute__((cleanup(polyhedron_release))) Polyhedron name = {.dimension = (size)}
/* Adds a copy of `original`, cut to the dimension; or 0 <= 0 if that is NULL. */
Halfspace *polyhedron_add(Polyhedron *polyhedron, const Halfspace *original);

typedef struct {
  Context *context;
  const Polyhedron *polyhedron; /* may gain rows between calls */
  size_t dimension;
  ptrdiff_t *tight; /* for each direction, its row, or -1 */
  fmpz *directions;
  fmpz *point;     /* numerators, then those of the infinitesimal part, then the denominator */
  fmpz *rates;     /* of the last row or objective, along each direction */
  size_t violated; /* after VERDICT_UNSAT */
} Simplex;

void simplex_release(Simplex *simplex);
#define SIMPLEX(name) __attribute__((cleanup(simplex_release))) Simplex name = {0}
/* Starts at `start`, or at the origin if that is NULL. */
void simplex_start(Simplex *simplex, Context *context, const Polyhedron *polyhedron,
                   const fmpq *start);
Verdict simplex_check(Simplex *simplex);
/* After VERDICT_UNSAT: a multiplier for each row, so that the sum is false and has no variables. */
void simplex_farkas(const Simplex *simplex, fmpz *multipliers);
/* After VERDICT_SAT: a solution. */
void simplex_solution(const Simplex *simplex, fmpq *solution);
/* After VERDICT_SAT, with no strict rows: the least value of sign * objective . x. False if there
 * is none, or if the budget is spent. */
bool simplex_minimize(Simplex *simplex, const fmpz *objective, int sign, fmpq *least);

fmpq *point_create(size_t dimension);
void point_destroy(fmpq *point, size_t dimension);
