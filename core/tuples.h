/* A set of short lists of integers that grows and shrinks as a stack does. Its members are numbered
 * from 1, in the order in which they came. It is empty when zeroed. */
#pragma once

#include "core/map.h"

typedef struct {
  uint32_t hash, start;
  int32_t next; /* in its bucket */
} TupleEntry;

typedef struct {
  VECTOR(TupleEntry) entries;
  Integers items, buckets;
} Tuples;

void tuples_release(Tuples *tuples);
/* 0 if it is no member. */
int32_t tuples_find(const Tuples *tuples, const int32_t *items, size_t count);
/* Returns its number, which is the greatest so far if it is new. */
int32_t tuples_add(Tuples *tuples, const int32_t *items, size_t count);
void tuples_truncate(Tuples *tuples, size_t count);
/* The list lasts until the next is added. */
Integers tuples_at(const Tuples *tuples, int32_t number);
static inline size_t tuples_count(const Tuples *tuples) { return tuples->entries.count; }

/* The last two arguments of `tuples_find` and `tuples_add`. */
#define TUPLE(...) (int32_t[]){__VA_ARGS__}, LENGTH(((int32_t[]){__VA_ARGS__}))
