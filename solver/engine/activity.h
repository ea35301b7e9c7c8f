/* Variables in the order of their part in recent conflicts [Moskewicz and others 2001]. */
#pragma once

#include "core/memory.h"

typedef struct {
  double score;
  int32_t place; /* 1 + its place in the heap; 0 if it is not there */
} Rank;

/* Empty when zeroed. A variable that has never been bumped is never in the heap. */
typedef struct {
  VECTOR(Rank) ranks;
  Integers heap;
  double increment;
} Activity;

void activity_release(Activity *activity);
void activity_bump(Activity *activity, int32_t variable);
/* Makes later bumps count for more. */
void activity_decay(Activity *activity);
/* Takes the most active variable out of the heap; 0 if that is empty. */
int32_t activity_take(Activity *activity);
void activity_restore(Activity *activity, int32_t variable);
