/* Simplifies a system, and keeps the way back for its models and derivations.
 *
 * Predicates keep their numbers. The passes are in two files: reduce.c prunes, merges and inlines
 * clauses, and arguments.c splits and drops arguments. */
#pragma once

#include "solver/horn/system.h"

/* What a clause of the reduced system is made of. */
typedef struct {
  enum { FROM_CLAUSE, FROM_RESOLUTION, FROM_MERGE } kind;
  int32_t first, second; /* a clause of the original system, or two origins */
  int32_t position;      /* of the call in `first` whose place the body of `second` takes */
  int32_t weight;        /* how many original clauses that makes */
} Origin;

typedef struct {
  enum { KEPT, INLINED, UNDERIVABLE, UNNEEDED } fate;
  /* Over the original parameters: */
  Term view;  /* the call that stands for it in the reduced system */
  Term known; /* what dropped arguments were found to equal */
} Record;

typedef struct {
  const HornSystem *original;
  HornSystem system;
  VECTOR(Origin) origins;
  VECTOR(Record) records; /* by predicate */
} Reduction;

/* Guarantees that no cycle of the original clauses runs through inlined predicates alone. */
void reduce_system(Reduction *reduction, const HornSystem *original);
void reduction_release(Reduction *reduction);

/* arguments.c; each leaves the system indexed, and the last two say whether they changed it. */
void split_records(Reduction *reduction);
bool drop_determined_arguments(Reduction *reduction);
bool drop_idle_arguments(Reduction *reduction);
