/* The sparse search and the combination of theories, without any preprocessing, against trying
 * every value. */
#include "solver/engine/engine.h"
#include "tests/support.h"

enum { VARIABLES = 3, VALUES = 3, TABLES = 27, POINTS = 27 * TABLES };

static Term random_atom(sente_solver *solver, Random *random) {
  static const char *const terms[] = {"x",     "y",         "z", "(f x)",
                                      "(f y)", "(f (f z))", "1", "(ite (< x y) z 0)"};
  static const char *const shapes[] = {"(= %s %s)", "(distinct %s %s)", "(< %s %s)",
                                       "(= (+ %s %s) 2)"};
  const char *shape = shapes[random_between(random, 0, LENGTH(shapes) - 1)];
  const char *first = terms[random_between(random, 0, LENGTH(terms) - 1)];
  return parse(solver, shape, first, terms[random_between(random, 0, LENGTH(terms) - 1)]);
}

static void choose_point(sente_solver *solver, Model *model, int point) {
  Context *context = context_of(solver);
  model_clear(model);
  for (int i = 0; i < VARIABLES; i++, point /= VALUES)
    model_assign(model, parse(solver, "%c", 'x' + i),
                 term_small_number(context, point % VALUES, SORT_INT));
  for (int i = 0; i < VALUES; i++, point /= VALUES)
    model_set_entry(model, parse(solver, "(f %d)", i),
                    term_small_number(context, point % VALUES, SORT_INT));
}

static bool has_solution(Model **models, const Terms *formulas, const Terms *assumptions) {
  for (int point = 0; point < POINTS; point++)
    if (model_holds_all(models[point], formulas) && model_holds_all(models[point], assumptions))
      return true;
  return false;
}

static Verdict check(Engine *engine, Model **models, Model *model, const Terms *formulas,
                     const Terms *assumptions) {
  SCOPED Terms core = {0};
  model_clear(model);
  Verdict verdict = engine_check(engine, assumptions, model, &core);
  assert_int_not_equal(verdict, VERDICT_UNKNOWN);
  if (verdict == VERDICT_SAT)
    assert_true(model_holds_all(model, formulas) && model_holds_all(model, assumptions));
  else assert_false(has_solution(models, formulas, &core));
  EACH (blamed, core) assert_true(integers_contain(assumptions, blamed));
  return verdict;
}

static void walk(sente_solver *solver, Model **models, Random *random, size_t *tally) {
  Context *context = context_of(solver);
  Engine *engine = engine_create(context, (EngineSettings){0});
  Model *model = model_create(context);
  SCOPED Terms formulas = {0};
  PUSH(
      formulas,
      parse(solver,
            "(and (<= 0 x 2) (<= 0 y 2) (<= 0 z 2) (<= 0 (f 0) 2) (<= 0 (f 1) 2) (<= 0 (f 2) 2))"));
  engine_add(engine, formulas.items[0]);
  for (int step = 0; step < 30; step++) {
    Term first = random_atom(solver, random), second = random_atom(solver, random);
    PUSH(formulas, term_or(context, first, random_atom(solver, random)));
    engine_push(engine);
    engine_add(engine, LAST(formulas));
    Verdict verdict =
        check(engine, models, model, &formulas, TERMS(second, random_atom(solver, random), second));
    tally[verdict == VERDICT_SAT]++;
    for (; formulas.count > 1 && !random_between(random, 0, 2); formulas.count--)
      engine_pop(engine);
  }
  model_destroy(model);
  engine_destroy(engine);
}

static void agrees_with_trying_every_value(void **state) {
  (void)state;
  sente_solver *solver = open_solver(
      "(declare-const x Int)(declare-const y Int)(declare-const z Int)(declare-fun f (Int) Int)");
  Model *models[POINTS];
  size_t tally[2] = {0};
  for (int point = 0; point < POINTS; point++)
    choose_point(solver, models[point] = model_create(context_of(solver)), point);
  for (uint64_t seed = 0; seed < 30; seed++) walk(solver, models, &(Random){seed}, tally);
  assert_true(tally[false] > 100 && tally[true] > 100);
  for (int point = 0; point < POINTS; point++) model_destroy(models[point]);
  sente_delete(solver);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(agrees_with_trying_every_value)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
