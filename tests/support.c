#include "tests/support.h"

int random_between(Random *random, int low, int high) {
  random->state = random->state * 6364136223846793005U + 1442695040888963407U;
  return low + (int)((random->state >> 33U) % (uint64_t)(high - low + 1));
}

void random_sum(Random *random, Text *text, const char *names, int size) {
  text_format(text, "(+ %d", random_between(random, -2 * size, 2 * size));
  for (; *names; names++)
    if (random_between(random, 0, 3))
      text_format(text, " (* %d %c)", random_between(random, -size, size), *names);
  text_add(text, ")");
}

const char *run(sente_solver *solver, const char *commands) {
  const char *replies;
  if (!sente_run(solver, commands, &replies)) FAIL("%s\n%s\n", commands, replies);
  return replies;
}

sente_solver *open_solver(const char *declarations) {
  sente_solver *solver = sente_new();
  assert_true(sente_set_option(solver, "check-model", "true") &&
              sente_set_option(solver, "timeout", "120"));
  run(solver, declarations);
  return solver;
}

Term parse(sente_solver *solver, const char *format, ...) {
  SCOPED char *text = NULL;
  va_list arguments;
  va_start(arguments, format);
  assert_true(vasprintf(&text, format, arguments) >= 0);
  va_end(arguments);
  sente_term handle = sente_parse(solver, text);
  if (!handle) FAIL("%s: %s\n", text, sente_error(solver));
  return (Term)(uint32_t)handle;
}

Verdict decide(sente_solver *solver, Term formula) {
  assert_true(session_check(&solver->script.session, TERMS(formula)));
  return solver->script.session.verdict;
}

void assert_valid(sente_solver *solver, Term formula) {
  Verdict verdict = decide(solver, -formula);
  if (verdict == VERDICT_UNSAT) return;
  SCOPED Text text = {0};
  print_term(context_of(solver), &text, formula);
  FAIL("%s for the negation of %s\n", verdict_name(verdict), text.items);
}

size_t bound_count(const Context *context, Term formula) {
  return term_kind(context, formula) == OP_EXISTS ? term_info(context, formula)->children.count - 1
                                                  : 0;
}
