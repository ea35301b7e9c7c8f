#include "solver/prep/limits.h"

#include "core/modular.h"

static bool is_below(Context *context, Term first, Term second) {
  return term_less(context, first, second) == TERM_TRUE;
}

void limits_find(Limits *limits, Context *context, Term formula) {
  SCOPED Terms conjuncts = {0};
  term_conjuncts(context, formula, &conjuncts);
  EACH (literal, conjuncts) {
    const TermInfo *info = term_info(context, literal);
    if (info->kind != OP_AT_MOST || info->children.count != 1 || !(info->flags & IS_INTEGRAL))
      continue;
    LINEAR(row);
    row = linear_of_literal(context, literal);
    Term leaf = row.items[0].leaf, bound = term_solve(context, &row, leaf);
    bool is_upper = integer_sign(&row.items[0].coefficient) > 0;
    Map *side = is_upper ? &limits->greatest : &limits->least;
    if (bound &&
        (!map_get(side, leaf) || is_below(context, bound, map_get(side, leaf)) == is_upper))
      map_set(side, leaf, bound);
  }
}

void limits_release(Limits *limits) { RELEASE(&limits->least, &limits->greatest); }

Window limits_window(const Limits *limits, Context *context, Term leaf, size_t bits) {
  Term least = map_get(&limits->least, leaf), greatest = map_get(&limits->greatest, leaf),
       centre = term_small_number(context, 0, SORT_INT);
  if (least && is_below(context, centre, least)) centre = least;
  if (greatest && is_below(context, greatest, centre)) centre = greatest;
  Window window = {term_add(context, centre, SMALL(-1), power_of_two(context, bits, 0)),
                   term_add(context, centre, SMALL(1), power_of_two(context, bits, -1)), false};
  if (least && is_below(context, window.least, least)) window.least = least;
  if (greatest && is_below(context, greatest, window.greatest)) window.greatest = greatest;
  window.is_whole = window.least == least && window.greatest == greatest;
  return window;
}
