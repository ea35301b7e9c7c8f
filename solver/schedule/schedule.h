/* The one scheduler: rows of methods take turns until one answers.
 *
 * Turns are counted in steps of the budget, so a run is repeatable. The row with the fewest steps
 * for its share goes next. With several threads each has a schedule, and favours half of the rows.
 * An answer is passed on only if the row's transforms keep it. */
#pragma once

#include "solver/schedule/method.h"
#include "solver/schedule/transform.h"

enum { ROW_TRANSFORMS = 4 };

typedef struct {
  const char *name;
  const Method *method;
  const void *settings;
  uint64_t share;
  uint64_t delay; /* the steps that it counts as having had, which put its first turn off */
  const Transform *transforms[ROW_TRANSFORMS]; /* it runs only if they all apply */
  int abreast;       /* so many variants share its turns, if more than one */
  unsigned lane;     /* 0 or 1: threads of this parity favour it */
  unsigned problems; /* which kinds it suits, and */
  bool as_read;      /* whether it skips preprocessing; both for whoever fills the schedule */
  bool widens;       /* an `unsat` that the transforms do not keep leads to the next variant */
} Row;

typedef struct {
  Verdict verdict;
  const Row *row;
  const char *gap; /* see `chain_gap` */
} Answer;

typedef struct Schedule Schedule;

Schedule *schedule_create(Context *context);
void schedule_destroy(Schedule *schedule);
/* Takes out all rows. */
void schedule_clear(Schedule *schedule);
/* The row must outlive the schedule; the problem is copied. */
void schedule_add(Schedule *schedule, const Row *row, const Problem *problem);
/* Gives turns until about step `until`. An answer comes with its model or core, and its row gets no
 * more turns. */
Answer schedule_advance(Schedule *schedule, uint64_t until);
bool schedule_is_exhausted(const Schedule *schedule);
