#include "core/value.h"

#include "core/bits.h"

Term value_element(Context *context, Sort sort, int32_t number) {
  return term_intern(context, OP_ELEMENT, sort, number, NULL, 0, NULL);
}

/* `known` keeps it linear where several fields share a sort, at every level. */
static Term default_of(Context *context, Sort sort, Map *known) {
  const SortInfo *info = sort_info(context, sort);
  if (info->kind == KIND_BASIC)
    return sort == SORT_BOOL ? TERM_FALSE : term_small_number(context, 0, sort);
  if (info->kind == KIND_BITS) return bits_small(context, 0, info->width);
  if (info->kind == KIND_ARRAY)
    return term_constant_array(context, sort,
                               default_of(context, sort_element(context, sort), known));
  if (info->kind != KIND_DATATYPE) return value_element(context, sort, 0);
  if (map_get(known, sort)) return map_get(known, sort);
  SCOPED Terms fields = {0};
  EACH (field, symbol_info(context, info->base)->domain)
    PUSH(fields, default_of(context, field, known));
  return map_set(known, sort, term_apply(context, info->base, fields.items));
}

Term value_default(Context *context, Sort sort) {
  SCOPED Map known = {0};
  return default_of(context, sort, &known);
}

static uint32_t capped(uint64_t count) {
  return count < SORT_SIZE_CAP ? (uint32_t)count : SORT_SIZE_CAP;
}

static uint32_t constructor_count(const Context *context, const Map *universe, Symbol constructor) {
  uint32_t count = 1;
  EACH (field, symbol_info(context, constructor)->domain)
    if (count < SORT_SIZE_CAP)
      count = capped((uint64_t)count * value_count(context, universe, field));
  return count;
}

uint32_t value_count(const Context *context, const Map *universe, Sort sort) {
  const SortInfo *info = sort_info(context, sort);
  if (!info->open || info->size == SORT_SIZE_CAP || !universe->count) return info->size;
  uint32_t count = (uint32_t)map_get(universe, sort);
  EACH (constructor, info->constructors)
    count = capped((uint64_t)count + constructor_count(context, universe, constructor));
  if (info->kind != KIND_ARRAY) return count ? count : 1;
  uint32_t indices = value_count(context, universe, sort_index(context, sort)),
           elements = value_count(context, universe, sort_element(context, sort));
  for (count = 1; indices && elements > 1 && count < SORT_SIZE_CAP; indices--)
    count = capped((uint64_t)count * elements);
  return count;
}

static Term take_digit(Context *context, const Map *universe, Sort sort, uint32_t *number) {
  uint32_t size = value_count(context, universe, sort), digit = *number % size;
  *number /= size;
  return value_numbered(context, universe, sort, digit);
}

/* Passes over whole turns, in each of which the constructors with values left give one. */
static uint32_t skip_turns(const uint64_t *sizes, size_t count, uint32_t *number) {
  for (uint32_t turn = 0;;) {
    uint64_t active = 0, end = SORT_SIZE_CAP;
    for (size_t i = 0; i < count; i++) {
      active += sizes[i] > turn;
      if (sizes[i] > turn && sizes[i] < end) end = sizes[i];
    }
    if (!active || *number < active) return turn;
    uint32_t turns = (uint32_t)(*number / active < end - turn ? *number / active : end - turn);
    *number -= turns * (uint32_t)active;
    turn += turns;
  }
}

/* Constructors take turns until they run out of values, and their fields are digits. So a field's
 * number is below the whole's, or its constructor is the only one: the recursion ends. */
static Term numbered_record(Context *context, const Map *universe, const SortInfo *info,
                            uint32_t number) {
  SCOPED Symbols order = {0};
  SCOPED VECTOR(uint64_t) sizes = {0};
  PUSH(order, info->base);
  EACH (constructor, info->constructors)
    if (constructor != info->base) PUSH(order, constructor);
  EACH (constructor, order) PUSH(sizes, constructor_count(context, universe, constructor));
  for (uint32_t turn = skip_turns(sizes.items, sizes.count, &number);; turn++)
    EACH (constructor, order) {
      if (turn >= sizes.items[constructor_index] || number--) continue;
      SCOPED Terms fields = {0};
      EACH (field, symbol_info(context, constructor)->domain)
        PUSH(fields, take_digit(context, universe, field, &turn));
      return term_apply(context, constructor, fields.items);
    }
}

