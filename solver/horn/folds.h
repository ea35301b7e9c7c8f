/* Datatypes seen through their sizes.
 *
 * A fold is a function from a recursive datatype to the integers: it counts the constructors that
 * have a field of their own sort, along such fields. */
#pragma once

#include "solver/horn/abstraction.h"

/* False if this variant does not apply. Adds the folds that it needs to the system's. */
bool abstract_folds(Abstraction *abstraction, HornSystem *system, int variant);
/* Zero and successor: then the size determines the value. */
bool is_unary(const Context *context, Sort sort);
/* The definition of the fold, at this argument. */
Term fold_body(Context *context, Symbol fold, Term argument);
/* What the definitions say of the terms in a formula. */
Term fold_lemmas(Context *context, const Symbols *folds, Term formula);
