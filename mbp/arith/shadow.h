/* The state of an arithmetic projection, shared by its real and its integer half.
 *
 * Invariant: the rows hold at the current values, and any values of the remaining columns that
 * satisfy them extend, by the recorded definitions, to a solution of the original literals. */
#pragma once

#include "theories/arith/system.h"

typedef struct {
  Context *context;
  Model *model;
  Rows rows;     /* each holds a column, after `shadow_tidy` */
  Rows finished; /* over outer leaves only */
  Terms columns; /* the leaves still to remove; the integer half changes what they stand for */
  Map positions; /* column -> 1 + its place in `values`; 0 once removed */
  fmpq *values;
  fmpz largest; /* coefficient, when the integer half began */
  bool has_split, witnessing;
  Map stand_ins;     /* column -> the variable that stands for it in definitions */
  Terms definitions; /* variable, term, variable, term, ...; each term uses only later variables */
} Shadow;

static inline bool shadow_is_column(const Shadow *shadow, Term leaf) {
  return map_get(&shadow->positions, leaf);
}
static inline fmpq *shadow_value(const Shadow *shadow, Term column) {
  return shadow->values + map_get(&shadow->positions, column) - 1;
}

/* The rows that bound a column from below (0) and from above (1). They point into `rows`. */
typedef struct {
  VECTOR(const Linear *) side[2];
} Bounds;
void bounds_release(Bounds *bounds);
#define BOUNDS(name) __attribute__((cleanup(bounds_release))) Bounds name = {0}
void shadow_bounds(const Shadow *shadow, Term column, Bounds *bounds);
/* The bound on one side that is tightest at the current values. */
const Linear *shadow_tightest(const Shadow *shadow, Term column, const Bounds *bounds, int side);

void shadow_evaluate(const Shadow *shadow, const Linear *row, fmpq *value);
/* Whether the row holds a column other than `except`. */
bool shadow_has_column(const Shadow *shadow, const Linear *row, Term except);
/* Normalises the rows, and of parallel ones keeps the tightest. */
void rows_tidy(const Context *context, Rows *rows);
/* That, and moves the rows without columns to `finished`. */
void shadow_tidy(Shadow *shadow);
/* A row whose opposite is there too, with a column of this sort; or NULL. */
const Linear *shadow_find_equation(const Shadow *shadow, Sort sort);

/* The sum of multiples of two rows in which `column` cancels. `first` keeps its direction. */
Linear row_cancel(const Linear *first, const Linear *second, Term column);
/* Replaces the rows that hold `column` by `replacement`, which it empties and which must imply
 * that some value lies within `bounds`, and that such a value satisfies all those rows. Only
 * the witness reads `bounds`. */
void shadow_eliminate(Shadow *shadow, Term column, const Bounds *bounds, Rows *replacement);
/* Puts `form` for `column` in every row. If the form holds the column, that is a new one. */
void shadow_substitute(Shadow *shadow, Term column, const Linear *form);

/* Remove every column of one sort; the reals must go first. */
void shadow_project_reals(Shadow *shadow);
void shadow_project_integers(Shadow *shadow);
