#include "solver/prep/symmetry.h"

enum { ATTEMPT_LIMIT = 4 }; /* sets of constants; each test copies the whole formula twice */

/* A conjunct says that `term` equals one of the tuple `constants`. */
typedef struct {
  Term term, constants;
} Range;
typedef VECTOR(Range) Ranges;

static bool read_range_of(Context *context, Term term, const Terms *negations, Range *range) {
  SCOPED Terms constants = {0};
  EACH (negation, *negations) {
    if (negation > 0 || term_kind(context, negation) != OP_EQUAL) return false;
    Term left = term_child(context, negation, 0), right = term_child(context, negation, 1),
         other = left == term ? right : left;
    if ((left != term && right != term) || term_kind(context, other) != OP_VARIABLE) return false;
    PUSH(constants, other);
  }
  integers_sort_unique(&constants);
  *range = (Range){term, term_tuple(context, 0, &constants)};
  return true;
}

static void read_range(Context *context, Term conjunct, Ranges *ranges) {
  SCOPED Terms negations = {0};
  Range range;
  if (conjunct > 0 || term_kind(context, conjunct) != OP_AND) return;
  term_conjuncts(context, -conjunct, &negations);
  if (term_kind(context, negations.items[0]) != OP_EQUAL) return;
  EACH (side, term_info(context, negations.items[0])->children)
    if (negations.count > 1 && term_sort_kind(context, side) == KIND_UNINTERPRETED &&
        read_range_of(context, side, &negations, &range))
      PUSH(*ranges, range);
}

typedef struct {
  Context *context;
  Map done;
} Permutation;

/* It also flattens, so that the way in which conjunctions nest makes no difference. */
static Term permute(void *state, Term term) {
  Permutation *permutation = state;
  Context *context = permutation->context;
  if (term < 0) return -permute(state, -term);
  if (map_get(&permutation->done, term)) return map_get(&permutation->done, term);
  if (out_of_budget(context)) return term;
  if (term_kind(context, term) != OP_AND)
    return map_set(&permutation->done, term, term_map_children(context, term, permute, state));
  SCOPED Terms conjuncts = {0};
  term_conjuncts(context, term, &conjuncts);
  EACH_PLACE (conjunct, conjuncts) *conjunct = permute(state, *conjunct);
  return map_set(&permutation->done, term, term_and_all(context, &conjuncts));
}

/* Moves each of the first `count` constants to the next, and the last of them to the first. */
static Term rotate(Context *context, Term formula, const Terms *constants, size_t count) {
  Permutation permutation = {.context = context};
  for (size_t i = 0; i < count; i++)
    map_set(&permutation.done, constants->items[i], constants->items[(i + 1) % count]);
  formula = permute(&permutation, formula);
  free(permutation.done.entries);
  return formula;
}

/* One swap and one rotation generate all permutations. */
static bool is_symmetric(Context *context, Term formula, const Terms *constants) {
  Term plain = rotate(context, formula, constants, 0);
  return rotate(context, formula, constants, 2) == plain &&
         rotate(context, formula, constants, constants->count) == plain && !out_of_budget(context);
}

/* The constants of the term that are in `unused`. */
static void find_unused(const Context *context, Term term, const Map *unused, Terms *found) {
  SCOPED Terms constants = {0};
  term_constants(context, TERMS(term), &constants);
  EACH (constant, constants)
    if (map_get(unused, constant)) PUSH(*found, constant);
}

/* The term that singles out the fewest more constants; NULL if there is none. */
static Range *choose_range(const Context *context, Ranges *ranges, Term constants,
                           const Map *unused) {
  Range *best = NULL;
  size_t least = SIZE_MAX;
  EACH_PLACE (range, *ranges) {
    SCOPED Terms found = {0};
    if (range->constants != constants || !least) continue;
    find_unused(context, range->term, unused, &found);
    if (found.count >= least) continue;
    best = range;
    least = found.count;
  }
  return best;
}

/* Invariant: the formula and the clauses so far are symmetric in the unused constants. */
static void add_clauses(Context *context, Ranges *ranges, Term tuple, Terms *clauses) {
  Terms constants = term_children(context, tuple);
  SCOPED Map unused = {0};
  SCOPED Terms used = {0};
  map_insert_all(&unused, &constants);
  for (Range *range; (range = choose_range(context, ranges, tuple, &unused));) {
    SCOPED Terms cases = {0};
    range->constants = 0;
    find_unused(context, range->term, &unused, &used);
    if (used.count + 1 >= constants.count) return;
    EACH (constant, used) map_set(&unused, constant, 0);
    const Term *next = constants.items;
    while (!map_get(&unused, *next)) next++;
    map_set(&unused, *next, 0);
    PUSH(used, *next);
    EACH (constant, used) PUSH(cases, term_equal(context, range->term, constant));
    PUSH(*clauses, term_or_all(context, &cases));
  }
}

Term break_symmetry(Context *context, Term formula, const Map *frozen, Terms *used) {
  SCOPED Terms conjuncts = {0};
  SCOPED Ranges ranges = {0};
  SCOPED Map tried = {0};
  if (term_has(context, formula, HAS_THEORY)) term_conjuncts(context, formula, &conjuncts);
  EACH (conjunct, conjuncts) read_range(context, conjunct, &ranges);
  EACH (range, ranges) {
    if (!range.constants || tried.count == ATTEMPT_LIMIT || !map_insert(&tried, range.constants))
      continue;
    Terms constants = term_children(context, range.constants);
    SCOPED Terms clauses = {0};
    bool is_free = true;
    EACH (constant, constants) is_free &= !map_get(frozen, constant);
    if (!is_free || !is_symmetric(context, formula, &constants)) continue;
    add_clauses(context, &ranges, range.constants, &clauses);
    APPEND(*used, constants);
    PUSH(clauses, formula);
    formula = term_and_all(context, &clauses);
  }
  return formula;
}
