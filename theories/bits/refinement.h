/* Lemmas for the terms that have no circuit: wide products, quotients and remainders [Niemetz,
 * Preiner, Zohar 2024], and conversions to integers. Each is valid, and is chosen to be false at
 * the given values. */
#pragma once

#include "core/modular.h"

/* A term, and the values that the search has given to it and to its two arguments. */
typedef struct {
  Term term, value, left, right;
} Sighting;

/* A law of the operator that costs a circuit of linear size; 0 if the values obey them all. */
Term refine_by_law(Context *context, Sighting sighting);
/* That the term has the right value where its arguments have these. */
Term refine_at_point(Context *context, Sighting sighting);

/* For an OP_TO_INTEGER whose value is not that of its argument: that both lie on the same side of
 * the smaller value. */
Term refine_conversion(Context *context, Term conversion, Term integer, Term bits);
/* That it is the weighted sum of the bits. */
Term define_conversion(Context *context, Term conversion);