static Term numbered_array(Context *context, const Map *universe, Sort sort, uint32_t number) {
  SCOPED Cells cells = {0};
  for (uint32_t position = 0; number; position++) {
    Term index = value_numbered(context, universe, sort_index(context, sort), position);
    PUSH(cells, {index, take_digit(context, universe, sort_element(context, sort), &number)});
  }
  return value_array(context, universe, sort, value_default(context, sort_element(context, sort)),
                     &cells);
}

Term value_numbered(Context *context, const Map *universe, Sort sort, uint32_t number) {
  const SortInfo *info = sort_info(context, sort);
  assert(number < value_count(context, universe, sort));
  if (info->kind == KIND_UNINTERPRETED) return value_element(context, sort, (int32_t)number);
  if (!number) return value_default(context, sort);
  if (info->kind == KIND_BITS) return bits_small(context, number, info->width);
  if (info->kind == KIND_DATATYPE) return numbered_record(context, universe, info, number);
  if (info->kind == KIND_ARRAY) return numbered_array(context, universe, sort, number);
  return sort == SORT_BOOL ? TERM_TRUE : term_small_number(context, number, sort);
}

Term most_common(const Terms *terms) {
  SCOPED Map counts = {0};
  Term best = 0;
  int32_t best_count = 0;
  EACH (term, *terms) {
    int32_t count = map_set(&counts, term, map_get(&counts, term) + 1);
    if (count < best_count || (count == best_count && term > best)) continue;
    best = term;
    best_count = count;
  }
  return best;
}

/* Over a small index sort the cells can outnumber the background. Returns the right one. */
static Term choose_background(Context *context, const Map *universe, Sort index_sort,
                              Term background, Cells *cells) {
  uint32_t count = value_count(context, universe, index_sort);
  if (2 * cells->count < count) return background;
  SCOPED Map present = {0};
  SCOPED Terms elements = {0};
  EACH (cell, *cells) map_insert(&present, cell.index);
  for (uint32_t number = 0; number < count; number++) {
    Term index = value_numbered(context, universe, index_sort, number);
    if (!map_get(&present, index)) PUSH(*cells, {index, background});
  }
  EACH (cell, *cells) PUSH(elements, cell.element);
  return most_common(&elements);
}

static int compare_cells(const void *first, const void *second) {
  return ((const Cell *)first)->index - ((const Cell *)second)->index;
}

Term value_array(Context *context, const Map *universe, Sort sort, Term background, Cells *cells) {
  background = choose_background(context, universe, sort_index(context, sort), background, cells);
  SORT(*cells, compare_cells);
  Term array = term_constant_array(context, sort, background);
  EACH (cell, *cells)
    if (cell.element != background) array = term_store(context, array, cell.index, cell.element);
  return array;
}

Term value_array_cells(const Context *context, Term array, Cells *cells) {
  for (; term_kind(context, array) == OP_STORE; array = term_child(context, array, 0))
    PUSH(*cells, {term_child(context, array, 1), term_child(context, array, 2)});
  return term_child(context, array, 0);
}

Term value_read(const Context *context, Term array, Term index) {
  for (; term_kind(context, array) == OP_STORE; array = term_child(context, array, 0))
    if (term_child(context, array, 1) == index) return term_child(context, array, 2);
  return term_child(context, array, 0);
}

Term value_array_difference(Context *context, const Map *universe, Term first, Term second) {
  SCOPED Cells cells = {0};
  value_array_cells(context, first, &cells);
  value_array_cells(context, second, &cells);
  EACH (cell, cells)
    if (value_read(context, first, cell.index) != value_read(context, second, cell.index))
      return cell.index;
  Sort sort = sort_index(context, term_sort(context, first));
  /* Only the backgrounds differ, so any index without a cell will do. */
  for (uint32_t number = 0;; number++) {
    Term index = value_numbered(context, universe, sort, number);
    if (value_read(context, first, index) != value_read(context, second, index)) return index;
  }
}
