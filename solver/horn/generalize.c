#include "solver/horn/generalize.h"

#include "solver/horn/cubes.h"

enum { FAILURE_LIMIT = 8, SUM_LIMIT = 6, FAMILY_SIZE = 3 };

typedef struct {
  Frames *frames;
  int32_t predicate, level;
  Terms *cube;
} Generalizer;

static void keep_core(Terms *cube, const Map *core) {
  size_t kept = 0;
  EACH (literal, *cube)
    if (map_get(core, literal)) cube->items[kept++] = literal;
  cube->count = kept;
}

/* If the candidate is blocked, its core becomes the cube. */
static bool try_cube(Generalizer *generalizer, Terms *candidate) {
  SCOPED Map core = {0};
  Question question = {.cube = candidate, .level = generalizer->level, .core = &core};
  int32_t clause = 0;
  if (frames_ask_all(generalizer->frames, generalizer->predicate, &question, &clause) !=
      VERDICT_UNSAT)
    return false;
  keep_core(candidate, &core);
  SWAP(*candidate, *generalizer->cube);
  generalizer->level = question.valid;
  return true;
}

/* Tries the literals in their order. */
static void drop_literals(Generalizer *generalizer) {
  SCOPED Terms order = {0};
  int failures = 0;
  APPEND(order, *generalizer->cube);
  EACH (dropped, order) {
    SCOPED Terms rest = {0};
    EACH (literal, *generalizer->cube)
      if (literal != dropped) PUSH(rest, literal);
    if (rest.count == generalizer->cube->count || !rest.count) continue;
    failures = try_cube(generalizer, &rest) ? 0 : failures + 1;
    if (failures > FAILURE_LIMIT) return;
  }
}

/* The sums follow from the cube, so adding them changes nothing; but then its own inequalities may
 * go. Returns whether there are any. */
static bool add_farkas_sums(Generalizer *generalizer) {
  Context *context = generalizer->frames->context;
  SCOPED Terms sums = {0};
  size_t bounds = 0, before = generalizer->cube->count;
  int32_t clause = 0;
  EACH (literal, *generalizer->cube) bounds += term_kind(context, literal) == OP_AT_MOST;
  if (bounds < 2) return false;
  Question question = {.cube = generalizer->cube, .level = generalizer->level, .sums = &sums};
  frames_ask_all(generalizer->frames, generalizer->predicate, &question, &clause);
  for (size_t i = sums.count; i-- && generalizer->cube->count < before + SUM_LIMIT;)
    if (!integers_contain(generalizer->cube, sums.items[i]))
      PUSH(*generalizer->cube, sums.items[i]);
  return generalizer->cube->count > before;
}

/* Removes the first `count` literals, as far as they are inequalities, in one go. */
static bool try_sums_alone(Generalizer *generalizer, size_t count) {
  SCOPED Terms rest = {0};
  EACH (literal, *generalizer->cube)
    if (literal_index >= count || term_kind(generalizer->frames->context, literal) != OP_AT_MOST)
      PUSH(rest, literal);
  return try_cube(generalizer, &rest);
}

void generalize(Frames *frames, int32_t predicate, Terms *cube, const Map *core, int32_t *level) {
  Generalizer generalizer = {frames, predicate, *level, cube};
  keep_core(cube, core);
  drop_literals(&generalizer);
  size_t count = cube->count;
  if (add_farkas_sums(&generalizer)) {
    try_sums_alone(&generalizer, count);
    drop_literals(&generalizer);
  }
  cube_tidy(frames->context, cube);
  *level = generalizer.level;
}

/* The literal of `cube` that is parallel to this one, or 0. */
static Term partner(const Context *context, const Terms *cube, Term literal) {
  EACH (other, *cube)
    if (literals_are_parallel(context, literal, other)) return other;
  return 0;
}

static bool are_alike(const Context *context, const Terms *first, const Terms *second) {
  if (first->count != second->count) return false;
  EACH (literal, *first)
    if (!partner(context, second, literal)) return false;
  return true;
}

/* How much tighter the bound has become. */
static void drift(const Context *context, Term literal, const Terms *old, fmpz *amount) {
  LINEAR(now);
  LINEAR(before);
  Term other = partner(context, old, literal);
  fmpz_zero(amount);
  if (other == literal) return;
  now = linear_of_literal(context, literal);
  before = linear_of_literal(context, other);
  fmpz_sub(amount, &now.constant, &before.constant);
}

/* The family is row_i + t * drift_i <= 0, for t from the old lemma on. Fourier-Motzkin removes t:
 * a bound that tightens keeps its old constant, and is summed with each that loosens. */
static void eliminate_drift(Context *context, const Terms *lemma, const Terms *old, Terms *cube) {
  INTEGER(tighter);
  INTEGER(looser);
  EACH (literal, *lemma) {
    drift(context, literal, old, tighter);
    if (integer_sign(tighter) >= 0) PUSH(*cube, partner(context, old, literal));
    if (integer_sign(tighter) <= 0) continue;
    EACH (other, *lemma) {
      drift(context, other, old, looser);
      if (integer_sign(looser) >= 0) continue;
      LINEAR(sum);
      LINEAR(row);
      sum = linear_of_literal(context, literal);
      row = linear_of_literal(context, other);
      fmpz_neg(looser, looser);
      linear_combine(&sum, looser, &row, tighter);
      sum.strict |= row.strict;
      PUSH(*cube, term_constraint(context, &sum));
    }
  }
  cube_tidy(context, cube);
}

size_t extrapolate(Frames *frames, int32_t predicate, const Terms *lemma, Terms *cube) {
  Context *context = frames->context;
  const Terms *previous = NULL;
  size_t count = 1;
  Term formula = -term_and_all(context, lemma);
  EACH_PLACE (other, frames->frames[predicate].lemmas) {
    if (other->formula == formula || !are_alike(context, lemma, &other->cube)) continue;
    previous = &other->cube;
    count++;
  }
  if (count < FAMILY_SIZE) return 0;
  eliminate_drift(context, lemma, previous, cube);
  return cube->count && !cube_implies(context, cube, lemma) ? count : 0;
}
