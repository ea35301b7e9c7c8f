#include "solver/horn/equations.h"

#include "core/rewrite.h"

enum { MERGE_LIMIT = 200 };

typedef struct {
  Context *context;
  Map done;
} Joiner;

/* If its opposite is among the literals, the bound becomes the equation, and the opposite goes. */
static void join_with_opposite(Context *context, Term *bound, Terms *literals) {
  LINEAR(row);
  LINEAR(left);
  LINEAR(right);
  row = linear_of_literal(context, *bound);
  if (row.strict) return;
  Sort sort = term_has(context, *bound, IS_INTEGRAL) ? SORT_INT : SORT_REAL;
  linear_sides(&row, &left, &right);
  Term first = term_sum(context, &left, sort), second = term_sum(context, &right, sort),
       opposite = term_at_most(context, second, first);
  EACH_PLACE (other, *literals)
    if (*other == opposite) *other = TERM_TRUE, *bound = term_equal(context, first, second);
}

static Term join(void *state, Term term);

/* Two clauses that differ in one literal each become one, so that their bounds can meet. */
static void merge_clauses(Joiner *joiner, Term *first, Term *second) {
  Context *context = joiner->context;
  SCOPED Terms shared = {0};
  SCOPED Terms own = {0};
  if (*second > 0 || term_kind(context, *second) != OP_AND) return;
  Terms left = term_children(context, *first), right = term_children(context, *second);
  EACH (denial, left) {
    Terms *list = integers_contain(&right, denial) ? &shared : &own;
    PUSH(*list, -denial);
  }
  EACH (denial, right)
    if (!integers_contain(&left, denial)) PUSH(own, -denial);
  if (own.count != 2 || left.count != right.count) return;
  PUSH(shared, join(joiner, term_and_all(context, &own)));
  *first = term_or_all(context, &shared);
  *second = TERM_TRUE;
}

static Term join(void *state, Term term) {
  Joiner *joiner = state;
  Context *context = joiner->context;
  SCOPED Terms literals = {0};
  if (term < 0) return -join(state, -term);
  if (map_get(&joiner->done, term)) return map_get(&joiner->done, term);
  Term result = term_map_children(context, term, join, state);
  if (result < 0 || term_kind(context, result) != OP_AND)
    return map_set(&joiner->done, term, result);
  term_conjuncts(context, result, &literals);
  EACH_PLACE (literal, literals)
    if (term_kind(context, *literal) == OP_AT_MOST) join_with_opposite(context, literal, &literals);
  for (size_t i = 0; i < literals.count && literals.count <= MERGE_LIMIT; i++)
    for (size_t j = i + 1; j < literals.count; j++)
      if (literals.items[i] < 0 && term_kind(context, literals.items[i]) == OP_AND)
        merge_clauses(joiner, literals.items + i, literals.items + j);
  return map_set(&joiner->done, term, term_and_all(context, &literals));
}

Term join_bounds(Context *context, Term formula) {
  Joiner joiner = {.context = context};
  formula = join(&joiner, formula);
  free(joiner.done.entries);
  return formula;
}
