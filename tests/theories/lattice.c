/* The integer solver against brute force. */
#include "theories/arith/lattice.h"
#include "tests/support.h"

enum { DIMENSION = 3, RADIUS = 6 };

static void add_row(Polyhedron *polyhedron, const int *normal, int sign, int bound) {
  Halfspace *row = polyhedron_add(polyhedron, NULL);
  for (size_t i = 0; i < DIMENSION; i++) row->normal[i] = (slong)sign * normal[i];
  row->bound.num = bound;
}

static bool contains(const Polyhedron *polyhedron, const slong *point) {
  EACH (row, *polyhedron) {
    slong height = 0;
    for (size_t i = 0; i < DIMENSION; i++) height += row.normal[i] * point[i];
    if (height > row.bound.num) return false;
  }
  return true;
}

static bool has_point_in_box(const Polyhedron *polyhedron) {
  for (slong x = -RADIUS; x <= RADIUS; x++)
    for (slong y = -RADIUS; y <= RADIUS; y++)
      for (slong z = -RADIUS; z <= RADIUS; z++)
        if (contains(polyhedron, (slong[]){x, y, z})) return true;
  return false;
}

/* Thin slabs have many real points and few integer ones. */
static bool solve_random(Context *context, Random *random, bool boxed) {
  POLYHEDRON(polyhedron, DIMENSION);
  for (int i = 0; boxed && i < 2 * DIMENSION; i++)
    add_row(&polyhedron, (int[]){i / 2 == 0, i / 2 == 1, i / 2 == 2}, i % 2 ? 1 : -1, RADIUS);
  for (int slabs = random_between(random, 1, 3); slabs--;) {
    int normal[DIMENSION], low = random_between(random, -20, 20);
    for (size_t i = 0; i < DIMENSION; i++) normal[i] = random_between(random, -25, 25);
    add_row(&polyhedron, normal, -1, -low);
    add_row(&polyhedron, normal, 1, low + random_between(random, 0, 9));
  }
  fmpq *point = point_create(DIMENSION);
  Verdict verdict = lattice_solve(context, &polyhedron, point);
  assert_int_not_equal(verdict, VERDICT_UNKNOWN);
  if (verdict == VERDICT_SAT)
    assert_true(contains(&polyhedron, (slong[]){point[0].num, point[1].num, point[2].num}));
  else assert_false(has_point_in_box(&polyhedron));
  point_destroy(point, DIMENSION);
  return verdict == VERDICT_SAT;
}

static void agrees_with_brute_force(void **state) {
  (void)state;
  Context *context = context_create();
  Random random = {1};
  int solvable = 0;
  for (int round = 0; round < 4000; round++) solvable += solve_random(context, &random, round % 4);
  assert_in_range(solvable, 800, 3200);
  assert_true(context->statistics.lattice_reductions > 1000);
  context_destroy(context);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(agrees_with_brute_force)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
