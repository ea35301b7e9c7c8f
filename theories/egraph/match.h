/* E-matching: the ways in which terms with variables occur in an egraph, modulo its equalities. */
#pragma once

#include "core/rewrite.h"
#include "theories/egraph/egraph.h"

/* A pattern must occur; if `partner` is set, in the same class as that pattern. */
typedef struct {
  Term pattern, partner;
} Goal;
typedef VECTOR(Goal) Goals;

typedef struct {
  const Egraph *egraph;
  const Terms
      *variables; /* bound variables; one that no goal fixes takes every class of its sort */
  const Goals *goals;
  uint64_t *fuel; /* counts down for each node tried; the search ends at zero */
  /* Gets a node for each variable. It must not change the egraph. */
  void (*found)(void *state, const Node *binding);
  void *state;
} Query;

void egraph_match(const Query *query);
/* The node for `pattern` under a binding, without adding any; 0 if the egraph lacks it. */
Node egraph_find_instance(const Egraph *egraph, Term pattern, const Terms *variables,
                          const Node *binding);
