#include "solver/engine/activity.h"

static const double growth = 1.05, ceiling = 1e100;

void activity_release(Activity *activity) { RELEASE(&activity->ranks, &activity->heap); }

static double score_at(const Activity *activity, size_t place) {
  return activity->ranks.items[activity->heap.items[place]].score;
}

static void put(Activity *activity, size_t place, int32_t variable) {
  activity->heap.items[place] = variable;
  activity->ranks.items[variable].place = (int32_t)place + 1;
}

static void rise(Activity *activity, size_t place, int32_t variable) {
  double score = activity->ranks.items[variable].score;
  for (; place && score_at(activity, (place - 1) / 2) < score; place = (place - 1) / 2)
    put(activity, place, activity->heap.items[(place - 1) / 2]);
  put(activity, place, variable);
}

void activity_restore(Activity *activity, int32_t variable) {
  if ((size_t)variable >= activity->ranks.count) return;
  const Rank *rank = activity->ranks.items + variable;
  if (rank->place || rank->score <= 0) return;
  PUSH(activity->heap, variable);
  rise(activity, activity->heap.count - 1, variable);
}

void activity_bump(Activity *activity, int32_t variable) {
  while (activity->ranks.count <= (size_t)variable) PUSH(activity->ranks, {0});
  Rank *rank = activity->ranks.items + variable;
  rank->score += 1 + activity->increment;
  if (rank->place) rise(activity, (size_t)rank->place - 1, variable);
  else activity_restore(activity, variable);
}

void activity_decay(Activity *activity) {
  activity->increment = (1 + activity->increment) * growth;
  if (activity->increment < ceiling) return;
  EACH_PLACE (rank, activity->ranks) rank->score /= ceiling;
  activity->increment /= ceiling;
}

int32_t activity_take(Activity *activity) {
  if (!activity->heap.count) return 0;
  int32_t top = activity->heap.items[0], last = POP(activity->heap);
  size_t place = 0, count = activity->heap.count;
  for (size_t child = 1; child < count; place = child, child = 2 * child + 1) {
    child += child + 1 < count && score_at(activity, child + 1) > score_at(activity, child);
    if (score_at(activity, child) <= activity->ranks.items[last].score) break;
    put(activity, place, activity->heap.items[child]);
  }
  put(activity, place, last);
  activity->ranks.items[top].place = 0;
  return top;
}
