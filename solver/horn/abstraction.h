/* A system whose predicates see only a view of the arguments of another's. If it has a model, so
 * has the other; a derivation in it means nothing, unless the view is exact. */
#pragma once

#include "solver/horn/system.h"

typedef struct {
  HornSystem system;
  Terms views;  /* by predicate: its call in the abstract system, over the concrete parameters */
  Terms ghosts; /* by predicate: a tuple of the view's other variables; it holds for all of them */
} Abstraction;

/* Adds the next predicate. */
static inline void abstraction_add_view(Abstraction *abstraction, const Terms *view,
                                        const Terms *ghosts) {
  Context *context = abstraction->system.context;
  PUSH(abstraction->views,
       call_create(context, system_add_predicate(&abstraction->system, view), view));
  PUSH(abstraction->ghosts, term_tuple(context, 0, ghosts));
}
