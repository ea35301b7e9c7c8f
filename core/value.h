/* Values are terms in a canonical form, so two values are equal just when their handles are.
 *
 * They are numerals, truth values, elements of uninterpreted sorts, constructors over values, and
 * arrays: stores, by ascending index handle, on a constant array of the most common element. */
#pragma once

#include "core/build.h"

typedef struct {
  Term index, element;
} Cell;
typedef VECTOR(Cell) Cells;

Term value_element(Context *context, Sort sort, int32_t number);
Term value_default(Context *context, Sort sort);
/* Different numbers give different values, for all numbers below the sort's size. */
Term value_numbered(Context *context, Sort sort, uint32_t number);

/* `cells` has each index once; it is reordered. */
Term value_array(Context *context, Sort sort, Term background, Cells *cells);
/* Appends the cells of an array value and returns its background element. */
Term value_array_cells(const Context *context, Term array, Cells *cells);
Term value_read(const Context *context, Term array, Term index);
Term value_store(Context *context, Term array, Term index, Term element);
/* An index at which two different array values differ, or 0 if none can be named. */
Term value_array_difference(Context *context, Term first, Term second);
/* The term that stands most often in a list, the oldest among equals. */
Term most_common(const Terms *terms);
