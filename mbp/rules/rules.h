/* The interface between MBP-QEL and the theories' rules.
 *
 * A rule replaces the literals by ones that hold in the model and whose existential closure implies
 * theirs; it returns whether it did. QEL runs before each rule, so a term that still holds a
 * variable is not constructively ground, and rules look at no others. */
#pragma once

#include "core/model.h"

typedef struct {
  Context *context;
  Model *model;
  Map own;          /* grows as rules bring fresh variables */
  Terms literals;   /* each holds a variable and no quantifier */
  Terms quantified; /* each holds a variable and a quantifier; these can only be substituted into */
  Terms subterms;   /* of `literals`, those that hold a variable, children first */
  Terms *cube;      /* gets the literals that hold no variable */
  const Map *names; /* optional: value -> a term of the problem that has it */
  bool instantiated; /* a variable was pinned to one term, so the projection need not be finite */
} Projection;

typedef bool Rule(Projection *projection);

bool projection_holds_variable(Projection *projection, Term term);
/* Adds an implicant of a formula that is true in the model. */
void projection_add(Projection *projection, Term formula);
/* A new variable to project, with this value in the model. */
Term projection_fresh(Projection *projection, Term value);
/* Replaces a subterm everywhere by a term of the same value. */
void projection_replace(Projection *projection, Term term, Term replacement);
/* Offers each literal to `rule`, which returns a formula to put in its place, or 0. */
bool projection_rewrite_literals(Projection *projection, Term (*rule)(Projection *, Term));

/* datatype_rules.c */
Rule split_constructor_equations;
Rule drop_avoidable_disequations;
Rule unfold_inspected_variable;
Rule split_datatype_disequation;
/* array_rules.c */
Rule solve_array_equation;
Rule resolve_choices;
Rule split_array_disequation;
Rule tabulate_array_variable;
/* instance_rules.c */
Rule instantiate_argument;
Rule instantiate_variable;
