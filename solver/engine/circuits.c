/* The search's SAT solver, as the theory of bit-vectors sees it. */
#include "solver/engine/sparse.h"

static int32_t new_variable(void *state) { return clauses_add_hidden(&((Ground *)state)->clauses); }

static void add_clause(void *state, const int32_t *literals, size_t count) {
  clauses_add(&((Ground *)state)->clauses, literals, count);
}

/* A leaf needs no clauses for its other sign. */
static int32_t literal_of(void *state, Term formula) {
  Clauses *clauses = &((Ground *)state)->clauses;
  Literal literal = clauses_literal(clauses, formula);
  if (literal && clauses_gate(clauses, literal)->kind == GATE_LEAF &&
      term_kind(clauses->context, formula) != OP_VARIABLE)
    return literal;
  clauses_encode(clauses, -formula);
  return clauses_encode(clauses, formula);
}

static bool is_true(void *state, int32_t literal) {
  return cadical_is_true(((Ground *)state)->clauses.sat, literal);
}

SatSolver ground_as_sat(Ground *ground) {
  return (SatSolver){ground, new_variable, add_clause, literal_of, is_true};
}

void ground_add_circuits(Ground *ground) {
  Bits *bits = ground->combination->bits;
  while (bits_are_pending(bits) && !budget_is_over(&ground->context->budget)) {
    clauses_open(&ground->clauses);
    bits_add_circuits(bits);
    ground_define_leaves(ground, true);
  }
}
