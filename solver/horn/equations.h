/* The engines keep an equation as two bounds. A reader wants it back. */
#pragma once

#include "core/term.h"

/* An equivalent formula, with an equation for each two opposite bounds of a conjunction. */
Term join_bounds(Context *context, Term formula);
