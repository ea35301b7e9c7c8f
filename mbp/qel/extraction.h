/* From an egraph back to a formula: Algorithms 1 to 3 of [Garcia-Contreras and others 2023].
 *
 * Each class gets a representative, which stands for it in the result. Invariant: following
 * representatives down through their children never comes back to a class, so each has a finite
 * term; and a class that has a term without the `own` variables gets such a one. */
#pragma once

#include "theories/egraph/egraph.h"

typedef struct {
  Context *context;
  Egraph *egraph;
  const Map *own;
  Node original_end;     /* nodes from here on were added by saturation, and yield no literal */
  Node solved_start;     /* those before this may only stand for a ground class */
  Node *representatives; /* by root */
  uint32_t *waiting;     /* by node: children whose class has no representative yet */
  bool *ground;          /* by root */
  Term *extracted;       /* by root */
  Nodes queue;
} Extraction;

static inline bool is_own_variable(const Extraction *extraction, Node node) {
  Term term = node_term(extraction->egraph, node);
  return term > 0 && map_get(extraction->own, term);
}

/* definitions.c: `find_defs` and `refine_defs`. */
void choose_representatives(Extraction *extraction);

/* core.c: `find_core` and `to_formula`. Appends literals that say what the egraph and the
 * disequations among `input` do. `definitions` gets a term for each variable that is in none of
 * them. */
void extract_core(Extraction *extraction, const Terms *input, Terms *output, Map *definitions);
/* The node's operator over other children. */
Term node_rebuild(const Egraph *egraph, Node node, const Terms *children);
