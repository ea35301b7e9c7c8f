/* Arithmetic inside the search: bounds follow the trail, and are checked over the reals.
 *
 * While every atom is a difference, a graph does the checking, and the tableau only keeps the
 * bounds. Integers and disequations wait for the final check. */
#pragma once

#include "theories/arith/arithmetic.h"
#include "theories/theory.h"

typedef struct Bounds Bounds;

Bounds *bounds_create(Arithmetic *arithmetic);
void bounds_destroy(Bounds *bounds);
extern const Theory arithmetic_theory;
/* Before a final check: puts the tableau at the solution that the search has found. */
void bounds_load_solution(Bounds *bounds);
/* From now on the tableau does the checking. */
void bounds_leave_graph(Bounds *bounds);
/* After that: asserts an equation that need not be registered. False if that changed nothing. */
bool bounds_assume(Bounds *bounds, Term equation, Lemmas *lemmas);

static inline bool is_arithmetic_atom(const Context *context, Term literal) {
  Operator kind = term_kind(context, literal);
  return kind == OP_AT_MOST ||
         (kind == OP_EQUAL && sort_is_number(term_sort(context, term_child(context, literal, 0))));
}
