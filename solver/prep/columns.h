/* Merges opposite columns, as the presolvers of linear programming do [Andersen, Andersen 1995].
 *
 * Two variables that have a lower bound each, and otherwise stand only as their difference, are one
 * free variable. A problem in that standard form has twice the dimensions and is unbounded along
 * each pair, so that branching never ends. */
#pragma once

#include "core/rewrite.h"

/* As `eliminate_locals`, for a formula without quantifiers; the result has new constants. */
Term merge_columns(Context *context, Term formula, const Map *frozen, Terms *definitions);
