#include "solver/prep/avoidable.h"

static bool only_under_constructors(Context *context, Term term, Term variable, Map *seen) {
  if (term == variable || !term_mentions_variable(context, term, variable) ||
      !map_insert(seen, term))
    return true;
  if (term < 0 || term_kind(context, term) != OP_CONSTRUCT) return false;
  EACH (child, term_info(context, term)->children)
    if (!only_under_constructors(context, child, variable, seen)) return false;
  return true;
}

bool can_avoid(Context *context, Term variable, Term literal) {
  if (literal > 0 || term_kind(context, literal) != OP_EQUAL) return false;
  Term left = term_child(context, literal, 0), right = term_child(context, literal, 1);
  if (!term_mentions_variable(context, left, variable)) SWAP(left, right);
  SCOPED Map seen = {0};
  return term_mentions_variable(context, left, variable) &&
         !term_mentions_variable(context, right, variable) &&
         only_under_constructors(context, left, variable, &seen);
}

static bool reaches(const Context *context, Term whole, Term part, Map *seen) {
  if (whole <= part || term_kind(context, whole) != OP_CONSTRUCT || !map_insert(seen, whole))
    return false;
  EACH (child, term_info(context, whole)->children)
    if (child == part || reaches(context, child, part, seen)) return true;
  return false;
}

bool is_constructed_from(const Context *context, Term whole, Term part) {
  SCOPED Map seen = {0};
  return reaches(context, whole, part, &seen);
}
