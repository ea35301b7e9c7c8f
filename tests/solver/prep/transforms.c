/* Each transform alone: it changes the formula, and keeps the answer that it says it keeps.
 * Selection needs many axioms, and has its case in test_methods.py. */
#include "core/invariants.h"
#include "solver/instances/induction.h"
#include "solver/models/templates.h"
#include "solver/prep/bounded.h"
#include "solver/prep/ground_terms.h"
#include "solver/prep/locals.h"
#include "solver/prep/macros.h"
#include "solver/prep/reads.h"
#include "solver/prep/simplify.h"
#include "tests/support.h"

static const char declarations[] =
    "(declare-const a Int)(declare-const b Int)(declare-fun f (Int) Int)(declare-fun g (Int) Int)"
    "(declare-fun p (Int) Bool)(declare-sort U 0)(declare-const u U)(declare-fun r (U U) Bool)"
    "(declare-fun q (U) Bool)";

/* The formula has a model if its one hole is filled with 1, and none with 0. */
static const struct {
  const Transform *transform;
  const char *formula;
} cases[] = {
    {&simplification, "(exists ((x Int)) (and (= x (+ a 1)) (< a x (+ a 1 %d))))"},
    {&axiom_simplification, "(and (forall ((x U) (y U)) (=> (and (r x y) (r y x)) (= x y))) "
                            "(exists ((y U)) (and (r u y) (r y u) (q y))) (= (q u) (= 1 %d)))"},
    {&local_elimination,
     "(and (= a (+ b 1)) (forall ((x Int)) (or (<= x b) (> x a) (< x (+ a %d)))))"},
    {&macro_inlining, "(and (forall ((x Int)) (= (f x) (+ x %d))) (> (f a) a))"},
    {&quantified_macro_inlining,
     "(and (forall ((x Int)) (= (p x) (exists ((k Int)) (= x (* 2 k))))) (p (+ 3 %d)))"},
    {&constant_read_expansion,
     "(forall ((x Int)) (> (select (store ((as const (Array Int Int)) %d) a 5) x) 0))"},
    {&ground_term_instantiation, "(and (forall ((x Int)) (> (+ (f x) %d) (g x))) (= (f a) (g a)))"},
    {&grounding,
     "(and (forall ((x Int)) (=> (<= 0 x 3) (< (f x) (f (+ x 1))))) (< (f 4) (+ (f 0) 4 %d)))"},
    {&template_fitting, "(and (forall ((x Int)) (= (f (+ x 1)) (+ (f x) %d))) (< (f 0) (f 1)))"},
    {&induction, "(and (p 0) (forall ((x Int)) (=> (p x) (p (+ x 1)))) (exists ((n Int)) (and (>= "
                 "n (- %d)) (not (p n)))))"},
};

static void check_case(const Transform *transform, const char *pattern, Verdict answer) {
  sente_solver *solver = open_solver(declarations);
  Context *context = context_of(solver);
  SCOPED Map cache = {0};
  Term formula = parse(solver, pattern, answer == VERDICT_SAT);
  Problem problem = {context, formula, &(Terms){0}, .cache = &cache};
  Chain chain = {0};
  if (!chain_extend(&chain, transform, transform == &template_fitting, &problem) ||
      problem.formula == formula)
    FAIL("%s changes nothing\n", transform->name);
  assert_null(term_fault(context, problem.formula));
  if (decide(solver, problem.formula) != answer) FAIL("%s loses an answer\n", transform->name);
  chain_release(&chain);
  sente_delete(solver);
}

static void each_keeps_its_answers(void **state) {
  (void)state;
  for (size_t i = 0; i < LENGTH(cases); i++) {
    if (cases[i].transform->keeps & ON_SAT)
      check_case(cases[i].transform, cases[i].formula, VERDICT_SAT);
    if (cases[i].transform->keeps & ON_UNSAT)
      check_case(cases[i].transform, cases[i].formula, VERDICT_UNSAT);
  }
}

static void a_broken_rule_is_found(void **state) {
  (void)state;
  sente_solver *solver = open_solver(declarations);
  Context *context = context_of(solver);
  Term zero = term_small_number(context, 0, SORT_INT),
       bound = term_variable(context, NULL, SORT_INT, HAS_BOUND),
       positive = term_less(context, zero, bound),
       inner = term_exists(context, TERMS(bound), positive);
  assert_null(term_fault(context, inner));
  assert_non_null(
      term_fault(context, term_exists(context, TERMS(bound), term_and(context, -positive, inner))));
  assert_non_null(term_fault(
      context, term_less(context, zero, term_variable(context, NULL, SORT_INT, HAS_PRIVATE))));
  sente_delete(solver);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(each_keeps_its_answers),
                                     cmocka_unit_test(a_broken_rule_is_found)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
