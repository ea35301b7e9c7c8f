/* Linear forms, and the arithmetic terms made from them.
 *
 * A form is (sum of coefficient * leaf + constant) / denominator, where a leaf is any Int or Real
 * term but a sum. As a constraint, a "row", it says form <= 0, or form < 0 if it is strict.
 * `to_real` leaves no trace: a form may mix leaves of both sorts. Atoms and floors are brought to a
 * normal form, so that the same constraint, written differently, is mostly the same term. */
#pragma once

#include "core/term.h"

typedef struct {
  Term leaf;
  fmpz coefficient;
} Monomial;

/* Sorted by leaf, with no zero coefficient, except between `linear_append*` and `linear_sort`. */
typedef struct {
  Monomial *items;
  size_t count, capacity;
  fmpz constant, denominator;
  bool strict;
} Linear;

void linear_release(Linear *form);
#define LINEAR_ZERO ((Linear){.denominator = 1})
#define LINEAR(name) __attribute__((cleanup(linear_release))) Linear name = LINEAR_ZERO

Linear linear_copy(const Linear *form);
/* The form inside a sum, floor or atom. */
Linear linear_inside(const Context *context, Term term);
/* The row that an OP_AT_MOST literal asserts; never strict over the integers. */
Linear linear_of_literal(const Context *context, Term literal);
/* One of the two rows that pin a floor to its argument. */
Linear linear_floor_bound(const Context *context, Term floor, bool upper);
Linear linear_difference(const Context *context, Term left, Term right);

void linear_append(Linear *form, Term leaf, const fmpz *coefficient);
/* form += term * numerator / denominator, for a positive denominator */
void linear_append_term(const Context *context, Linear *form, Term term, const fmpz *numerator,
                        const fmpz *denominator);
void linear_sort(Linear *form);

/* These leave the denominator and the strictness alone. */
void linear_scale(Linear *form, const fmpz *factor);
/* form = keep * form + add * other; the factors must not lie in `form` */
void linear_combine(Linear *form, const fmpz *keep, const Linear *other, const fmpz *add);
void linear_remove(Linear *form, Term leaf);
/* NULL if the leaf is absent. */
const fmpz *linear_coefficient(const Linear *form, Term leaf);
bool linear_is_integral(const Context *context, const Linear *form);
/* Writes a row as left <= right, with positive coefficients on both sides. */
void linear_sides(const Linear *row, Linear *left, Linear *right);
/* Makes a row primitive; over the integers, also tight and not strict. */
void linear_normalize(const Context *context, Linear *row);

/* These four use up their form: it is left fit only for release. */
Term term_sum(Context *context, Linear *form, Sort sort);
Term term_floor(Context *context, Linear *form);
Term term_constraint(Context *context, Linear *row);
/* The same, but over the very leaves of the row, where that would rewrite a floor away. */
Term term_bound(Context *context, Linear *row);

Term term_number(Context *context, const fmpq *value, Sort sort);
Term term_small_number(Context *context, slong value, Sort sort);
void term_numeral_value(const Context *context, Term numeral, fmpq *value);
Term term_at_most(Context *context, Term left, Term right);
Term term_less(Context *context, Term left, Term right);
/* left + factor * right; of sort Real if either is */
Term term_add(Context *context, Term left, const fmpz *factor, Term right);
Term term_scale(Context *context, Term term, const fmpq *factor, Sort sort);
/* SMT-LIB's `div`, for a divisor other than zero. */
Term term_divide(Context *context, Term term, const fmpz *divisor);
/* If `row` = 0 fixes `leaf` at a term of the leaf's sort, that term; else 0. */
Term term_solve(Context *context, const Linear *row, Term leaf);
