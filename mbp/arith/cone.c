#include "mbp/arith/cone.h"

void cone_initialize(Cone *cone, Context *context, size_t dimension) {
  *cone = (Cone){.context = context, .dimension = dimension};
  for (size_t i = 0; i < dimension; i++) {
    PUSH(cone->faces, {.normal = vector_create(dimension), .is_equation = true});
    LAST(cone->faces).normal[i] = 1;
  }
}

static void face_release(const Cone *cone, Face *face) {
  vector_destroy(face->normal, cone->dimension);
  free(face->touching.items);
}

void cone_release(Cone *cone) {
  EACH_PLACE (face, cone->faces) face_release(cone, face);
  free(cone->faces.items);
}

/* Adds the multiple of `other` that puts the generator on the face; the heights are its products
 * with their normals. */
static void tilt(const Cone *cone, Face *face, const fmpz *height, const Face *other,
                 const fmpz *other_height) {
  INTEGER(keep);
  INTEGER(add);
  fmpz_abs(keep, other_height);
  integer_multiply(add, height, SMALL(-integer_sign(other_height)));
  vector_combine(face->normal, keep, other->normal, add, cone->dimension);
  vector_make_primitive(face->normal, cone->dimension, keep);
  face->is_final = false;
}

static void open_equation(Cone *cone, size_t broken, fmpz *heights) {
  Face *equation = &cone->faces.items[broken];
  for (size_t i = 0; i < cone->faces.count; i++) {
    if (i == broken || !heights[i]) continue;
    tilt(cone, &cone->faces.items[i], heights + i, equation, heights + broken);
    fmpz_zero(heights + i);
  }
  for (size_t i = 0; integer_sign(heights + broken) > 0 && i < cone->dimension; i++)
    fmpz_neg(equation->normal + i, equation->normal + i);
  fmpz_set_si(heights + broken, -1);
  equation->is_equation = equation->is_final = false;
}

/* Two facets are neighbours if no third touches all the generators that both do. */
static bool are_neighbours(const Cone *cone, const Face *first, const Face *second, size_t needed,
                           Face *ridge) {
  size_t shared = 0, words = first->touching.count;
  for (size_t i = 0; i < words; i++)
    shared += (size_t)__builtin_popcountll(ridge->touching.items[i] = first->touching.items[i] &
                                                                      second->touching.items[i]);
  if (shared < needed) return false;
  budget_charge(&cone->context->budget, cone->faces.count / 256);
  EACH_PLACE (third, cone->faces) {
    size_t i = 0;
    while (i < words && !(ridge->touching.items[i] & ~third->touching.items[i])) i++;
    if (i == words && third != first && third != second && !third->is_equation) return false;
  }
  return true;
}

static void add_new_facets(Cone *cone, const fmpz *heights) {
  SCOPED VECTOR(Face) added = {0};
  Face ridge = {0};
  size_t needed = 0;
  EACH (face, cone->faces) needed += face.is_equation;
  needed = cone->dimension > needed + 2 ? cone->dimension - needed - 2 : 0;
  APPEND(ridge.touching, cone->faces.items[0].touching);
  for (size_t i = 0; i < cone->faces.count; i++) {
    if (integer_sign(heights + i) <= 0 || out_of_budget(cone->context)) continue;
    budget_charge(&cone->context->budget, cone->faces.count * ridge.touching.count / 256);
    for (size_t k = 0; k < cone->faces.count; k++) {
      const Face *broken = &cone->faces.items[i], *kept = &cone->faces.items[k];
      if (integer_sign(heights + k) >= 0 || !are_neighbours(cone, broken, kept, needed, &ridge))
        continue;
      Face facet = {.normal = vector_create(cone->dimension)};
      for (size_t d = 0; d < cone->dimension; d++)
        integer_set(facet.normal + d, broken->normal + d);
      tilt(cone, &facet, heights + i, kept, heights + k);
      APPEND(facet.touching, ridge.touching);
      PUSH(added, facet);
    }
  }
  APPEND(cone->faces, added);
  free(ridge.touching.items);
}

void cone_add(Cone *cone, const fmpz *generator) {
  size_t count = cone->faces.count, bit = cone->generator_count++ % 64, broken = count, kept = 0;
  fmpz *heights = vector_create(count);
  EACH_PLACE (face, cone->faces) {
    size_t i = (size_t)(face - cone->faces.items);
    if (!bit) PUSH(face->touching, 0);
    vector_dot(heights + i, face->normal, generator, cone->dimension);
    if (face->is_equation && heights[i]) broken = i;
  }
  budget_charge(&cone->context->budget, count * cone->dimension / 128);
  if (broken < count) open_equation(cone, broken, heights);
  else if (count) add_new_facets(cone, heights);
  EACH (face, cone->faces) {
    int side = face_index < count ? integer_sign(heights + face_index) : 0;
    if (!side) LAST(face.touching) |= (uint64_t)1 << bit;
    if (side > 0) face_release(cone, &face);
    else cone->faces.items[kept++] = face;
  }
  cone->faces.count = kept;
  vector_destroy(heights, count);
}
