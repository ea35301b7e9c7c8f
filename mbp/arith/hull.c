#include "mbp/arith/hull.h"

#include "mbp/arith/cone.h"
#include "theories/arith/arithmetic.h"
#include "theories/arith/simplex.h"

struct Hull {
  Context *context;
  Terms literals, axes;
  Arithmetic *arithmetic; /* once it has started */
  Cone cone;
  Terms facets;
  bool done;
};

static bool is_closed_and_real(Context *context, Term literal, const Map *own, Map *seen,
                               Terms *axes) {
  if (literal < 0 || term_kind(context, literal) != OP_AT_MOST) return false;
  EACH (leaf, term_info(context, literal)->children) {
    if (term_kind(context, leaf) != OP_VARIABLE || term_sort(context, leaf) != SORT_REAL)
      return false;
    if (!map_get(own, leaf) && map_insert(seen, leaf)) PUSH(*axes, leaf);
  }
  return true;
}

Hull *hull_create(Context *context, Term body, const Map *own) {
  Hull *hull = NEW(Hull);
  SCOPED Map seen = {0};
  hull->context = context;
  term_conjuncts(context, body, &hull->literals);
  EACH (literal, hull->literals) {
    if (is_closed_and_real(context, literal, own, &seen, &hull->axes)) continue;
    hull_destroy(hull);
    return NULL;
  }
  integers_sort_unique(&hull->axes);
  return hull;
}

void hull_destroy(Hull *hull) {
  if (!hull) return;
  if (hull->arithmetic) arithmetic_destroy(hull->arithmetic);
  cone_release(&hull->cone);
  RELEASE(&hull->literals, &hull->axes, &hull->facets);
  free(hull);
}

static void read_point(const Hull *hull, fmpq *point) {
  EACH (axis, hull->axes) arithmetic_number(hull->arithmetic, axis, point + axis_index);
}

/* Adds the current point; or the way there from `start`, if that is given. False if `face` holds of
 * it. */
static bool add_generator(Hull *hull, const fmpq *start, const Face *face) {
  size_t count = hull->axes.count;
  fmpq *point = point_create(count);
  fmpz *generator = vector_create(count + 1), *scale = generator + count;
  INTEGER(height);
  read_point(hull, point);
  fmpz_one(scale);
  for (size_t i = 0; i < count; i++) {
    if (start) fmpq_sub(point + i, point + i, start + i);
    fmpz_lcm(scale, scale, &point[i].den);
  }
  for (size_t i = 0; i < count; i++) {
    integer_multiply(generator + i, &point[i].num, scale);
    integer_divide(generator + i, &point[i].den);
  }
  if (start) fmpz_zero(scale);
  if (face) vector_dot(height, face->normal, generator, count + 1);
  bool beyond = !face || (face->is_equation ? *height != 0 : integer_sign(height) > 0);
  if (beyond) cone_add(&hull->cone, generator);
  point_destroy(point, count);
  vector_destroy(generator, count + 1);
  return beyond;
}

static Linear row_of(const Hull *hull, const Face *face, slong sign) {
  Linear row = LINEAR_ZERO;
  EACH (axis, hull->axes)
    if (face->normal[axis_index]) linear_append(&row, axis, face->normal + axis_index);
  integer_set(&row.constant, face->normal + hull->axes.count);
  linear_scale(&row, SMALL(sign));
  return row;
}

/* True if it has found something beyond the face, which is then gone. */
static bool push_face(Hull *hull, const Face *face, slong sign) {
  LINEAR(row);
  row = row_of(hull, face, sign);
  Verdict verdict = row.count ? arithmetic_maximize(hull->arithmetic, &row) : VERDICT_SAT;
  if (verdict != VERDICT_UNSAT) return !verdict || add_generator(hull, NULL, face);
  fmpq *start = point_create(hull->axes.count);
  read_point(hull, start);
  arithmetic_follow_ray(hull->arithmetic);
  add_generator(hull, start, NULL);
  point_destroy(start, hull->axes.count);
  return true;
}

static void start(Hull *hull) {
  Lemmas lemmas = {.context = hull->context};
  hull->arithmetic = arithmetic_create(hull->context);
  cone_initialize(&hull->cone, hull->context, hull->axes.count + 1);
  EACH (literal, hull->literals) arithmetic_assert(hull->arithmetic, literal, &lemmas);
  arithmetic_check_reals(hull->arithmetic, 1, &lemmas);
  hull->done = lemmas.count;
  if (hull->done) PUSH(hull->facets, TERM_FALSE);
  else add_generator(hull, NULL, NULL);
  lemmas_release(&lemmas);
}

static void finish(Hull *hull) {
  EACH_PLACE (face, hull->cone.faces)
    for (slong sign = face->is_equation ? -1 : 1; sign <= 1; sign += 2) {
      LINEAR(row);
      row = row_of(hull, face, sign);
      if (row.count) PUSH(hull->facets, term_constraint(hull->context, &row));
    }
  hull->done = true;
}

/* Equations first: while there are any, the facets are not unique. */
static Face *next_face(const Hull *hull) {
  Face *next = NULL;
  EACH_PLACE (face, hull->cone.faces)
    if (!face->is_final && (!next || face->is_equation)) next = face;
  return next;
}

const Terms *hull_advance(Hull *hull, uint64_t steps) {
  Context *context = hull->context;
  uint64_t end = context->budget.steps + steps;
  if (!hull->arithmetic) start(hull);
  while (!hull->done && !out_of_budget(context) && context->budget.steps < end) {
    Face *face = next_face(hull);
    if (!face) finish(hull);
    else if (!push_face(hull, face, 1) && !(face->is_equation && push_face(hull, face, -1)))
      face->is_final = true;
  }
  return hull->done && !out_of_budget(context) ? &hull->facets : NULL;
}
