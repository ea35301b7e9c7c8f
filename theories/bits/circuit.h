/* An and-inverter graph, with gates for exclusive or, choice and majority too, since each has a
 * better encoding than its ands would. Gates are folded and hashed by their structure.
 *
 * A gate becomes clauses only once an atom depends on it. Its inputs are always older than it is,
 * so one pass gives every gate its value. */
#pragma once

#include "core/context.h"

/* The number of a gate, or its negation. */
typedef enum { WIRE_FALSE = -1, WIRE_TRUE = 1 } Wire;
typedef Integers Wires;

/* The SAT solver, as a circuit sees it. */
typedef struct {
  void *state;
  int32_t (*new_variable)(void *state);
  void (*add_clause)(void *state, const int32_t *literals, size_t count);
  /* One that is true just when the formula is. */
  int32_t (*literal_of)(void *state, Term formula);
  /* In the assignment that it has just found. */
  bool (*is_true)(void *state, int32_t literal);
} SatSolver;

typedef struct {
  Wire inputs[3];
  int32_t literal; /* in the SAT solver, once it has one */
  Wire next;       /* with the same hash */
  uint8_t kind, fanout;
  bool value;
} CircuitGate;

typedef struct {
  Context *context;
  SatSolver sat;
  VECTOR(CircuitGate) gates;
  Map buckets, formulas;
  size_t simulated; /* the gates before this have their values */
} Circuit;

void circuit_initialize(Circuit *circuit, Context *context, SatSolver sat);
void circuit_release(Circuit *circuit);

Wire circuit_input(Circuit *circuit);
/* An input that has the truth of a formula. */
Wire circuit_formula(Circuit *circuit, Term formula);
Wire circuit_and(Circuit *circuit, Wire left, Wire right);
static inline Wire circuit_or(Circuit *circuit, Wire left, Wire right) {
  return -circuit_and(circuit, -left, -right);
}
Wire circuit_xor(Circuit *circuit, Wire left, Wire right);
Wire circuit_choice(Circuit *circuit, Wire condition, Wire then, Wire otherwise);
Wire circuit_majority(Circuit *circuit, Wire first, Wire second, Wire third);

/* Adds clauses that make two wires equal. False if the budget is over before that is done. */
bool circuit_connect(Circuit *circuit, Wire first, Wire second);
/* Call it when the SAT solver has a new assignment. */
static inline void circuit_forget_values(Circuit *circuit) { circuit->simulated = 0; }
/* An input that no clause has is false. */
bool circuit_value(Circuit *circuit, Wire wire);
