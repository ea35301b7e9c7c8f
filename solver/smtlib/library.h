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
  Text text;
  VECTOR(sente_term) terms;
};

/* Under a limit on address space, its stack takes no more than one part in `share`. */
sente_solver *library_create(size_t share);
/* Runs a script on the solver's stack. */
void library_run(sente_solver *solver, Source *source);
