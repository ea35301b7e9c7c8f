/* QEL and T-QEL: the papers' examples, and planted definitions. */
#include "mbp/qel/qel.h"
#include "tests/support.h"

static const char declarations[] =
    "(declare-fun f (Int) Int) (declare-fun g (Int) Int) (declare-fun h (Int) Int) (declare-const "
    "c Int) (declare-const k Int)"
    "(declare-const a (Array Int Int)) (declare-fun below (Int Int) Bool) (declare-datatype P "
    "((pair (first Int) (second Int))))"
    "(declare-fun make (Int) P) (declare-fun weigh (P) Int)";

static const char *const order_axioms[] = {
    "(forall ((x Int)) (below x x))",
    "(forall ((x Int) (y Int) (z Int)) (=> (and (below x y) (below y z)) (below x z)))",
    "(forall ((x Int) (y Int)) (=> (and (below x y) (below y x)) (= x y)))",
    "(forall ((x Int) (y Int)) (=> (below x y) (below (h x) (h y))))",
    "(forall ((x Int) (y Int)) (=> (<= x y) (<= (h x) (h y))))"};

static Term reduce(sente_solver *solver, Term formula, bool theories, size_t axiom_count) {
  SCOPED Terms axioms = {0};
  for (size_t i = 0; i < axiom_count; i++) PUSH(axioms, parse(solver, "%s", order_axioms[i]));
  return qel_reduce(context_of(solver),
                    (QelSettings){NULL, theories, theories, &axioms, UINT64_MAX}, formula);
}

static void examples_of_qel(void **state) {
  (void)state;
  sente_solver *solver = open_solver(declarations);
  Context *context = context_of(solver);
  Term first = parse(solver, "(exists ((x Int) (y Int) (z Int)) (and (= z (select a x)) (= (+ k 1) "
                             "(select a y)) (= x y) (> 3 z)))");
  Term fourth =
      parse(solver, "(exists ((x Int) (y Int)) (and (= y (f x)) (= x (g y)) (= (f x) 6)))");
  Term fifth = parse(
      solver, "(exists ((x Int) (y Int)) (and (= x (g (f y))) (= y (h (f y))) (= (f x) (f y))))");
  assert_int_equal(bound_count(context, reduce(solver, first, false, 0)), 1);
  assert_int_equal(reduce(solver, fourth, false, 0), parse(solver, "(= 6 (f (g 6)))"));
  assert_int_equal(bound_count(context, reduce(solver, fifth, false, 0)), 1);
  assert_int_equal(reduce(solver,
                          parse(solver, "(exists ((x Int) (y Int)) (and (= (f x) (f y)) (= x y)))"),
                          false, 0),
                   TERM_TRUE);
  sente_delete(solver);
}

static void example_of_theory_qel(void **state) {
  (void)state;
  sente_solver *solver = open_solver(declarations);
  Context *context = context_of(solver);
  for (int own_order = 0; own_order < 2; own_order++) {
    const char *order = own_order ? "below" : "<=";
    Term formula = parse(solver,
                         "(exists ((x1 Int) (x2 Int) (x3 Int)) (and (= x1 (f c)) (= (f x2) (g x1)) "
                         "(%s x3 (g (f x2))) (%s (g (f x2)) x3)))",
                         order, order);
    Term result = reduce(solver, formula, true, own_order ? 3 : 0);
    assert_int_equal(bound_count(context, reduce(solver, formula, false, 0)), 2);
    assert_int_equal(bound_count(context, result), 1);
    assert_int_equal(term_child(context, result, 0), term_child(context, formula, 1));
  }
  sente_delete(solver);
}

static void floors_do_not_stall_the_order(void **state) {
  (void)state;
  sente_solver *solver = open_solver(declarations);
  Term formula = parse(
      solver,
      "(exists ((x Int) (y Int) (z Int)) (and (= x (* 8 k)) (= y (div x 8)) (<= z y) (<= c z)))");
  assert_int_equal(
      bound_count(context_of(solver), session_qel(&solver->script.session, formula, &(Terms){0})),
      1);
  assert_int_equal(context_of(solver)->budget.stop, STOP_NONE);
  sente_delete(solver);
}

/* Each hides that `#` equals the ground term `@`; `u` and `w` are variables without a definition.
 */
typedef struct {
  bool theories;
  size_t axiom_count;
  const char *plants[3];
} Theory;

static const Theory theories[] = {
    {false, 0, {"(= # @)", "(= # (f u)) (= u w) (= (f w) @)", "(= (g u) @) (= # (h (g u)))"}},
    {true,
     0,
     {"(<= # @) (<= @ #)", "(<= # (f u)) (<= (f u) @) (<= @ #)",
      "(<= (g u) @ (g u)) (= # (h (g u)))"}},
    {true,
     3,
     {"(below # @) (below @ #)", "(below # (f u)) (below (f u) @) (below @ #)",
      "(below # w) (below w @) (below @ #)"}},
    {true,
     0,
     {"(<= u w) (<= # @) (<= (+ @ w) (+ # u))", "(<= (+ # u) (+ @ w)) (<= w u) (<= @ #)",
      "(= (+ # u) (+ @ w)) (<= u w u)"}},
    {true,
     5,
     {"(below u @) (below # (h u)) (below (h @) #)", "(<= u @) (<= # (h u)) (<= (h @) #)",
      "(below @ w) (below (h w) #) (below # (h @))"}},
    {true,
     0,
     {"(= (pair # u) (make @))", "(= (pair u #) (pair w @))",
      "(= (first (make u)) @) (= (second (make u)) c) (= # (weigh (make u)))"}},
};

