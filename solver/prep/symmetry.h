/* Breaks the symmetry between constants of a declared sort [Deharbe and others 2011].
 *
 * If the formula stays the same however some constants are permuted, and says that a term equals
 * one of them, then that may as well be the first of those that nothing has singled out yet. */
#pragma once

#include "core/rewrite.h"

/* An equisatisfiable formula that implies this one, which has no quantifier. It appends the
 * constants that it has told apart, of which none is `frozen`, to `used`. */
Term break_symmetry(Context *context, Term formula, const Map *frozen, Terms *used);
