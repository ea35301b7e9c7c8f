/* Values are terms in a canonical form, so two values are equal just when their handles are.
 *
 * They are numerals, truth values, elements of uninterpreted sorts, constructors over values, and
 * arrays: stores, by ascending index handle, on a constant array of the most common element.
 *
 * Which element is most common depends on how many indices there are. So some functions take a
 * `universe`, which maps each uninterpreted sort to its number of elements; one, if it is missing.
 */
#pragma once

#include "core/build.h"

typedef struct {
  Term index, element;
} Cell;
typedef VECTOR(Cell) Cells;

Term value_element(Context *context, Sort sort, int32_t number);
Term value_default(Context *context, Sort sort);
/* How many values the sort has, up to SORT_SIZE_CAP. */
uint32_t value_count(const Context *context, const Map *universe, Sort sort);
/* Different numbers give different values, for all numbers below that count. */
Term value_numbered(Context *context, const Map *universe, Sort sort, uint32_t number);

/* Whether the constant arrays of this sort outnumber the literals of any formula. */
static inline bool has_many_backgrounds(const Context *context, Sort array) {
  return sort_info(context, sort_element(context, array))->size == SORT_SIZE_CAP;
}
/* `cells` has each index once; it is reordered. */
Term value_array(Context *context, const Map *universe, Sort sort, Term background, Cells *cells);
/* Appends the cells of an array value and returns its background element. */
Term value_array_cells(const Context *context, Term array, Cells *cells);
Term value_read(const Context *context, Term array, Term index);

/* An index at which two different array values differ. */
Term value_array_difference(Context *context, const Map *universe, Term first, Term second);
/* The term that stands most often in a list, the oldest among equals. */
Term most_common(const Terms *terms);
