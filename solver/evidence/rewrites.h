/* Lemmas for what preprocessing did, from the entries of the journal.
 *
 * An *edge* is 1 + the place of an entry for a quantifier, with the sign in which that stands. It
 * says that the signed quantifier implies what it became. */
#pragma once

#include "core/journal.h"
#include "solver/evidence/links.h"

/* Appends the edges that lead on from the formula. `seen` has the signed quantifiers so far. */
void find_edges(const Context *context, Term formula, Map *seen, Integers *edges);
Term edge_claim(Context *context, int32_t edge);
void use_edge(Draft *draft, int32_t edge);
/* Adds what it takes for the formula to imply its simplified form. */
void use_edges(Draft *draft, Term formula);

/* For an entry about the whole formula. */
Mapping rewrite_mapping(Context *context, const Rewrite *rewrite);
/* Appends the instances of a macro's assertion for its calls outside quantifiers. */
void find_macro_instances(const Mapping *macro, Term formula, Terms *instances);
