/* Integers as bit-vectors, for formulas with products and without quantifiers. Each constant is
 * kept to a range, and each term gets as many bits as its range needs, so nothing overflows. */
#pragma once

#include "solver/schedule/transform.h"

/* For a formula that bounds each of its constants. */
extern const Transform bit_encoding;
/* For any other. Each variant allows wider ranges. */
extern const Transform range_restriction;
