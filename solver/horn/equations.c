#include "solver/horn/equations.h"

#include "core/rewrite.h"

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

static Term join(void *state, Term term) {
  Joiner *joiner = state;
  Context *context = joiner->context;
  SCOPED Terms literals = {0};
  if (term < 0) return -join(state, -term);
  if (map_get(&joiner->done, term)) return map_get(&joiner->done, term);
  Term result = term_map_children(context, term, join, state);
  if (result < 0 || term_kind(context, result) != OP_AND) return map_set(&joiner->done, term, result);
  term_conjuncts(context, result, &literals);
  EACH_PLACE (literal, literals)
    if (term_kind(context, *literal) == OP_AT_MOST) join_with_opposite(context, literal, &literals);
  return map_set(&joiner->done, term, term_and_all(context, &literals));
}

Term join_bounds(Context *context, Term formula) {
  Joiner joiner = {.context = context};
  formula = join(&joiner, formula);
  free(joiner.done.entries);
  return formula;
}
