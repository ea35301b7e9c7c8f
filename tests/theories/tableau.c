/* The tableau alone. Each of its answers carries its own proof: a point, or a row that is stuck. */
#include "theories/arith/tableau.h"
#include "tests/support.h"

enum { LEAVES = 4, FORMS = 6, LIMIT = 6 };

static void value_of(Tableau *tableau, Variable variable, fmpq *value) {
  const Linear *definition = &tableau_at(tableau, variable)->definition;
  RATIONAL(part);
  fmpq_zero(value);
  if (!definition->count) tableau_value(tableau, variable, value);
  EACH_PLACE (item, *definition) {
    tableau_value(tableau, item->leaf, part);
    fmpq_mul_fmpz(part, part, &item->coefficient);
    fmpq_add(value, value, part);
  }
}

static void assert_bounds_hold(Tableau *tableau) {
  RATIONAL(value);
  EACH (variable, tableau->bounded) {
    const Bound *bounds = tableau_at(tableau, variable)->bounds;
    value_of(tableau, variable, value);
    if (bounds[LOWER].real) assert_true(fmpq_cmp(value, bounds[LOWER].real) >= bounds[LOWER].tiny);
    if (bounds[UPPER].real) assert_true(fmpq_cmp(value, bounds[UPPER].real) <= bounds[UPPER].tiny);
  }
}

/* The row is 0 by the definitions, and yet its bounds keep it to one side of 0. */
static void assert_row_is_stuck(Tableau *tableau) {
  LINEAR(expanded);
  RATIONAL(total);
  RATIONAL(part);
  int direction = 0, tiny = 0;
  EACH_PLACE (item, tableau_at(tableau, tableau->stuck)->row) {
    const VariableInfo *info = tableau_at(tableau, item->leaf);
    Side side = tableau_blocking_side(tableau, item);
    int sign = integer_sign(&item->coefficient) * (side == UPPER ? 1 : -1);
    LINEAR(leaf);
    linear_append(&leaf, item->leaf, SMALL(1));
    linear_combine(&expanded, SMALL(1), info->definition.count ? &info->definition : &leaf,
                   &item->coefficient);
    assert_true(info->bounds[side].real && sign != -direction);
    direction = sign;
    tiny |= info->bounds[side].tiny;
    fmpq_mul_fmpz(part, info->bounds[side].real, &item->coefficient);
    fmpq_add(total, total, part);
  }
  assert_int_equal(expanded.count, 0);
  assert_true(direction * fmpq_sgn(total) < (tiny ? 1 : 0));
}

static void add_variables(Tableau *tableau, Random *random, Integers *variables) {
  for (int i = 0; i < LEAVES; i++) PUSH(*variables, tableau_add(tableau, NULL, false));
  for (int i = 0; i < FORMS; i++) {
    LINEAR(form);
    for (int j = 0; j < LEAVES; j++)
      if (j == i % LEAVES || random_between(random, 0, 2))
        linear_append(&form, variables->items[j], SMALL(2 * random_between(random, -3, 2) + 1));
    PUSH(*variables, tableau_add(tableau, &form, false));
  }
}

static void walk(Tableau *tableau, Random *random, const fmpq *limits, size_t *tally) {
  SCOPED Integers variables = {0};
  add_variables(tableau, random, &variables);
  for (int step = 0; step < 60; step++) {
    Side side = random_between(random, 0, 1) ? UPPER : LOWER;
    Bound bound = {.real = limits + random_between(random, 0, 2 * LIMIT), .literal = TERM_TRUE};
    bound.tiny = random_between(random, 0, 1) * (side == UPPER ? -1 : 1);
    if (!tableau_bound(tableau, variables.items[random_between(random, 0, LEAVES + FORMS - 1)],
                       side, bound))
      continue;
    Verdict verdict = tableau_solve(tableau);
    (verdict == VERDICT_SAT ? assert_bounds_hold : assert_row_is_stuck)(tableau);
    tally[verdict == VERDICT_SAT]++;
    if (verdict != VERDICT_SAT) tableau_undo(tableau, tableau->trail.count / 2);
  }
}

static void proves_each_answer(void **state) {
  (void)state;
  sente_solver *solver = open_solver("");
  fmpq limits[2 * LIMIT + 1];
  size_t tally[2] = {0};
  for (int i = 0; i <= 2 * LIMIT; i++) limits[i] = (fmpq){i - LIMIT, 1};
  for (uint64_t seed = 0; seed < 100; seed++) {
    Tableau tableau;
    tableau_initialize(&tableau, context_of(solver));
    walk(&tableau, &(Random){seed}, limits, tally);
    tableau_release(&tableau);
  }
  assert_true(tally[false] > 100 && tally[true] > 100);
  sente_delete(solver);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(proves_each_answer)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
