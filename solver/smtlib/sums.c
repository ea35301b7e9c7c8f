#include "solver/smtlib/sums.h"

enum { WIDE_SUM = 32 };

static int sign_of_summand(size_t index, size_t count, int sign) {
  return index || count == 1 ? sign : 1;
}

Term sum_open(Context *context, const Terms *summands, int sign) {
  Sort sort = term_sort(context, summands->items[0]);
  EACH (term, *summands) {
    const TermInfo *info = term_info(context, term);
    if (info->kind == OP_OPEN_SUM || (info->kind == OP_SUM && info->children.count > WIDE_SUM))
      return term_intern(context, OP_OPEN_SUM, sort, sign, summands->items, summands->count, NULL);
  }
  LINEAR(form);
  EACH (term, *summands)
    linear_append_term(context, &form, term,
                       SMALL(sign_of_summand(term_index, summands->count, sign)), SMALL(1));
  linear_sort(&form);
  return term_sum(context, &form, sort);
}

/* Children first; `places` gets 1 + the place of each. */
static void list_open_sums(const Context *context, Term term, Map *places, Terms *sums) {
  if (!sum_is_open(context, term) || map_get(places, term)) return;
  EACH (child, term_info(context, term)->children) list_open_sums(context, child, places, sums);
  PUSH(*sums, term);
  map_set(places, term, (int32_t)sums->count);
}

/* Open sums may be shared, so each first gathers its weight from all those above it. */
Term sum_close(Context *context, Term term) {
  if (!term || !sum_is_open(context, term)) return term;
  SCOPED Map places = {0};
  SCOPED Terms sums = {0};
  LINEAR(form);
  list_open_sums(context, term, &places, &sums);
  fmpz *weights = vector_create(sums.count);
  weights[sums.count - 1] = 1;
  INTEGER(weight);
  for (size_t i = sums.count; i--;) {
    const TermInfo *info = term_info(context, sums.items[i]);
    EACH (child, info->children) {
      integer_multiply(weight, weights + i,
                       SMALL(sign_of_summand(child_index, info->children.count, info->symbol)));
      if (sum_is_open(context, child))
        integer_add_product(weights + map_get(&places, child) - 1, weight, SMALL(1));
      else linear_append_term(context, &form, child, weight, SMALL(1));
    }
  }
  vector_destroy(weights, sums.count);
  linear_sort(&form);
  return term_sum(context, &form, term_sort(context, term));
}
