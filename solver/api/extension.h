/* Answers a check from the last model, at a cost that does not grow with the older assertions.
 *
 * The constants of those keep their values, so they stay true. It only remains to find values for
 * the constants that are new, if there are any that make the new formulas true. */
#pragma once

#include "core/model.h"

/* Empty when zeroed. */
typedef struct {
  Map taken; /* constants that formulas which hold in the model have, or have had */
  size_t failures;
} Extension;

void extension_release(Extension *extension);
/* Says that the formula holds in the model, and must go on doing so. */
void extension_keep(Extension *extension, Context *context, Term formula);
/* Whether it is worth trying: it is tried ever more rarely while it fails. */
bool extension_is_due(Extension *extension);
/* True if it has made the formulas hold as well. They have no quantifier. */
bool extension_find(Extension *extension, Model *model, const Terms *formulas);
