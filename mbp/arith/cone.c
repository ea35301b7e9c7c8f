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

/* The facets that share enough generators with one facet to be its neighbours. Only the words in
 * which that one has any are looked at. */
typedef struct {
  Integers words, facets;
  VECTOR(struct Ridge {
    size_t size;
    size_t first;
  }) ridges; /* what each of them shares, in `bits` */
  VECTOR(uint64_t) bits;
} Surroundings;

static void find_surroundings(const Cone *cone, const Face *facet, size_t needed,
                              Surroundings *near) {
  near->words.count = near->facets.count = near->ridges.count = near->bits.count = 0;
  EACH (word, facet->touching)
    if (word) PUSH(near->words, (int32_t)word_index);
  EACH_PLACE (other, cone->faces) {
    size_t shared = 0;
    EACH (word, near->words)
      for (uint64_t both = facet->touching.items[word] & other->touching.items[word]; both;
           both &= both - 1)
        shared++;
    if (shared < needed || other == facet || other->is_equation) continue;
    PUSH(near->facets, (int32_t)(other - cone->faces.items));
    PUSH(near->ridges, {shared, near->bits.count});
    EACH (word, near->words)
      PUSH(near->bits, facet->touching.items[word] & other->touching.items[word]);
  }
  budget_charge(&cone->context->budget, cone->faces.count * near->words.count / 256);
}

/* Two facets are neighbours if no third touches all the generators that both do. */
static bool is_neighbour(const Surroundings *near, size_t place) {
  struct Ridge ridge = near->ridges.items[place];
  EACH (third, near->ridges) {
    size_t i = 0;
    if (third.size < ridge.size || third_index == place) continue;
    while (i < near->words.count &&
           !(near->bits.items[ridge.first + i] & ~near->bits.items[third.first + i]))
      i++;
    if (i == near->words.count) return false;
  }
  return true;
}

static Face facet_between(const Cone *cone, size_t broken, size_t kept, const fmpz *heights) {
  const Face *first = cone->faces.items + broken, *second = cone->faces.items + kept;
  Face facet = {.normal = vector_create(cone->dimension)};
  for (size_t i = 0; i < cone->dimension; i++) integer_set(facet.normal + i, first->normal + i);
  tilt(cone, &facet, heights + broken, second, heights + kept);
  EACH (word, second->touching) PUSH(facet.touching, word & first->touching.items[word_index]);
  return facet;
}

static void add_new_facets(Cone *cone, const fmpz *heights) {
  SCOPED VECTOR(Face) added = {0};
  Surroundings near = {0};
  size_t needed = 0;
  EACH (face, cone->faces) needed += face.is_equation;
  needed = cone->dimension > needed + 2 ? cone->dimension - needed - 2 : 0;
  for (size_t i = 0; i < cone->faces.count; i++) {
    if (integer_sign(heights + i) <= 0 || out_of_budget(cone->context)) continue;
    find_surroundings(cone, cone->faces.items + i, needed, &near);
    budget_charge(&cone->context->budget, near.facets.count * near.facets.count / 512);
    EACH (other, near.facets)
      if (integer_sign(heights + other) < 0 && is_neighbour(&near, other_index))
        PUSH(added, facet_between(cone, i, (size_t)other, heights));
  }
  APPEND(cone->faces, added);
  RELEASE(&near.words, &near.facets, &near.ridges, &near.bits);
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
