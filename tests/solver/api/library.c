/* The C interface, through sente.h alone. */
#include <malloc.h>
#include <pthread.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#include "solver/api/sente.h"

static sente_term apply(sente_solver *solver, const char *head, sente_term left, sente_term right) {
  return sente_apply(solver, head, 2, (sente_term[]){left, right});
}

static void assert_error(sente_solver *solver, const char *part) {
  assert_non_null(strstr(sente_error(solver), part));
}

static void solves_with_scopes_values_and_cores(void **state) {
  (void)state;
  sente_solver *solver = sente_new();
  sente_term x = sente_declare(solver, "x", "Int"), y = sente_declare(solver, "y", "Int");
  sente_term even = sente_exists(solver, 1, &y, apply(solver, "=", x, apply(solver, "+", y, y)));
  sente_term assumptions[] = {sente_parse(solver, "(> y 0)"), sente_parse(solver, "(< 6 x 8)")};
  const sente_term *core;
  size_t count;
  int64_t value;
  assert_true(sente_push(solver) && sente_assert(solver, even));
  assert_int_equal(sente_check(solver, 2, assumptions), SENTE_UNSAT);
  assert_true(sente_core(solver, &count, &core) && count == 1 && core[0] == assumptions[1]);
  assert_true(sente_pop(solver));
  assert_int_equal(sente_check(solver, 2, assumptions), SENTE_SAT);
  assert_true(sente_to_integer(solver, sente_value(solver, x), &value) && value == 7);
  assert_true(sente_to_integer(solver, sente_value(solver, even), &value) && !value);
  assert_non_null(strstr(sente_model(solver), "(define-fun x () Int 7)"));
  assert_string_equal(sente_to_string(solver, sente_qe(solver, even)), "(= (mod x 2) 0)");
  assert_string_equal(
      sente_to_string(solver,
                      sente_qel(solver,
                                sente_parse(solver, "(exists ((z Int)) (and (= z x) (<= z y)))"), 0,
                                NULL)),
      "(<= x y)");
  assert_string_equal(
      sente_to_string(solver,
                      sente_mbp(solver, sente_parse(solver, "(exists ((z Int)) (< 0 z x))"))),
      "(<= 2 x)");
  assert_string_equal(sente_to_string(solver, sente_integer(solver, INT64_MIN)),
                      "(- 9223372036854775808)");
  sente_delete(solver);
}

/* Next to a handle lie the terms inside it, such as bound variables, and negated numbers. */
static void only_handles_that_were_given_are_taken(void **state) {
  (void)state;
  sente_solver *solver = sente_new();
  sente_term given = sente_parse(solver, "(forall ((x Int)) (exists ((y Int)) (< x (* 2 y) 9)))");
  sente_term negated = (given & ~(sente_term)UINT32_MAX) | (uint32_t)(0U - (uint32_t)given);
  assert_int_equal(sente_check(solver, 0, NULL), SENTE_SAT);
  for (sente_term offset = 1; offset < 6; offset++) {
    sente_term forged[] = {given + offset, given - offset, negated + offset, negated - offset};
    for (size_t i = 0; i < 4; i++) {
      assert_false(sente_value(solver, forged[i]));
      assert_error(solver, "no term of this solver");
    }
  }
  assert_string_equal(sente_to_string(solver, sente_value(solver, given)), "false");
  sente_delete(solver);
}

static void bad_calls_return_errors(void **state) {
  (void)state;
  sente_solver *solver = sente_new(), *other = sente_new();
  sente_term x = sente_declare(solver, "x", "Int");
  assert_false(sente_declare(solver, "x", "Int") || sente_declare(solver, "a|b", "Int") ||
               sente_declare(solver, "z", "(_ BitVec 0)"));
  assert_error(solver, "index of BitVec must be at least 1");
  assert_false(apply(solver, "+", apply(solver, "and", x, x), x));
  assert_error(solver, "expects Bool");
  assert_false(sente_to_string(other, x));
  assert_error(other, "no term of this solver");
  assert_false(sente_pop(solver) || sente_value(solver, x) || sente_parse(solver, "x x") ||
               sente_parse(solver, NULL) || sente_apply(solver, "+", 2, NULL));
  assert_false(sente_set_option(solver, "timeout", "soon") || sente_push(NULL) ||
               sente_run(solver, "(get-model)", NULL));
  assert_int_equal(sente_check(solver, 1, &x), SENTE_ERROR);
  assert_int_equal(sente_check(solver, 0, NULL), SENTE_SAT);
  assert_false(sente_assert(solver, x));
  assert_int_equal(sente_check(solver, 0, NULL), SENTE_UNKNOWN);
  assert_string_equal(sente_reason_unknown(solver), "rejected-assertion");
  sente_delete(solver);
  sente_delete(other);
}

