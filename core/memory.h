/* Allocation, growable vectors and automatic clean-up.
 *
 * Allocation never returns NULL. When the system refuses memory, the work under the innermost
 * `memory_guard` is abandoned where it stands. budget.h stops in good order before that, if it can.
 */
#pragma once

#include <assert.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* Calls work(state). False if that ran out of memory: what it was changing is then fit for nothing,
 * and what it held is lost. */
bool memory_guard(void (*work)(void *), void *state);
/* Abandons the guarded work of this thread; without any, it aborts. */
_Noreturn void memory_exhausted(void);

/* Zeroed memory for `count` objects. */
void *allocate(size_t count, size_t size);
void *reallocate(void *block, size_t count, size_t size);
char *copy_string(const char *text);

#define NEW(type) ((type *)allocate(1, sizeof(type)))
#define LENGTH(array) (sizeof(array) / sizeof((array)[0]))
#define SWAP(first, second)                                                                        \
  do {                                                                                             \
    __typeof__(first) swapped = (first);                                                           \
    (first) = (second);                                                                            \
    (second) = swapped;                                                                            \
  } while (0)

/* A vector is empty when zeroed. Growth moves its items. */
#define VECTOR(type)                                                                               \
  struct {                                                                                         \
    type *items;                                                                                   \
    size_t count, capacity;                                                                        \
  }
#define RESERVE(vector, wanted)                                                                    \
  ((wanted) > (vector).capacity                                                                    \
       ? (void)((vector).capacity = 2 * (wanted) + 6,                                              \
                (vector).items =                                                                   \
                    reallocate((vector).items, (vector).capacity, sizeof *(vector).items))         \
       : (void)0)
#define PUSH(vector, ...)                                                                          \
  do {                                                                                             \
    __typeof__(*(vector).items) pushed = __VA_ARGS__;                                              \
    RESERVE(vector, (vector).count + 1);                                                           \
    (vector).items[(vector).count++] = pushed;                                                     \
  } while (0)
#define POP(vector) ((vector).items[--(vector).count])
#define LAST(vector) ((vector).items[(vector).count - 1])
#define APPEND(vector, other)                                                                      \
  do {                                                                                             \
    EACH (appended, other) PUSH(vector, appended);                                                 \
  } while (0)
#define SORT(vector, compare)                                                                      \
  ((vector).count > 1 ? qsort((vector).items, (vector).count, sizeof *(vector).items, compare)     \
                      : (void)0)

/* Visits a copy of each item, also those pushed on the way; `name##_index` is its position. */
#define EACH(name, vector)                                                                         \
  for (size_t name##_index = 0, name##_once = 1; name##_once; name##_once = 0)                     \
    for (__typeof__((void)0, *(vector).items) name;                                                \
         name##_index < (vector).count &&                                                          \
         ((name) = (vector).items[name##_index], (void)(name), true);                              \
         name##_index++)

/* Visits a pointer to each item; the vector must not grow on the way. */
#define EACH_PLACE(name, vector)                                                                   \
  for (__typeof__(*(vector).items) *name = (vector).items;                                         \
       (name) && (name) != (vector).items + (vector).count; (name)++)

typedef VECTOR(int32_t) Integers;

/* Frees a local pointer, vector or map when it leaves scope: each starts with its one block. */
#define SCOPED __attribute__((cleanup(release_block)))
static inline void release_block(void *owner) {
  void *block;
  memcpy(&block, owner, sizeof block);
  free(block);
}

/* Frees several vectors or maps at once. */
#define RELEASE(...) release_each((void *[]){__VA_ARGS__}, LENGTH(((void *[]){__VA_ARGS__})))
static inline void release_each(void *const *owners, size_t count) {
  for (size_t i = 0; i < count; i++) release_block(owners[i]);
}

/* The next run of a list in which each ends with 0; it moves `*start` past it. */
static inline Integers integers_next_run(const Integers *list, size_t *start) {
  Integers run = {list->items + *start, 0, 0};
  while (run.items[run.count]) run.count++;
  *start += run.count + 1;
  return run;
}

bool integers_contain(const Integers *list, int32_t wanted);
/* How many items at the start of the two lists are the same. */
size_t integers_common_prefix(const Integers *first, const Integers *second);
/* Sorts by magnitude, so that a literal lies beside its negation, and drops repeats. */
void integers_sort_unique(Integers *list);
