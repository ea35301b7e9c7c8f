#include "core/map.h"

static void grow(Map *map) {
  Map old = *map;
  map->capacity = old.capacity ? 4 * old.capacity : 16;
  map->entries = allocate(map->capacity, sizeof(MapEntry));
  for (uint32_t i = 0; i < old.capacity; i++)
    if (old.entries[i].key) *map_probe(map, old.entries[i].key) = old.entries[i];
  free(old.entries);
}

static MapEntry *claim(Map *map, int32_t key) {
  assert(key);
  if (2 * map->count >= map->capacity) grow(map);
  MapEntry *entry = map_probe(map, key);
  map->count += !entry->key;
  entry->key = key;
  return entry;
}

int32_t map_set(Map *map, int32_t key, int32_t value) { return claim(map, key)->value = value; }

bool map_insert(Map *map, int32_t key) {
  MapEntry *entry = claim(map, key);
  if (entry->value) return false;
  entry->value = 1;
  return true;
}

void map_insert_all(Map *map, const Integers *keys) {
  EACH (key, *keys) map_insert(map, key);
}

int32_t map_root(Map *map, int32_t key) {
  int32_t parent = map_get(map, key);
  return parent ? map_set(map, key, map_root(map, parent)) : key;
}

void map_clear(Map *map) {
  if (map->count) memset(map->entries, 0, map->capacity * sizeof(MapEntry));
  map->count = 0;
}
