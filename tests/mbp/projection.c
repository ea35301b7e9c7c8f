/* A projection is true in its model, has no projected variable, and implies the existential. */
#include "core/implicant.h"
#include "mbp/mbp.h"
#include "solver/prep/specialize.h"
#include "tests/support.h"

typedef struct {
  Map own, witnesses;
  Terms literals, cube;
  Term formula;
} Case;

static void case_release(Case *test) {
  free(test->own.entries);
  free(test->witnesses.entries);
  free(test->literals.items);
  free(test->cube.items);
}

/* Projects at a model of the quantifier's body; false if it has none. */
static bool project_somewhere(sente_solver *solver, Case *test, Term quantifier, bool witnesses) {
  Context *context = context_of(solver);
  Model *model = solver->script.session.model;
  SCOPED Terms variables = {0};
  SCOPED Terms constants = {0};
  term_bound_variables(context, quantifier, &variables);
  EACH (variable, variables)
    PUSH(constants, term_variable(context, NULL, term_sort(context, variable), 0));
  if (decide(solver, term_instantiate(context, quantifier, constants.items)) != VERDICT_SAT)
    return false;
  EACH (variable, variables)
    model_assign(model, variable, model_value(model, constants.items[variable_index]));
  map_insert_all(&test->own, &variables);
  implicant(model, term_body(context, quantifier), &test->own, &test->literals);
  project(
      model,
      &(ProjectionSettings){.own = &test->own, .witnesses = witnesses ? &test->witnesses : NULL},
      &test->literals, &test->cube);
  test->formula = term_and_all(context, &test->cube);
  assert_true(model_holds(model, test->formula));
  assert_int_equal(term_free_variables(context, test->formula).count, 0);
  if (witnesses)
    EACH (variable, variables)
      if (!map_get(&test->witnesses, variable))
        map_set(&test->witnesses, variable, value_default(context, term_sort(context, variable)));
  return true;
}

static void random_constraints(Random *random, Text *text) {
  static const char *const relations[] = {"<=", "<", "<=", ">=", "=", "distinct"};
  for (int count = random_between(random, 2, 6); count--;) {
    bool floor = !random_between(random, 0, 7);
    text_format(text, " (%s %s", relations[random_between(random, 0, 5)],
                floor ? "(to_int (/ " : "");
    random_sum(random, text, "xyzab", 6);
    text_add(text, floor ? " 3)) a)" : " 0)");
  }
}

/* It checks by evaluation alone, at every point of a grid, so it does not rest on the solver. */
static void assert_witnesses_work(sente_solver *solver, Case *test, Term quantifier) {
  Context *context = context_of(solver);
  Model *model = solver->script.session.model;
  Term instance = term_substitute(context, term_body(context, quantifier), &test->witnesses),
       outer[] = {parse(solver, "a"), parse(solver, "b")};
  assert_int_equal(term_free_variables(context, instance).count, 0);
  assert_true(model_holds(model, instance));
  RATIONAL(value);
  for (slong point = 0; point < 625; point++) {
    for (size_t i = 0; i < 2; i++) {
      fmpq_set_si(value, (i ? point / 25 : point % 25) - 12,
                  term_sort(context, outer[i]) == SORT_INT ? 1 : 3);
      model_assign_number(model, outer[i], value);
    }
    assert_true(!model_holds(model, test->formula) || model_holds(model, instance));
  }
}

/* False if the body has no model, so that there was nothing to check. */
static bool check_with_witnesses(sente_solver *solver, Term quantifier) {
  Case test = {0};
  bool solvable = project_somewhere(solver, &test, quantifier, true);
  if (solvable) assert_witnesses_work(solver, &test, quantifier);
  case_release(&test);
  return solvable;
}

static void arithmetic_holds_under_its_witnesses(void **state) {
  (void)state;
  static const char *const sorts[][2] = {
      {"Real", "Real"}, {"Int", "Int"}, {"Int", "Real"}, {"Real", "Int"}};
  Random random = {1};
  for (size_t kind = 0; kind < LENGTH(sorts); kind++) {
    SCOPED Text declarations = {0};
    text_format(&declarations, "(declare-const a %s) (declare-const b %s)", sorts[kind][0],
                sorts[kind][1]);
    sente_solver *solver = open_solver(declarations.items);
    int projected = 0;
    for (int round = 0; round < 400; round++) {
      SCOPED Text body = {0};
      random_constraints(&random, &body);
      Term quantifier = parse(solver, "(exists ((x %s) (y %s) (z %s)) (and%s))", sorts[kind][0],
                              sorts[kind][1], sorts[kind][0], body.items);
      projected += check_with_witnesses(solver, quantifier);
    }
    assert_true(projected > 200);
    sente_delete(solver);
  }
}