static void plant(Random *random, const Theory *theory, int number, Text *text) {
  SCOPED Text ground = {0};
  if (number && random_between(random, 0, 1))
    text_format(&ground, "(f x%d)", random_between(random, 0, number - 1));
  else text_format(&ground, "(g (+ c %d))", random_between(random, 0, 9));
  for (const char *at = theory->plants[random_between(random, 0, 2)]; *at; at++) {
    bool own = (*at == 'u' || *at == 'w') && at[-1] == ' ';
    if (*at == '#' || own) text_format(text, "%c%d", own ? *at : 'x', number);
    else if (*at == '@') text_add(text, ground.items);
    else text_add_bytes(text, at, 1);
  }
  text_format(text, " (distinct (f (+ x%d 1)) (g u%d)) ", number, random_between(random, 0, 2));
}

/* All instances of the axioms over the formula's terms: they are local, so these are enough. */
static void instantiate(Context *context, Term formula, const Terms *terms, Terms *instances) {
  Terms variables = term_free_variables(context, formula);
  if (!variables.count) PUSH(*instances, formula);
  else
    EACH (term, *terms)
      instantiate(context, term_substitute_one(context, formula, variables.items[0], term), terms,
                  instances);
}

static void add_local_instances(Context *context, Term formula, const Terms *axioms,
                                Terms *instances) {
  SCOPED Map seen = {0};
  SCOPED Terms subterms = {0};
  SCOPED Terms ordered = {0};
  term_subterms(context, formula, false, &seen, &subterms);
  EACH (term, subterms) {
    const TermInfo *info = term_info(context, term);
    if (info->kind == OP_APPLY && strchr("bh", symbol_info(context, info->symbol)->name[0]))
      APPEND(ordered, info->children);
  }
  integers_sort_unique(&ordered);
  EACH (axiom, *axioms) instantiate(context, -term_body(context, axiom), &ordered, instances);
}

/* The input implies the result at the same values, and the result implies the input at the
 * definitions. Both claims are quantifier-free, so QEL has no part in checking them. */
static void assert_equivalent(sente_solver *solver, Term quantifier, Term result, Map *definitions,
                              const Terms *axioms) {
  Context *context = context_of(solver);
  SCOPED Map constants = {0};
  SCOPED Terms premises = {0};
  for (size_t i = 0; i < bound_count(context, quantifier); i++)
    map_set(&constants, term_child(context, quantifier, i),
            term_variable(context, NULL, SORT_INT, 0));
  Term body = term_body(context, quantifier), input = term_substitute(context, body, &constants),
       output = term_substitute(context, result, &constants);
  Term defined = term_substitute(context, term_substitute(context, body, definitions), &constants);
  add_local_instances(context, input, axioms, &premises);
  PUSH(premises, input);
  assert_valid(solver, term_or(context, -term_and_all(context, &premises), output));
  assert_valid(solver, term_or(context, -output, defined));
}

static void check_planted(sente_solver *solver, Random *random, const Theory *theory) {
  Context *context = context_of(solver);
  SCOPED Text body = {0};
  SCOPED Terms axioms = {0};
  SCOPED Terms literals = {0};
  SCOPED Map own = {0};
  SCOPED Map definitions = {0};
  for (int number = 0; number < 3; number++) plant(random, theory, number, &body);
  for (size_t i = 0; i < theory->axiom_count; i++)
    PUSH(axioms, parse(solver, "%s", order_axioms[i]));
  Term quantifier = parse(solver,
                          "(exists ((x0 Int) (x1 Int) (x2 Int) (u0 Int) (u1 Int) (u2 Int) (w0 Int) "
                          "(w1 Int) (w2 Int)) (and %s))",
                          body.items);
  for (size_t i = 0; i < bound_count(context, quantifier); i++)
    map_insert(&own, term_child(context, quantifier, i));
  term_conjuncts(context, term_body(context, quantifier), &literals);
  qel(context, &(QelSettings){&own, theory->theories, theory->theories, &axioms, UINT64_MAX},
      &literals, &definitions);
  Term result = term_and_all(context, &literals);
  for (size_t i = 0; i < 3 && result != TERM_FALSE; i++) {
    Term definition = map_get(&definitions, term_child(context, quantifier, i));
    if (!definition || term_has(context, definition, HAS_BOUND) ||
        term_mentions_variable(context, result, term_child(context, quantifier, i)))
      FAIL("x%zu has no ground definition in %s\n", i, body.items);
  }
  assert_equivalent(solver, quantifier, result, &definitions, &axioms);
}

static void planted_definitions_go(void **state) {
  (void)state;
  for (size_t i = 0; i < LENGTH(theories); i++) {
    sente_solver *solver = open_solver(declarations);
    Random random = {i};
    for (int round = 0; round < 60; round++) check_planted(solver, &random, &theories[i]);
    sente_delete(solver);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(examples_of_qel), cmocka_unit_test(example_of_theory_qel),
      cmocka_unit_test(floors_do_not_stall_the_order), cmocka_unit_test(planted_definitions_go)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
