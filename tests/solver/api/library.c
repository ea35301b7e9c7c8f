/* The C interface, through sente.h alone. */
#include <malloc.h>
#include <pthread.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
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

static sente_term rebuild(sente_solver *solver, sente_term term) {
  sente_term parts[8];
  const sente_term *given = NULL;
  size_t count = 0;
  char head[64];
  if (sente_kind_of(solver, term) != SENTE_APPLICATION) return term;
  assert_true(snprintf(head, sizeof head, "%s", sente_head(solver, term)) > 0);
  assert_true(sente_children(solver, term, &count, &given) && count <= 8);
  for (size_t i = 0; i < count; i++) parts[i] = given[i];
  for (size_t i = 0; i < count; i++) parts[i] = rebuild(solver, parts[i]);
  return count ? sente_apply(solver, head, count, parts) : sente_parse(solver, head);
}

static void a_term_is_its_head_and_its_children(void **state) {
  (void)state;
  sente_solver *solver = sente_new();
  assert_true(sente_run(
      solver,
      "(declare-const x Int)(declare-const r Real)(declare-const p Bool)"
      "(declare-const v (_ BitVec 8))(declare-fun f (Int) Int)(declare-const a (Array Int Int))"
      "(declare-datatype L ((nil) (cons (head Int) (tail L))))(declare-const l L)",
      NULL));
  const char *texts[] = {
      "(or (not p) (< (+ x (* 3 (f x))) 7) (> r 0.5))",
      "(+ (div (+ x 1) 3) (to_int r) (* x x) (mod x 0))",
      "(ite p (to_real x) (* 0.5 r))",
      "(distinct (select (store a 1 x) (f 2)) (head l))",
      "(and ((_ is cons) l) (= (tail l) (cons x nil)))",
      "(bvult (bvadd (bvmul v #x03) #x01) ((_ sign_extend 4) ((_ extract 5 2) v)))"};
  for (size_t i = 0; i < sizeof texts / sizeof *texts; i++) {
    sente_term term = sente_parse(solver, texts[i]);
    assert_int_equal(sente_kind_of(solver, term), SENTE_APPLICATION);
    assert_int_equal(rebuild(solver, term), term);
  }
  assert_int_equal(sente_kind_of(solver, sente_parse(solver, "(- 2.5)")), SENTE_VALUE);
  assert_string_equal(sente_sort_of(solver, sente_parse(solver, "a")), "(Array Int Int)");
  assert_null(sente_head(solver, sente_parse(solver, "x")));
  assert_error(solver, "no application");
  sente_delete(solver);
}

static void a_quantifier_opens_and_constants_are_replaced(void **state) {
  (void)state;
  sente_solver *solver = sente_new();
  sente_term x = sente_declare(solver, "x", "Int"), y = sente_declare(solver, "y", "Int");
  sente_term all = sente_parse(solver, "(forall ((k Int)) (< k x))");
  const sente_term *list = NULL;
  size_t count = 0;
  assert_int_equal(sente_kind_of(solver, all), SENTE_FORALL);
  assert_true(sente_constants(solver, all, &count, &list) && count == 1 && list[0] == x);
  sente_term body = sente_open(solver, all, &count, &list);
  assert_int_equal(count, 1);
  assert_int_equal(sente_substitute(solver, body, 2, (sente_term[]){list[0], x, x, y}),
                   apply(solver, "<", x, y));
  assert_false(sente_substitute(solver, body, 1, (sente_term[]){x, all}));
  assert_error(solver, "expects Int");
  sente_delete(solver);
}

static void optima_interpolants_and_functions(void **state) {
  (void)state;
  sente_solver *solver = sente_new();
  sente_term x = sente_declare(solver, "x", "Int");
  assert_true(sente_run(solver, "(declare-const y Int)(declare-fun f (Int) Int)", NULL));
  assert_int_equal(
      sente_interpolant(solver, sente_parse(solver, "(< 1 y x)"), sente_parse(solver, "(< x 0)")),
      sente_parse(solver, "(>= x 3)"));
  assert_true(sente_assert(solver, sente_parse(solver, "(and (< (* 3 x) 20) (= (f x) 9))")));
  assert_true(sente_maximize(solver, x));
  assert_int_equal(sente_check(solver, 0, NULL), SENTE_SAT);
  assert_string_equal(sente_to_string(solver, sente_value(solver, x)), "6");
  assert_string_equal(
      sente_to_string(solver, sente_interpret(solver, sente_parse(solver, "(f 6)"))), "9");
  assert_non_null(strstr(sente_statistics(solver), ":sat-calls"));
  sente_delete(solver);
}

static void released_terms_lose_their_handles_and_older_ones_do_not(void **state) {
  (void)state;
  sente_solver *solver = sente_new();
  sente_term x = sente_declare(solver, "x", "Int"), last = SENTE_NO_TERM;
  sente_term positive = apply(solver, ">", x, sente_integer(solver, 0));
  /* Enough rounds for the table of terms to be cut back. */
  for (int64_t round = 1; round <= 30000; round++) {
    assert_true(sente_push(solver));
    last = apply(solver, "=", apply(solver, "+", x, sente_integer(solver, round)),
                 sente_integer(solver, -round));
    if (!(round % 1000))
      assert_int_equal(sente_check(solver, 2, (sente_term[]){positive, last}), SENTE_UNSAT);
    assert_true(sente_pop_and_release(solver));
  }
  assert_null(sente_to_string(solver, last));
  assert_string_equal(sente_to_string(solver, positive), "(<= 1 x)");
  assert_false(sente_pop_and_release(solver));
  sente_delete(solver);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(solves_with_scopes_values_and_cores),
      cmocka_unit_test(bad_calls_return_errors),
      cmocka_unit_test(a_term_is_its_head_and_its_children),
      cmocka_unit_test(a_quantifier_opens_and_constants_are_replaced),
      cmocka_unit_test(optima_interpolants_and_functions),
      cmocka_unit_test(released_terms_lose_their_handles_and_older_ones_do_not),
      cmocka_unit_test(only_handles_that_were_given_are_taken),
      cmocka_unit_test(another_thread_can_interrupt),
      cmocka_unit_test(a_thread_frees_its_spare_numbers),
      cmocka_unit_test(solvers_run_in_separate_threads)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
