/* The whole game, and quantifier elimination, against brute force over bounded integers. */
#include "tests/support.h"

enum { RADIUS = 3 };

static void random_formula(Random *random, Text *text, char *names, int depth) {
  size_t count = strlen(names);
  int kind = random_between(random, 0, 9);
  if (depth <= 0) {
    text_add(text, kind < 2 ? "(= (mod " : kind < 3 ? "(= (+ " : "(<= (div ");
    random_sum(random, text, names, 5);
    text_format(text, " %d) 0)", random_between(random, 1, 3));
  } else if (kind < 6 && count < 5) {
    char name = names[count] = (char)('a' + count);
    text_format(text, "(%s ((%c Int)) (%s (<= %d %c %d) ", kind % 2 ? "forall" : "exists", name,
                kind % 2 ? "=>" : "and", -RADIUS, name, RADIUS);
    random_formula(random, text, names, depth);
    text_add(text, "))");
    names[count] = 0;
  } else {
    text_add(text, kind == 9 ? "(xor" : kind % 2 ? "(and" : "(or");
    for (int part = 0; part < 2; part++) {
      text_add(text, " ");
      random_formula(random, text, names, depth - 1);
    }
    text_add(text, ")");
  }
}

static bool enumerate(Model *model, Term formula) {
  Context *context = model->context;
  const TermInfo *info = term_info(context, formula);
  if (formula < 0) return !enumerate(model, -formula);
  if (!(info->flags & HAS_QUANTIFIER)) return model_holds(model, formula);
  if (info->kind == OP_EQUAL)
    return enumerate(model, info->children.items[0]) == enumerate(model, info->children.items[1]);
  if (info->kind == OP_AND) {
    EACH (child, info->children)
      if (!enumerate(model, child)) return false;
    return true;
  }
  for (slong value = -RADIUS; value <= RADIUS; value++) {
    model_assign_number(model, info->children.items[0], &(fmpq){value, 1});
    if (enumerate(model, info->children.items[1])) return true;
  }
  return false;
}

static int check_random(sente_solver *solver, Model *model, Random *random) {
  SCOPED Text text = {0};
  char names[8] = "a";
  int true_points = 0;
  random_formula(random, &text, names, 2);
  Term formula = parse(solver, "%s", text.items),
       eliminated = session_eliminate(&solver->script.session, formula);
  assert_true(eliminated && !term_has(model->context, eliminated, HAS_QUANTIFIER));
  for (int value = -2; value <= 2; value++) {
    model_assign_number(model, parse(solver, "a"), &(fmpq){value, 1});
    bool truth = enumerate(model, formula);
    if (decide(solver, term_and(model->context, formula, parse(solver, "(= a %d)", value))) !=
            (truth ? VERDICT_SAT : VERDICT_UNSAT) ||
        model_holds(model, eliminated) != truth)
      FAIL("at a = %d: %s\n", value, text.items);
    true_points += truth;
  }
  return true_points;
}

static void agrees_with_brute_force(void **state) {
  (void)state;
  sente_solver *solver = open_solver("(declare-const a Int)");
  Model *model = model_create(context_of(solver));
  Random random = {1};
  int true_points = 0;
  for (int round = 0; round < 200; round++) true_points += check_random(solver, model, &random);
  assert_in_range(true_points, 250, 750);
  model_destroy(model);
  sente_delete(solver);
}

static int largest_unpayable(const int *coins) {
  static const int limit = 4000;
  SCOPED bool *payable = allocate((size_t)limit, sizeof(bool));
  int largest = 0;
  for (int amount = 0; amount < limit; amount++) {
    payable[amount] = !amount;
    for (size_t i = 0; i < 3; i++)
      payable[amount] |= amount >= coins[i] && payable[amount - coins[i]];
    if (!payable[amount]) largest = amount;
  }
  return largest;
}

static void finds_frobenius_numbers(void **state) {
  (void)state;
  static const int coins[][3] = {{6, 9, 20}, {17, 19, 23}, {31, 47, 59}, {53, 59, 61}};
  for (size_t i = 0; i < LENGTH(coins); i++) {
    SCOPED Text text = {0};
    int64_t value;
    text_format(&text,
                "(define-fun payable ((n Int)) Bool (exists ((x Int) (y Int) (z Int)) (and (>= x "
                "0) (>= y 0) (>= z 0) (= n (+ (* %d x) (* %d y) (* %d z))))))"
                "(declare-const p Int) (assert (not (payable p))) (assert (forall ((n Int)) (=> (> "
                "n p) (payable n)))) (check-sat)",
                coins[i][0], coins[i][1], coins[i][2]);
    sente_solver *solver = open_solver(text.items);
    assert_true(sente_to_integer(solver, sente_value(solver, sente_parse(solver, "p")), &value));
    assert_int_equal(value, largest_unpayable(coins[i]));
    sente_delete(solver);
  }
}

static void inner_players_remember_across_scopes(void **state) {
  (void)state;
  sente_solver *solver =
      open_solver("(declare-const n Int) (assert (forall ((k Int)) (distinct n (* 3 k))))");
  assert_string_equal(run(solver, "(push) (assert (= n 6)) (check-sat) (pop)"), "unsat\n");
  uint64_t projections = context_of(solver)->statistics.projections;
  assert_string_equal(run(solver, "(push) (assert (= n 9)) (check-sat) (pop)"), "unsat\n");
  assert_int_equal(context_of(solver)->statistics.projections, projections);
  sente_delete(solver);
}

static void popped_terms_are_reclaimed(void **state) {
  (void)state;
  sente_solver *solver =
      open_solver("(declare-const n Int) (assert (exists ((k Int)) (= n (* 2 k))))");
  sente_term kept = sente_parse(solver, "(> n 5)");
  for (int round = 0; round < 9000; round++) {
    SCOPED Text text = {0};
    text_format(&text,
                "(push) (declare-const m Int) (assert (and (= n (+ m %d)) (<= 0 (* 7 m) (+ n 1) "
                "%d) (= m 0))) (check-sat) (pop)",
                round, round + 9);
    assert_string_equal(run(solver, text.items), round % 2 ? "unsat\n" : "sat\n");
    assert_true(context_of(solver)->terms.count < 51000);
  }
  assert_string_equal(sente_to_string(solver, kept), "(<= 6 n)");
  sente_delete(solver);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(agrees_with_brute_force),
                                     cmocka_unit_test(finds_frobenius_numbers),
                                     cmocka_unit_test(inner_players_remember_across_scopes),
                                     cmocka_unit_test(popped_terms_are_reclaimed)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
