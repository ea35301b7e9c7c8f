/* Random ground terms, as property-based testing makes them.
 *
 * A claim such as "every list of four is in range" fails only at a term that the problem lacks, and
 * that is too deep for enumeration. Yet it fails at many, so a few samples find one. */
#pragma once

#include "core/term.h"

typedef struct {
  Context *context;
  uint64_t state;
  Terms makers; /* the formula's constants, and applications whose operators may be used again */
  size_t count; /* of the instances sampled so far */
} Sampler;

/* The same seed gives the same terms. */
Sampler sampler_create(Context *context, Term formula, uint64_t seed);
void sampler_release(Sampler *sampler);
/* Whether the quantifier has a variable whose values the formula builds from other values. */
bool is_worth_sampling(const Sampler *sampler, Term quantifier);
/* Appends a term for each variable. False if there is none for some sort. */
bool sample_arguments(Sampler *sampler, Term quantifier, Terms *arguments);
