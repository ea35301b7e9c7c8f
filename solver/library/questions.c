/* The calls for objectives, interpolants and what a check has left behind. */
#include "core/print.h"
#include "solver/api/interpolants.h"
#include "solver/library/call.h"

/* `number` says whether to minimise. */
static Term add_objective(Call *call) {
  SCOPED Text name = {0};
  Term term = objective_of(&call->solver->script, call->term);
  if (!term)
    return refuse(call, "an objective must be a number or a bit-vector, without quantifiers");
  print_term(context_of(call), &name, call->term);
  add_goal(&call->solver->script, term, call->number, &name, false);
  return TERM_TRUE;
}

bool sente_maximize(sente_solver *solver, sente_term number) {
  return call_perform(&(Call){.solver = solver, .work = add_objective}, &number, 0, NULL);
}

bool sente_minimize(sente_solver *solver, sente_term number) {
  return call_perform(&(Call){.solver = solver, .work = add_objective, .number = 1}, &number, 0,
                      NULL);
}

static Term interpret(Call *call) { return session_interpret(session_of(call), call->term); }

sente_term sente_interpret(sente_solver *solver, sente_term term) {
  return call_for_term(&(Call){.solver = solver, .work = interpret}, &term, 0, NULL);
}

static Term write_statistics(Call *call) {
  statistics_print(&call->solver->text, &context_of(call)->statistics);
  return TERM_TRUE;
}

const char *sente_statistics(sente_solver *solver) {
  return call_for_text(&(Call){.solver = solver, .work = write_statistics}, NULL);
}

static Term interpolate(Call *call) {
  return call_has_formulas(call, &call->list)
             ? session_interpolate(session_of(call), call->list.items[0], call->list.items[1])
             : 0;
}

sente_term sente_interpolant(sente_solver *solver, sente_term first, sente_term second) {
  return call_for_term(&(Call){.solver = solver, .work = interpolate}, NULL, 2,
                       (sente_term[]){first, second});
}
