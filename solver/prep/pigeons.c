#include "solver/prep/pigeons.h"

enum { EFFORT_PER_PAIR = 400, FEWEST_PIGEONS = 5 };

/* Empty if `least` is greater than `greatest`. */
typedef struct {
  int64_t least, greatest;
} Range;

typedef struct {
  Term term;
  Range values;
  Integers others; /* the places of the pigeons from which it differs */
  size_t stamp;
} Pigeon;

typedef struct {
  Context *context;
  VECTOR(Pigeon) pigeons;
  Map places; /* term -> 1 + its place */
  size_t stamp;
  int64_t effort;
} Loft;

static const Range no_values = {INT32_MAX, INT32_MIN}, all_values = {INT32_MIN, INT32_MAX};

static Range values_of_sort(Context *context, Sort sort) {
  const SortInfo *info = sort_info(context, sort);
  EACH (constructor, info->constructors)
    if (symbol_info(context, constructor)->domain.count) return all_values;
  return info->constructors.count ? (Range){1, (int64_t)info->constructors.count} : all_values;
}

static int32_t place_of(Loft *loft, Term term) {
  if (!map_get(&loft->places, term)) {
    PUSH(loft->pigeons,
         {term, .values = values_of_sort(loft->context, term_sort(loft->context, term))});
    map_set(&loft->places, term, (int32_t)loft->pigeons.count);
  }
  return map_get(&loft->places, term) - 1;
}

static void read_bound(Loft *loft, Term literal) {
  Term term = term_child(loft->context, literal, 0);
  if (!map_get(&loft->places, term) || term_sort(loft->context, term) != SORT_INT) return;
  LINEAR(row);
  row = linear_of_literal(loft->context, literal);
  Range *values = &loft->pigeons.items[map_get(&loft->places, term) - 1].values;
  if (row.strict || !fmpz_is_pm1(&row.items[0].coefficient) || fmpz_bits(&row.constant) > 30)
    return;
  if (row.items[0].coefficient > 0 && -row.constant < values->greatest)
    values->greatest = -row.constant;
  if (row.items[0].coefficient < 0 && row.constant > values->least) values->least = row.constant;
}

static void read_disequation(Loft *loft, const Term *sides) {
  int32_t left = place_of(loft, sides[0]), right = place_of(loft, sides[1]);
  PUSH(loft->pigeons.items[left].others, right);
  PUSH(loft->pigeons.items[right].others, left);
  loft->effort += EFFORT_PER_PAIR;
}

static bool is_bounded(Range range) {
  return range.least > INT32_MIN && range.greatest < INT32_MAX;
}

static Range hull(Range first, Range second) {
  return (Range){first.least < second.least ? first.least : second.least,
                 first.greatest > second.greatest ? first.greatest : second.greatest};
}

static bool is_crowded(Range range, size_t count) {
  return is_bounded(range) && (int64_t)count > range.greatest - range.least + 1;
}

/* Keeps the candidates that differ from the pigeon. */
static void narrow(Loft *loft, const Pigeon *pigeon, Integers *candidates) {
  size_t kept = 0;
  loft->stamp++;
  EACH (other, pigeon->others) loft->pigeons.items[other].stamp = loft->stamp;
  EACH (candidate, *candidates)
    if (loft->pigeons.items[candidate].stamp == loft->stamp) candidates->items[kept++] = candidate;
  candidates->count = kept;
}

/* The candidate that differs from most of the others. */
static const Pigeon *best_candidate(Loft *loft, const Integers *candidates) {
  const Pigeon *best = NULL;
  size_t best_count = 0;
  loft->stamp++;
  EACH (candidate, *candidates) loft->pigeons.items[candidate].stamp = loft->stamp;
  EACH (candidate, *candidates) {
    const Pigeon *pigeon = loft->pigeons.items + candidate;
    size_t count = 1;
    EACH (other, pigeon->others) count += loft->pigeons.items[other].stamp == loft->stamp;
    loft->effort -= (int64_t)pigeon->others.count;
    if (count <= best_count) continue;
    best = pigeon;
    best_count = count;
  }
  return best;
}

static bool starts_crowded_clique(Loft *loft, const Pigeon *pigeon) {
  SCOPED Integers candidates = {0};
  Range values = pigeon->values;
  if (!is_crowded(values, pigeon->others.count + 1)) return false;
  EACH (other, pigeon->others)
    if (is_bounded(loft->pigeons.items[other].values)) PUSH(candidates, other);
  for (size_t count = 2; candidates.count && loft->effort > 0; count++) {
    pigeon = best_candidate(loft, &candidates);
    values = hull(values, pigeon->values);
    if (is_crowded(values, count)) return true;
    narrow(loft, pigeon, &candidates);
  }
  return false;
}

static bool is_crowded_distinct(Loft *loft, const TermInfo *distinct) {
  Range values = no_values;
  EACH (term, distinct->children)
    values = hull(values, loft->pigeons.items[map_get(&loft->places, term) - 1].values);
  return is_crowded(values, distinct->children.count);
}

static bool is_distinct(const Context *context, Term literal) {
  return literal > 0 && term_kind(context, literal) == OP_DISTINCT;
}

bool has_too_many_pigeons(Context *context, Term formula) {
  SCOPED Terms conjuncts = {0};
  Loft loft = {.context = context};
  bool found = false;
  term_conjuncts(context, formula, &conjuncts);
  EACH (conjunct, conjuncts) {
    const TermInfo *info = term_info(context, conjunct);
    if (conjunct < 0 && term_kind(context, conjunct) == OP_EQUAL &&
        !term_is_equivalence(context, conjunct))
      read_disequation(&loft, info->children.items);
    if (is_distinct(context, conjunct))
      EACH (child, info->children) place_of(&loft, child);
  }
  if (loft.pigeons.count >= FEWEST_PIGEONS) {
    EACH (conjunct, conjuncts)
      if (term_kind(context, conjunct) == OP_AT_MOST &&
          term_info(context, conjunct)->children.count == 1)
        read_bound(&loft, conjunct);
    EACH (conjunct, conjuncts)
      found |= is_distinct(context, conjunct) &&
               is_crowded_distinct(&loft, term_info(context, conjunct));
    EACH_PLACE (pigeon, loft.pigeons) found = found || starts_crowded_clique(&loft, pigeon);
  }
  EACH_PLACE (pigeon, loft.pigeons) free(pigeon->others.items);
  RELEASE(&loft.pigeons, &loft.places);
  return found;
}
