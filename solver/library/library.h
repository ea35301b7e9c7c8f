/* The inside of the handle in sente.h, for the command line, which also needs files and
 * certificates. */
#pragma once

#include "core/stack.h"
#include "solver/api/sente.h"
#include "solver/smtlib/script.h"

struct sente_solver {
  Script script;
  Stack stack;
  uint32_t mark; /* in the upper half of its terms' handles, to catch those of another solver */
  Map given;     /* the terms that have handles; no other may come back */
  bool broken;   /* it ran out of memory, and can only be deleted */
  Text text;
  VECTOR(sente_term) terms;
};

/* Under a limit on address space, its stack takes no more than one part in `share`. */
sente_solver *library_create(size_t share);
/* Calls work(state) on the solver's stack. False if the solver is broken, by this or before. */
bool library_enter(sente_solver *solver, void (*work)(void *), void *state);
