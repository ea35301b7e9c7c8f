/* Two equivalences that take datatypes out from under `exists`:
 *  - a variable of an infinite sort that only has to differ from things can do so;
 *  - a variable that is only read by the selectors of one constructor may as well be built by it,
 * so that each selector meets its own constructor and no unspecified value comes into play. */
#pragma once

#include "core/rewrite.h"

/* Returns a new body, or `body` if neither applies. Appends the new variables to `variables`. */
Term unwrap_records(Context *context, Terms *variables, Term body);
