/* To the checker a quantifier is a Boolean constant, so whatever changes one needs a *link*: a
 * lemma that the old one implies the new. It opens the one and closes the other at the same
 * variables, with the links of the quantifiers inside. Instances and Skolem constants rest on links
 * too. */
#pragma once

#include "solver/evidence/proof.h"

/* A rewriting of terms that keeps their values wherever its hypotheses hold. */
typedef struct Mapping Mapping;
struct Mapping {
  Term (*apply)(const Mapping *mapping, Term term);
  Term (*hypothesis)(const Mapping *mapping, Term quantifier); /* optional */
  /* Optional: adds the premises that equate a formula with its image, outside quantifiers. */
  void (*support)(const Mapping *mapping, Draft *draft, Term formula);
  Context *context;
  Term values;
  void *state;
};

/* `values` is a tuple of pairs of a variable or constant and its term. */
Mapping substitution(Context *context, Term values);
/* The same for records that become constructors; only their selectors need agree. */
Mapping record_substitution(Context *context, Term values);
/* Appends pairs of each variable under the constructors of `built`, and its selector of `record`.
 */
void pair_fields(Context *context, Term record, Term built, Terms *pairs);
/* A tuple that pairs the items of two lists. */
Term pair_up(Context *context, const Terms *variables, const Terms *terms);

/* What the link of a signed quantifier says. */
Term link_claim(const Mapping *mapping, Term literal);
void use_link(Draft *draft, const Mapping *mapping, Term literal);
/* Adds what it takes for the formula to imply its image. */
void use_links(Draft *draft, const Mapping *mapping, Term formula);

/* Appends the quantifiers of a run until they bind `count` variables, and returns the last body. */
Term list_run(const Context *context, Term quantifier, size_t count, Terms *run, Terms *variables);
/* For an instance as core/journal.h has it: the body at its terms. */
Term instance_body(Context *context, Term instance);
/* That this implies the quantifier. */
void use_instance(Draft *draft, Term instance);
/* For a variable that lowering or the theory of arrays has made, the formula that `choose` brings;
 * else `true`. */
Term choice_claim(Context *context, Term variable);
void choose(Draft *draft, Term variable);
/* Adds what it takes for a lowered formula with these variables to imply the original. */
void use_skolem_instances(Draft *draft, const Terms *variables);
