#include "theories/arith/cuts.h"

/* Each cut makes the next ones' numbers longer, and a long one slows every pivot after it. */
enum { COEFFICIENT_BITS = 24, LONGEST_ROW = 200 };

static void fractional_part(fmpq *result, const fmpq *value) {
  fmpz_fdiv_r(&result->num, &value->num, &value->den);
  integer_set(&result->den, result->num ? &value->den : SMALL(1));
}

static bool is_integral(const Atoms *atoms, Variable variable) {
  return term_sort(atoms->context, atoms->subjects.items[variable].term) == SORT_INT;
}

/* The basic variable is its value less the sum of rate * distance, and `fraction` is the fractional
 * part of that value. This turns a rate into the weight of its distance in the cut: sum >= 1. */
static void weigh(fmpq *rate, const fmpq *fraction, bool integral) {
  RATIONAL(rest);
  fmpq_sub_si(rest, fraction, 1);
  if (integral) fractional_part(rate, rate);
  if (integral && fmpq_cmp(rate, fraction) > 0) fmpq_sub_si(rate, rate, 1);
  fmpq_div(rate, rate, fmpq_sgn(rate) > 0 ? fraction : rest);
}

/* cut -= weight * (the distance of the variable from its bound) */
static void subtract_distance(const Atoms *atoms, Linear *cut, Variable variable, Side side,
                              fmpq *weight) {
  Context *context = atoms->context;
  const fmpq *limit = tableau_at(&atoms->tableau, variable)->bounds[side].real;
  if (side == UPPER) fmpq_neg(weight, weight);
  linear_append_term(context, cut, term_number(context, limit, SORT_REAL), &weight->num,
                     &weight->den);
  fmpq_neg(weight, weight);
  linear_append_term(context, cut, atoms->subjects.items[variable].term, &weight->num,
                     &weight->den);
}

/* False if the variable is on neither bound, and can make the basic one take any value. */
static bool add_item(Atoms *atoms, Variable leaf, const Monomial *item, const fmpq *fraction,
                     Linear *cut, Terms *premises) {
  Tableau *tableau = &atoms->tableau;
  const VariableInfo *info = tableau_at(tableau, item->leaf);
  bool integral = is_integral(atoms, item->leaf) && rational_is_integer(&info->value.real);
  RATIONAL(rate);
  fmpq_set_fmpz_frac(rate, &item->coefficient,
                     linear_coefficient(&tableau_at(tableau, leaf)->row, leaf));
  if (info->value.tiny.num) return false;
  if (integral && rational_is_integer(rate)) return true;
  Side side = tableau_room(tableau, item->leaf, LOWER, &info->bounds[LOWER]) ? UPPER : LOWER;
  if (tableau_room(tableau, item->leaf, side, &info->bounds[side])) return false;
  PUSH(*premises, info->bounds[side].literal);
  const Bound *opposite = &info->bounds[!side];
  if (!tableau_room(tableau, item->leaf, !side, opposite)) {
    PUSH(*premises, opposite->literal);
    return true;
  }
  if (side == UPPER) fmpq_neg(rate, rate);
  weigh(rate, fraction, integral);
  subtract_distance(atoms, cut, item->leaf, side, rate);
  return true;
}

bool add_cut(Atoms *atoms, Variable leaf, Lemmas *lemmas) {
  Context *context = atoms->context;
  const VariableInfo *info = tableau_at(&atoms->tableau, leaf);
  SCOPED Terms premises = {0};
  LINEAR(cut);
  RATIONAL(fraction);
  fractional_part(fraction, &info->value.real);
  if (!info->row.count || info->row.count > LONGEST_ROW || !fraction->num) return false;
  cut.constant = 1;
  EACH_PLACE (item, info->row)
    if (item->leaf != leaf && !add_item(atoms, leaf, item, fraction, &cut, &premises)) return false;
  linear_sort(&cut);
  linear_normalize(context, &cut);
  EACH (item, cut)
    if (fmpz_bits(&item.coefficient) > COEFFICIENT_BITS) return false;
  EACH (premise, premises)
    if (!map_get(&lemmas->given, premise)) return false;
  lemmas_imply(lemmas, &premises, term_bound(context, &cut));
  return true;
}
