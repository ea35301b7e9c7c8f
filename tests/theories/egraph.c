/* The egraph against a naive closure, through merges, disequalities and undo. */
#include "theories/egraph/egraph.h"
#include "tests/support.h"
#include "theories/lemmas.h"

enum { CONSTANTS = 5, TERM_COUNT = 24 };

typedef struct {
  Context *context;
  Terms terms;
  int classes[TERM_COUNT];
} Naive;

static int *class_of(Naive *naive, Term term) {
  size_t position = 0;
  while (naive->terms.items[position] != term) position++;
  return naive->classes + position;
}

static bool naive_merge(Naive *naive, Term first, Term second) {
  int from = *class_of(naive, first), into = *class_of(naive, second);
  EACH (term, naive->terms)
    if (naive->classes[term_index] == from) naive->classes[term_index] = into;
  return from != into;
}

static bool naive_congruent(Naive *naive, Term first, Term second) {
  const TermInfo *left = term_info(naive->context, first),
                 *right = term_info(naive->context, second);
  if (left->symbol != right->symbol) return false;
  EACH (child, left->children)
    if (*class_of(naive, child) != *class_of(naive, right->children.items[child_index]))
      return false;
  return true;
}

/* Returns whether the literals are consistent. */
static bool naive_close(Naive *naive, const Terms *literals) {
  EACH (term, naive->terms) naive->classes[term_index] = (int)term_index;
  EACH (literal, *literals)
    if (literal > 0)
      naive_merge(naive, term_child(naive->context, literal, 0),
                  term_child(naive->context, literal, 1));
  for (bool changed = true; changed;) {
    changed = false;
    EACH (first, naive->terms)
      EACH (second, naive->terms)
        changed |= naive_congruent(naive, first, second) && naive_merge(naive, first, second);
  }
  EACH (literal, *literals)
    if (literal < 0 && *class_of(naive, term_child(naive->context, literal, 0)) ==
                           *class_of(naive, term_child(naive->context, literal, 1)))
      return false;
  return true;
}

static Term any_term(Random *random, const Terms *terms) {
  return terms->items[random_between(random, 0, (int)terms->count - 1)];
}

static void make_terms(sente_solver *solver, Random *random, Naive *naive) {
  Symbol functions[] = {term_info(naive->context, parse(solver, "(f a)"))->symbol,
                        term_info(naive->context, parse(solver, "(g a a)"))->symbol};
  for (int i = 0; i < CONSTANTS; i++) PUSH(naive->terms, parse(solver, "%c", 'a' + i));
  while (naive->terms.count < TERM_COUNT) {
    Term arguments[2];
    for (size_t i = 0; i < 2; i++) arguments[i] = any_term(random, &naive->terms);
    Term term = term_apply(naive->context, functions[random_between(random, 0, 1)], arguments);
    if (!integers_contain(&naive->terms, term)) PUSH(naive->terms, term);
  }
}

static void assert_same_classes(Egraph *egraph, Naive *naive, const Terms *literals) {
  size_t mark = egraph_mark(egraph);
  assert_true(naive_close(naive, literals));
  EACH (first, naive->terms)
    EACH (second, naive->terms) {
      Node node = egraph_add(egraph, first), other = egraph_add(egraph, second);
      assert_int_equal(nodes_equal(egraph, node, other),
                       naive->classes[first_index] == naive->classes[second_index]);
    }
  egraph_undo(egraph, mark);
}

/* By the way that the search takes. */
static void assert_conflict_is_explained(Egraph *egraph, Naive *naive, const Terms *literals,
                                         size_t mark) {
  Lemmas lemmas = {.context = naive->context};
  lemmas_start(&lemmas, literals);
  lemmas_resolve(&lemmas, egraph, mark);
  Terms explanation = integers_next_run(&lemmas.conflicts, &(size_t){0});
  EACH (literal, explanation) assert_true(integers_contain(literals, literal));
  assert_false(naive_close(naive, &explanation));
  lemmas_release(&lemmas);
}

static size_t walk(Egraph *egraph, Naive *naive, Random *random) {
  SCOPED Terms literals = {0};
  SCOPED VECTOR(size_t) marks = {0};
  size_t conflicts = 0;
  for (int step = 0; step < 40; step++) {
    Term first = any_term(random, &naive->terms),
         equation = term_equal(naive->context, first, any_term(random, &naive->terms));
    if (equation == TERM_TRUE) continue;
    PUSH(literals, term_signed(equation, random_between(random, 0, 2)));
    PUSH(marks, egraph_mark(egraph));
    bool consistent = egraph_assert(egraph, LAST(literals));
    if (!consistent) assert_conflict_is_explained(egraph, naive, &literals, LAST(marks));
    conflicts += !consistent;
    if (!consistent || !random_between(random, 0, 9)) {
      literals.count = marks.count =
          (size_t)random_between(random, (int)marks.count / 2, (int)marks.count - 1);
      egraph_undo(egraph, marks.items[marks.count]);
    }
    assert_same_classes(egraph, naive, &literals);
  }
  return conflicts;
}

static void agrees_with_a_naive_closure(void **state) {
  (void)state;
  sente_solver *solver = open_solver("(declare-sort U 0) (declare-fun f (U) U) (declare-fun g (U "
                                     "U) U) (declare-const a U) (declare-const b U)"
                                     "(declare-const c U) (declare-const d U) (declare-const e U)");
  size_t conflicts = 0;
  for (uint64_t seed = 0; seed < 150; seed++) {
    Random random = {seed};
    Naive naive = {.context = context_of(solver)};
    Egraph *egraph = egraph_create(naive.context, false);
    make_terms(solver, &random, &naive);
    conflicts += walk(egraph, &naive, &random);
    egraph_destroy(egraph);
    free(naive.terms.items);
  }
  assert_true(conflicts > 100);
  sente_delete(solver);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(agrees_with_a_naive_closure)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
