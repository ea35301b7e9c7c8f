/* Terms to try for a bit-vector variable, from inverting the operators above it [Niemetz, Preiner,
 * Reynolds, Barrett, Tinelli 2018]. They are guesses: the caller tests each in the model.
 *
 * An inequality gives the ends of the interval that it allows on the circle of values [Graham-
 * Lengrand, Jovanovic, Dutertre 2020]: where its sides meet, and where one of them wraps around. If
 * some value satisfies all inequalities over x + t, then one of those ends does. */
#pragma once

#include "core/modular.h"
#include "core/rewrite.h"

/* Appends terms without the variable, at which the literal just holds. */
void list_inverses(Context *context, Term literal, Term variable, Terms *terms);
/* A term x with coefficient * x = target, if there is one. */
Term divide_exactly(Context *context, Term target, const fmpz *coefficient);
