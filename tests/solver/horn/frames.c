/* Spacer's frames, and the reductions before it, without the search that drives them. */
#include "solver/horn/frames.h"
#include "solver/horn/horn.h"
#include "tests/support.h"

static Horn *read_clauses(sente_solver *solver, const char *clauses) {
  SCOPED Terms formulas = {0};
  run(solver, clauses);
  EACH (assertion, solver->script.session.assertions) PUSH(formulas, assertion.formula);
  Horn *horn = horn_create(context_of(solver), &formulas, &(const char *){NULL});
  assert_non_null(horn);
  return horn;
}

static void lemmas_rise_as_far_as_they_hold(void **state) {
  (void)state;
  enum { COUNTER = GOAL + 1 };
  sente_solver *solver = open_solver("(declare-fun p (Int) Bool)");
  Context *context = context_of(solver);
  Horn *horn =
      read_clauses(solver, "(assert (p 0))(assert (forall ((i Int)) (=> (p i) (p (+ i 1)))))");
  Term counter = term_child(context, horn->system.predicates.items[COUNTER].parameters, 0),
       zero = term_small_number(context, 0, SORT_INT);
  const Terms *positive = TERMS(term_less(context, zero, counter)),
              *negative = TERMS(term_less(context, counter, zero));
  Frames frames;
  int32_t clause = 0;
  system_index(&horn->system);
  frames_initialize(&frames, &horn->system);
  assert_int_equal(frames_ask_all(&frames, COUNTER, &(Question){positive, .level = 1}, &clause),
                   VERDICT_UNSAT);
  frames_add_lemma(&frames, COUNTER, positive, 1);
  frames_add_lemma(&frames, COUNTER, negative, 1);
  assert_int_equal(frames_ask_all(&frames, COUNTER, &(Question){positive, .level = 2}, &clause),
                   VERDICT_SAT);
  assert_false(frames_propagate(&frames, 1));
  assert_int_equal(frames_blocking_level(&frames, COUNTER, positive), 1);
  assert_int_equal(frames_blocking_level(&frames, COUNTER, negative), 2);
  assert_true(frames_propagate(&frames, 2));
  assert_int_equal(frames_blocking_level(&frames, COUNTER, negative), FOREVER);
  frames_release(&frames);
  horn_destroy(horn);
  sente_delete(solver);
}

static void reduction_leaves_the_loop_and_what_it_needs(void **state) {
  (void)state;
  sente_solver *solver = open_solver("(declare-fun start (Int) Bool)(declare-fun loop (Int Int) "
                                     "Bool)(declare-fun aside (Int) Bool)");
  Horn *horn = read_clauses(
      solver, "(assert (start 0))(assert (forall ((i Int) (j Int)) (=> (start i) (loop i j))))"
              "(assert (forall ((i Int) (j Int) (k Int)) (=> (loop i j) (loop (+ i 2) k))))"
              "(assert (forall ((i Int) (j Int)) (=> (loop i j) (aside i))))"
              "(assert (forall ((j Int)) (not (loop 7 j))))");
  HornSystem *system = horn_reduce(horn);
  size_t fates[UNNEEDED + 1] = {0};
  for (size_t i = GOAL + 1; i < system->predicates.count; i++) {
    fates[horn->reduction.records.items[i].fate]++;
    if (horn->reduction.records.items[i].fate == KEPT)
      assert_int_equal(
          call_arguments(system->context, system->predicates.items[i].parameters).count, 1);
  }
  assert_true(fates[KEPT] == 1 && fates[INLINED] == 1 && fates[UNNEEDED] == 1);
  horn_destroy(horn);
  sente_delete(solver);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(lemmas_rise_as_far_as_they_hold),
                                     cmocka_unit_test(reduction_leaves_the_loop_and_what_it_needs)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