static void *interrupt(void *solver) {
  sente_interrupt(solver);
  return NULL;
}

static void another_thread_can_interrupt(void **state) {
  (void)state;
  sente_solver *solver = sente_new();
  pthread_t thread;
  assert_true(sente_run(
      solver, "(declare-fun f (Int) Int) (push) (assert (forall ((x Int)) (> (f (+ x 1)) (f x))))",
      NULL));
  assert_false(pthread_create(&thread, NULL, interrupt, solver));
  assert_int_equal(sente_check(solver, 0, NULL), SENTE_UNKNOWN);
  pthread_join(thread, NULL);
  assert_string_equal(sente_reason_unknown(solver), "interrupted");
  assert_true(sente_pop(solver));
  assert_int_equal(sente_check(solver, 0, NULL), SENTE_SAT);
  sente_delete(solver);
}

/* A term 8,000 deep, big numbers and lattices, on a thread with a small stack. */
static void *work(void *result) {
  sente_solver *solver = sente_new();
  sente_run(
      solver,
      "(declare-fun f (Int) Int) (assert (forall ((n Int)) (=> (> n 100000000000000000000000) "
      "(exists ((a Int) (b Int) (c Int))"
      "(and (>= a 0) (>= b 0) (>= c 0) (= n (+ (* 31 a) (* 47 b) (* 59 c)))))))) (assert (forall "
      "((a Int) (b Int)) (not (and (< 0 (- (* 101 a) (* 67 b)) 3) (< 0 (+ a b) 4)))))",
      NULL);
  sente_term x = sente_declare(solver, "x", "Int"), deep = x;
  for (int i = 0; i < 8000; i++) deep = sente_apply(solver, "f", 1, &deep);
  sente_assert(solver, apply(solver, "=", deep, x));
  *(bool *)result = sente_check(solver, 0, NULL) == SENTE_SAT && sente_to_string(solver, deep);
  sente_delete(solver);
  return NULL;
}

static void solvers_run_in_separate_threads(void **state) {
  (void)state;
  pthread_t threads[2];
  bool results[2] = {false, false};
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, (size_t)1 << 18U);
  for (size_t i = 0; i < 2; i++)
    assert_false(pthread_create(threads + i, &attributes, work, results + i));
  for (size_t i = 0; i < 2; i++) pthread_join(threads[i], NULL);
  pthread_attr_destroy(&attributes);
  assert_true(results[0] && results[1]);
}

static void *compute(void *solver) {
  assert_true(sente_parse(solver, "(* 100000000000000000000000 100000000000000000000000)"));
  return NULL;
}

static size_t allocated_after_threads(size_t count) {
  for (size_t i = 0; i < count; i++) {
    pthread_t thread;
    sente_solver *solver = sente_new();
    assert_false(pthread_create(&thread, NULL, compute, solver));
    pthread_join(thread, NULL);
    sente_delete(solver);
  }
  return mallinfo2().uordblks;
}

/* Under a sanitizer, which has its own heap, the leak check at the end says the same. */
static void a_thread_frees_its_spare_numbers(void **state) {
  (void)state;
  size_t before = allocated_after_threads(2);
  assert_true(allocated_after_threads(10) <= before + 100000);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(solves_with_scopes_values_and_cores),
                                     cmocka_unit_test(bad_calls_return_errors),
                                     cmocka_unit_test(only_handles_that_were_given_are_taken),
                                     cmocka_unit_test(another_thread_can_interrupt),
                                     cmocka_unit_test(a_thread_frees_its_spare_numbers),
                                     cmocka_unit_test(solvers_run_in_separate_threads)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
