/* A conjunction that holds of some points, and grows as points are added: their affine hull (Karr),
 * bounds and congruences for some sums, and the atoms on which they all agree.
 *
 * A bound that breaks jumps to the next threshold, so an envelope can grow only finitely often. */
#pragma once

#include "solver/horn/vocabulary.h"

/* What the envelopes of one predicate look at. */
typedef struct {
  const Vocabulary *vocabulary;
  Terms sums;       /* each is followed by its negation */
  Terms thresholds; /* for each sum, a tuple of numerals */
  Terms atoms;
  size_t congruences; /* how many of the sums get one */
  Terms monomials;    /* that its equations may have, beside the numbers */
  int degree;         /* the greatest of theirs */
} Template;

typedef struct {
  VECTOR(Linear) equations;
  Terms bounds;  /* by sum: a literal, or `true` */
  Terms origins; /* by sum with a congruence: its first value */
  Integers moduli;
  Terms literals;
  size_t points, flat_equations; /* how many there have been, and how many are linear */
} Envelope;

void template_initialize(Template *template, Context *context, const Vocabulary *vocabulary,
                         bool congruences);
void template_add_monomials(Template *template, Context *context, int greatest_degree);
void template_release(Template *template);
/* A point is a model of the parameters. */
Envelope envelope_of_point(const Template *template, Model *point);
void envelope_add_point(Envelope *envelope, const Template *template, Model *point);
/* Whether its points satisfy more equations than follow from the linear ones, and are enough to
 * make that no accident. */
bool envelope_is_curved(const Envelope *envelope, const Template *template);
void envelope_literals(const Envelope *envelope, const Template *template, Context *context,
                       Terms *literals);
void envelope_release(Envelope *envelope);
