/* One call of the C interface. It checks its handles, moves to the solver's stack, and does its
 * work there. */
#pragma once

#include "solver/library/library.h"

typedef struct Call Call;
struct Call {
  sente_solver *solver;
  Term (*work)(Call *); /* returns 0 on failure */
  const char *name, *text;
  Term term, result;
  Terms list;
  int64_t number;
  /* As the caller gave them: `subject`, if there is one, becomes `term`, and the others `list`. */
  const sente_term *subject, *handles;
  size_t count;
  bool exports, asserts; /* the result gets a handle; it is asserted, or else noted as rejected */
  bool lists;            /* `list` gets handles, in the solver's `terms` */
  bool lacks_place;      /* for its result */
  sente_term handle;
};

static inline Session *session_of(const Call *call) { return &call->solver->script.session; }
static inline Reader *reader_of(const Call *call) { return &call->solver->script.reader; }
static inline Context *context_of(const Call *call) { return session_of(call)->context; }
static inline Term refuse(const Call *call, const char *cause) {
  return fail(&session_of(call)->error, "%s", cause);
}

/* `subject` may be NULL. */
Term call_perform(Call *call, const sente_term *subject, size_t count, const sente_term *list);
sente_term call_for_term(Call *call, const sente_term *subject, size_t count,
                         const sente_term *list);
/* The work writes into the solver's `text`. */
const char *call_for_text(Call *call, const sente_term *subject);
/* The work leaves its terms in `list`. Returns its result, which gets a handle too if it `exports`.
 */
bool call_for_list(Call *call, const sente_term *subject, size_t *count, const sente_term **terms);
sente_term call_export(sente_solver *solver, Term term);
bool call_has_formulas(const Call *call, const Terms *terms);
