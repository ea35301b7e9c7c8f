/* Lets the engines take turns on a system. Turns are counted in steps, so a run is repeatable. */
#pragma once

#include "solver/horn/method.h"

typedef struct Schedule Schedule;

/* Runs the engine that the option `engine` names, or else all. */
Schedule *schedule_create(HornSystem *system);
void schedule_destroy(Schedule *schedule);
/* As a method advances. */
Outcome schedule_advance(Schedule *schedule, uint64_t until, Derivation *derivation);
/* Of the last outcome: the engine that gave it. Gives that engine no more turns. */
HornEngine schedule_retire(Schedule *schedule);