/* With many bounds on each side, the witness follows only the one that is tightest in the model. */
static void crowded_reals_hold_under_their_witnesses(void **state) {
  (void)state;
  sente_solver *solver = open_solver("(declare-const a Real) (declare-const b Real)");
  Random random = {1};
  int projected = 0;
  for (int round = 0; round < 200; round++) {
    SCOPED Text body = {0};
    for (int count = 0; count < 10; count++) {
      text_add(&body, random_between(&random, 0, 2) ? " (<= " : " (< ");
      random_sum(&random, &body, "xyab", 4);
      text_add(&body, " 6)");
    }
    Term quantifier = parse(solver, "(exists ((x Real) (y Real)) (and%s))", body.items);
    projected += check_with_witnesses(solver, quantifier);
  }
  assert_true(projected > 100);
  sente_delete(solver);
}

static void random_structures(Random *random, Text *text) {
  static const char *const pools[][8] = {
      {"i", "j", "n", "(select a i)", "(select a n)", "(size p)", "(head l)", "(+ n 1)"},
      {"a", "b", "(store a i n)", "(store b n j)", "(cells p)", "(cells q)",
       "(store a (select a j) 1)", "(ite (< n i) a b)"},
      {"p", "q", "(pair a n)", "(pair b i)", "(select m i)", "(select (store m n p) j)", "p",
       "(pair (cells p) j)"},
      {"l", "k", "nil", "(cons n l)", "(cons i k)", "(tail l)", "(tail k)", "(cons n nil)"}};
  for (int count = random_between(random, 2, 5); count--;) {
    const char *const *pool = pools[random_between(random, 0, 3)];
    text_format(text, " (%s", random_between(random, 0, 2) ? "=" : "distinct");
    for (int side = 0; side < 2; side++)
      text_format(text, " %s", pool[random_between(random, 0, 7)]);
    text_add(text, ")");
  }
}

static const char structures[] =
    "(declare-datatype P ((pair (cells (Array Int Int)) (size Int)))) (declare-datatype L ((nil) "
    "(cons (head Int) (tail L))))"
    "(declare-const i Int) (declare-const j Int) (declare-const b (Array Int Int)) (declare-const "
    "q P) (declare-const k L)"
    "(declare-const m (Array Int P)) (declare-const m2 (Array Int P)) (declare-const s Int)";

/* Samples models of the cube, and solves the body at each with the ground solver, which projects
 * nothing. */
static void assert_implies(sente_solver *solver, Random *random, Term cube, Term quantifier) {
  Context *context = context_of(solver);
  for (int sample = 0; sample < 4; sample++) {
    int first = random_between(random, -1, 1), second = random_between(random, -1, 1);
    if (decide(solver, term_and(context, cube,
                                parse(solver, "(and (= i %d) (= (select b j) %d))", first,
                                      second))) != VERDICT_SAT)
      continue;
    Specializer specializer = {.model = solver->script.session.model};
    Term closed = specialize(&specializer, quantifier);
    specializer_release(&specializer);
    assert_int_equal(decide(solver, closed), VERDICT_SAT);
  }
}

static void structures_imply_the_input(void **state) {
  (void)state;
  sente_solver *solver = open_solver(structures);
  Random random = {1};
  int projected = 0;
  assert_true(sente_set_option(solver, "qel", "false"));
  for (int round = 0; round < 1000; round++) {
    SCOPED Text body = {0};
    Case test = {0};
    random_structures(&random, &body);
    Term quantifier =
        parse(solver, "(exists ((n Int) (a (Array Int Int)) (p P) (l L)) (and%s))", body.items);
    bool solvable = project_somewhere(solver, &test, quantifier, false);
    if (solvable) assert_implies(solver, &random, test.formula, quantifier);
    projected += solvable;
    case_release(&test);
  }
  assert_true(projected > 500);
  sente_delete(solver);
}

static void nested_pair_needs_no_split(void **state) {
  (void)state;
  sente_solver *solver = open_solver(structures);
  Case test = {0};
  Term quantifier = parse(solver, "(exists ((p P) (a (Array Int Int))) (and (= (select a i) i) (= "
                                  "p (pair a s)) (= m2 (store m j p)) (distinct p q)))");
  assert_true(project_somewhere(solver, &test, quantifier, false));
  assert_true(integers_contain(&test.cube, parse(solver, "(distinct (select m2 j) q)")));
  assert_valid(solver, term_equal(context_of(solver), test.formula, quantifier));
  case_release(&test);
  sente_delete(solver);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(arithmetic_holds_under_its_witnesses),
                                     cmocka_unit_test(crowded_reals_hold_under_their_witnesses),
                                     cmocka_unit_test(structures_imply_the_input),
                                     cmocka_unit_test(nested_pair_needs_no_split)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
