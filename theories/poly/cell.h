/* The cylindrical cell around the sample, built one level at a time [Nalbach, Abraham, Specht,
 * Brown, Davenport, England 2024], with McCallum's projection.
 *
 * At one level, the roots of some polynomials bound an interval around the sample. Its projection
 * is a set of polynomials of lower levels. Invariant: over any connected set around the sample on
 * which those keep their orders of vanishing, the interval's ends move continuously, and the
 * polynomials keep their signs between them. */
#pragma once

#include "theories/poly/basis.h"

typedef struct {
  Term number;     /* 0 if it is infinite */
  int32_t carrier; /* a polynomial that has it as a root */
} End;

/* Open, or a *section*: a single root. */
typedef struct {
  End lower, upper;
  Integers own, rest; /* its polynomials of this level, and of lower ones */
  bool keeps_orders;  /* and not only signs, since they are themselves a projection */
} Interval;

static inline bool is_section(const Interval *interval) {
  return interval->lower.number && interval->lower.number == interval->upper.number;
}
void interval_release(Interval *interval);
/* The polynomials have at most this level. It uses up the list. */
Interval interval_around(Basis *basis, size_t level, Integers *polynomials, bool keeps_orders);
/* Appends the projection. The sample's coordinate of that level may have moved since. */
void interval_project(Basis *basis, const Interval *interval, Integers *polynomials);

/* Appends literals, true at the sample, over its first `kept` variables. Wherever they hold, the
 * other variables have values at which the polynomials have the sample's signs. It uses up the
 * list. */
void cell_describe(Basis *basis, Integers *polynomials, bool keeps_orders, size_t kept,
                   Terms *literals);

/* A set of signs. */
enum { NEGATIVE = 1U, ZERO = 2U, POSITIVE = 4U };
static inline unsigned sign_set(int sign) { return sign < 0 ? NEGATIVE : sign ? POSITIVE : ZERO; }
/* Appends literals which say that the polynomial has one of these signs. */
void add_sign_condition(const Polynomial *polynomial, unsigned signs, Terms *literals);
