#include "core/memory.h"

#include <setjmp.h>

/* Allocation is everywhere, and takes no context; so each thread remembers its own guard. */
// NOLINTNEXTLINE(cppcoreguidelines-avoid-non-const-global-variables)
static _Thread_local jmp_buf *innermost_guard;

bool memory_guard(void (*work)(void *), void *state) {
  jmp_buf guard, *outer = innermost_guard;
  innermost_guard = &guard;
  if (setjmp(guard)) {
    innermost_guard = outer;
    return false;
  }
  work(state);
  innermost_guard = outer;
  return true;
}

_Noreturn void memory_exhausted(void) {
  if (innermost_guard) longjmp(*innermost_guard, 1);
  abort();
}

void *allocate(size_t count, size_t size) {
  void *block = calloc(count ? count : 1, size);
  if (!block) memory_exhausted();
  return block;
}

void *reallocate(void *block, size_t count, size_t size) {
  size_t bytes;
  if (__builtin_mul_overflow(count, size, &bytes)) memory_exhausted();
  block = realloc(block, bytes ? bytes : 1);
  if (!block) memory_exhausted();
  return block;
}

char *copy_string(const char *text) {
  size_t size = strlen(text) + 1;
  return memcpy(reallocate(NULL, size, 1), text, size);
}

bool integers_contain(const Integers *list, int32_t wanted) {
  EACH (item, *list)
    if (item == wanted) return true;
  return false;
}

size_t integers_common_prefix(const Integers *first, const Integers *second) {
  size_t same = 0;
  while (same < first->count && same < second->count && first->items[same] == second->items[same])
    same++;
  return same;
}

static int64_t rank(int32_t value) { return 2 * (int64_t)abs(value) + (value < 0); }

static int compare_magnitude(const void *first, const void *second) {
  int64_t left = rank(*(const int32_t *)first), right = rank(*(const int32_t *)second);
  return (left > right) - (left < right);
}

static void insertion_sort(int32_t *items, size_t count) {
  for (size_t i = 1; i < count; i++)
    for (size_t j = i; j && rank(items[j - 1]) > rank(items[j]); j--) SWAP(items[j - 1], items[j]);
}

void integers_sort_unique(Integers *list) {
  if (list->count <= 24) insertion_sort(list->items, list->count);
  else SORT(*list, compare_magnitude);
  size_t kept = 0;
  EACH (item, *list)
    if (!kept || list->items[kept - 1] != item) list->items[kept++] = item;
  list->count = kept;
}
