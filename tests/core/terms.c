#include "tests/support.h"

static const char declarations[] =
    "(declare-const x Int) (declare-const y Int) (declare-const r Real) (declare-const p Bool)"
    "(declare-datatype T ((leaf) (node (left T) (flag Bool) (right T))))"
    "(declare-datatype O ((none) (some (it Bool))))";

static void equal_constraints_are_one_term(void **state) {
  (void)state;
  static const char *const pairs[][2] = {{"(< (* 2 x) (* 2 y))", "(not (>= x y))"},
                                         {"(<= (* 3 x) 7)", "(< x 3)"},
                                         {"(<= (* 0.5 r) 1)", "(>= 2 r)"},
                                         {"(div (+ (* 6 x) 7) 3)", "(+ x x 2)"},
                                         {"(<= (div x 4) 1)", "(< x 8)"},
                                         {"(< (mod (+ x y) 5) 5)", "true"},
                                         {"(< (mod (- x) 5) 0)", "false"},
                                         {"(to_int (+ x 0.5))", "x"},
                                         {"(div (- 7) 2)", "(- 4)"},
                                         {"(mod 7 (- 2))", "1"},
                                         {"(* 4294967296 4294967296)", "18446744073709551616"}};
  sente_solver *solver = open_solver(declarations);
  for (size_t i = 0; i < LENGTH(pairs); i++)
    assert_int_equal(parse(solver, "%s", pairs[i][0]), parse(solver, "%s", pairs[i][1]));
  sente_delete(solver);
}

static int floor_divide(int above, int below) { return above / below - (above % below < 0); }

static void floors_keep_their_value_in_normal_form(void **state) {
  (void)state;
  sente_solver *solver = open_solver(declarations);
  Context *context = context_of(solver);
  Model *model = model_create(context);
  Random random = {1};
  for (int round = 0; round < 5000; round++) {
    int number[7];
    for (size_t i = 0; i < LENGTH(number); i++) number[i] = random_between(&random, -9, 9);
    int divisor = random_between(&random, 1, 8),
        sum = number[0] * number[1] + number[2] * number[3] + number[4];
    model_assign(model, parse(solver, "x"), term_small_number(context, number[1], SORT_INT));
    model_assign(model, parse(solver, "y"), term_small_number(context, number[3], SORT_INT));
    Term atom = parse(
        solver,
        "(let ((s (+ (* %d x) (* %d y) %d))) (and (= (div s %d) %d) (= (<= (mod s %d) %d) %s)))",
        number[0], number[2], number[4], divisor, floor_divide(sum, divisor), divisor, number[5],
        sum - divisor * floor_divide(sum, divisor) <= number[5] ? "true" : "false");
    assert_true(model_holds(model, atom));
    SCOPED Text text = {0};
    print_term(context, &text, atom);
    assert_true(model_holds(model, parse(solver, "%s", text.items)));
  }
  model_destroy(model);
  sente_delete(solver);
}

static void evaluation_is_exact_where_doubles_are_not(void **state) {
  (void)state;
  sente_solver *solver = open_solver(declarations);
  Model *model = model_create(context_of(solver));
  model_assign(model, parse(solver, "x"), parse(solver, "9007199254740993"));
  model_assign(model, parse(solver, "y"), parse(solver, "9007199254740992"));
  model_assign(model, parse(solver, "r"), parse(solver, "(/ 1 3)"));
  assert_true(model_holds(
      model, parse(solver, "(and (> x y) (<= (* 3 r) 1) (> r 0.33333333333333333333))")));
  model_destroy(model);
  sente_delete(solver);
}

static void numbered_values_differ(void **state) {
  (void)state;
  static const struct {
    const char *term;
    uint32_t size;
  } sorts[] = {{"leaf", SORT_SIZE_CAP},
               {"none", 3},
               {"((as const (Array O Bool)) true)", 8},
               {"((as const (Array Int O)) none)", SORT_SIZE_CAP}};
  sente_solver *solver = open_solver(declarations);
  Context *context = context_of(solver);
  for (size_t i = 0; i < LENGTH(sorts); i++) {
    Sort sort = term_sort(context, parse(solver, "%s", sorts[i].term));
    SCOPED Map seen = {0};
    assert_int_equal(sort_info(context, sort)->size, sorts[i].size);
    for (uint32_t number = 0; number < sorts[i].size && number < 200; number++)
      assert_true(map_insert(&seen, value_numbered(context, &(Map){0}, sort, number)));
  }
  sente_delete(solver);
}

static void printing_never_captures(void **state) {
  (void)state;
  sente_solver *solver =
      open_solver("(declare-const x Int) (declare-const ?t1 Int) (declare-const |a b| Int)");
  SCOPED Text text = {0};
  Term formula = parse(
      solver,
      "(let ((y x) (s (div (+ x |a b|) 3))) (exists ((x Int)) (and (< y x s) (> (mod s 7) ?t1))))");
  print_term(context_of(solver), &text, formula);
  assert_valid(solver, term_equal(context_of(solver), formula, parse(solver, "%s", text.items)));
  sente_delete(solver);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(equal_constraints_are_one_term),
                                     cmocka_unit_test(floors_keep_their_value_in_normal_form),
                                     cmocka_unit_test(evaluation_is_exact_where_doubles_are_not),
                                     cmocka_unit_test(numbered_values_differ),
                                     cmocka_unit_test(printing_never_captures)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
