/* Polynomials at a point: an algebraic number for each variable that they have, by variable. Once
 * the budget is spent, results mean nothing. */
#pragma once

#include "core/polynomial.h"

int point_sign(const Term *point, const Polynomial *polynomial);
/* Fills the empty list with the distinct real roots in one variable, ascending; the point's value
 * for that is ignored. False if the polynomial vanishes there for every value. */
bool point_roots(const Term *point, const Polynomial *polynomial, size_t variable, Terms *roots);
/* The value of a term, or with a divisor other than 0, of their quotient. */
Term point_value(const Term *point, const Ring *ring, Term term, Term divisor);
/* The truth of an OP_ROOT_BOUND. */
bool point_meets_root_bound(const Term *point, const Ring *ring, Term atom);
