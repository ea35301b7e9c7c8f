/* Systems that are solved one after another, each from the solution of the last. */
#include "theories/arith/system.h"
#include "tests/support.h"

static void solve_random_equation(sente_solver *solver, Model *model, Random *random) {
  const char *names = "abcdef";
  int first = random_between(random, 0, 5), second = (first + random_between(random, 1, 5)) % 6;
  SCOPED Text text = {0};
  text_format(&text, "(+ (* %d %c) ", random_between(random, 51, 99), names[first]);
  text_format(&text, "(* %d %c) 1)", random_between(random, 2, 50), names[second]);
  const Terms *bounds = TERMS(parse(solver, "(<= %s 0)", text_string(&text)),
                              parse(solver, "(>= %s 0)", text_string(&text)));
  SYSTEM(system, context_of(solver), model, NULL);
  /* The first column is the one that moves, so this loose bound gives each variable its turn. */
  system_add(&system, parse(solver, "(<= %c 1000)", names[first]));
  system_add_all(&system, bounds);
  assert_int_equal(system_solve(&system), VERDICT_SAT);
  system_commit(&system);
  assert_true(model_holds_all(model, bounds));
  EACH (column, system.columns)
    assert_in_range(fmpz_bits(&model_number(model, column)->den), 1, 80);
}

static void denominators_stay_short(void **state) {
  (void)state;
  sente_solver *solver = open_solver("(declare-const a Real) (declare-const b Real) "
                                     "(declare-const c Real) (declare-const d Real) "
                                     "(declare-const e Real) (declare-const f Real)");
  Model *model = model_create(context_of(solver));
  Random random = {1};
  for (int round = 0; round < 2000; round++) solve_random_equation(solver, model, &random);
  model_destroy(model);
  sente_delete(solver);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(denominators_stay_short)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
