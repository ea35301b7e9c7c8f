#include "core/tuples.h"

void tuples_release(Tuples *tuples) { RELEASE(&tuples->entries, &tuples->items, &tuples->buckets); }

static uint32_t hash_items(const int32_t *items, size_t count) {
  uint32_t hash = (uint32_t)count;
  for (size_t i = 0; i < count; i++) hash = hash_mix(hash, (uint32_t)items[i]);
  return hash;
}

static int32_t *bucket_of(const Tuples *tuples, uint32_t hash) {
  return &tuples->buckets.items[hash & (tuples->buckets.count - 1)];
}

Integers tuples_at(const Tuples *tuples, int32_t number) {
  size_t start = tuples->entries.items[number - 1].start,
         end = (size_t)number < tuples->entries.count ? tuples->entries.items[number].start
                                                      : tuples->items.count;
  return (Integers){tuples->items.items + start, end - start, 0};
}

static bool has_items(const Tuples *tuples, int32_t number, const int32_t *items, size_t count) {
  Integers member = tuples_at(tuples, number);
  if (member.count != count) return false;
  EACH (item, member)
    if (item != items[item_index]) return false;
  return true;
}

static int32_t find(const Tuples *tuples, uint32_t hash, const int32_t *items, size_t count) {
  int32_t number = tuples->entries.count ? *bucket_of(tuples, hash) : 0;
  while (number && (tuples->entries.items[number - 1].hash != hash ||
                    !has_items(tuples, number, items, count)))
    number = tuples->entries.items[number - 1].next;
  return number;
}

int32_t tuples_find(const Tuples *tuples, const int32_t *items, size_t count) {
  return find(tuples, hash_items(items, count), items, count);
}

static void link_entry(Tuples *tuples, size_t place) {
  int32_t *bucket = bucket_of(tuples, tuples->entries.items[place].hash);
  tuples->entries.items[place].next = *bucket;
  *bucket = (int32_t)place + 1;
}

static void grow(Tuples *tuples) {
  size_t count = tuples->buckets.count ? 4 * tuples->buckets.count : 64;
  int32_t *buckets = allocate(count, sizeof(int32_t));
  free(tuples->buckets.items);
  tuples->buckets = (Integers){buckets, count, count};
  for (size_t i = 0; i < tuples->entries.count; i++) link_entry(tuples, i);
}

int32_t tuples_add(Tuples *tuples, const int32_t *items, size_t count) {
  uint32_t hash = hash_items(items, count);
  int32_t known = find(tuples, hash, items, count);
  if (known) return known;
  if (tuples->entries.count >= tuples->buckets.count) grow(tuples);
  PUSH(tuples->entries, {hash, (uint32_t)tuples->items.count, 0});
  for (size_t i = 0; i < count; i++) PUSH(tuples->items, items[i]);
  link_entry(tuples, tuples->entries.count - 1);
  return (int32_t)tuples->entries.count;
}

void tuples_truncate(Tuples *tuples, size_t count) {
  while (tuples->entries.count > count) {
    TupleEntry entry = POP(tuples->entries);
    *bucket_of(tuples, entry.hash) = entry.next;
    tuples->items.count = entry.start;
  }
}
