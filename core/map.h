/* The one hash map: from non-zero 32-bit handles to 32-bit values. A missing key reads as 0.
 * A map is empty when zeroed, and may be SCOPED. */
#pragma once

#include "core/memory.h"

typedef struct {
  int32_t key, value;
} MapEntry;
typedef struct {
  MapEntry *entries;
  uint32_t count, capacity;
} Map;

/* Keys are mostly handles, which come in runs. In a map too large for the cache, eight neighbours
 * share a cache line, and move on together when it is taken. */
static inline MapEntry *map_probe(const Map *map, int32_t key) {
  uint32_t mask = map->capacity - 1, near = map->capacity > 16384 ? 7 : 0, step = near ? 9 : 1;
  uint32_t at = (uint32_t)(((uint64_t)((uint32_t)key & ~near) * 0x9E3779B97F4A7C15U) >> 36U);
  at = (at ^ ((uint32_t)key & near)) & mask;
  while (map->entries[at].key && map->entries[at].key != key) at = (at + step) & mask;
  return &map->entries[at];
}

static inline int32_t map_get(const Map *map, int32_t key) {
  return map->count ? map_probe(map, key)->value : 0;
}

/* Visits a pointer to each entry whose value is not 0, in no useful order. */
#define EACH_ENTRY(name, map)                                                                      \
  for (const MapEntry *name = (map).entries; name && name != (map).entries + (map).capacity;       \
       name++)                                                                                     \
    if (name->value)

/* Returns `value`, so that a memoising function can end with it. */
int32_t map_set(Map *map, int32_t key, int32_t value);
/* Use as a set: true if the key is new. */
bool map_insert(Map *map, int32_t key);
void map_insert_all(Map *map, const Integers *keys);
void map_clear(Map *map);
/* Use as a union-find forest, from child to parent: the root above `key`. */
int32_t map_root(Map *map, int32_t key);

static inline uint32_t hash_mix(uint32_t hash, uint64_t word) {
  return (uint32_t)(((hash + word + (word >> 32U)) * 0x9E3779B97F4A7C15U) >> 32U) ^ (hash << 7U);
}
