#include "theories/bits/refinement.h"

/* The claim that `result` is the operator at `left` and `right`. The laws are written twice over:
 * at values, where they fold to true or false, and at terms. */
typedef struct {
  Context *context;
  Term result, left, right;
  Term zero, one;
  Term powers[2]; /* for each argument: the highest power of two in its value, or 1 */
} Claim;

static Term implies(const Claim *claim, Term premise, Term conclusion) {
  return term_or(claim->context, -premise, conclusion);
}

static Term at_most(const Claim *claim, Term left, Term right) {
  return bits_at_most(claim->context, left, right, false);
}

/* Where `argument` has this value, the result is that. */
static Term special_case(const Claim *claim, Term argument, Term value, Term result) {
  Term premise = term_equal(claim->context, argument, value);
  return implies(claim, premise, term_equal(claim->context, claim->result, result));
}

static void list_product_laws(const Claim *claim, Terms *laws) {
  Context *context = claim->context;
  Term sides[] = {claim->left, claim->right};
  Term both_odd = bits_test(context, claim->left, 0);
  both_odd = term_and(context, both_odd, bits_test(context, claim->right, 0));
  PUSH(*laws, term_equal(context, both_odd, bits_test(context, claim->result, 0)));
  for (size_t i = 0; i < 2; i++) {
    Term values[] = {claim->zero, claim->powers[i], bits_not(context, claim->zero)};
    for (size_t k = 0; k < LENGTH(values); k++)
      PUSH(*laws,
           special_case(claim, sides[i], values[k], bits_multiply(context, sides[!i], values[k])));
  }
  for (size_t i = 0; i < 2; i++) {
    Term allowed = bits_multiples(context, sides[i]);
    PUSH(*laws, term_equal(context, claim->result,
                           bits_combine(context, OP_BITS_AND, claim->result, allowed)));
    Term is_odd = bits_test(context, sides[!i], 0);
    PUSH(*laws, implies(claim, is_odd,
                        term_equal(context, allowed, bits_multiples(context, claim->result))));
  }
}

static void list_division_laws(const Claim *claim, Operator kind, Terms *laws) {
  Context *context = claim->context;
  Term dividend = claim->left, divisor = claim->right, result = claim->result;
  Term divides = -term_equal(context, divisor, claim->zero),
       fits = at_most(claim, divisor, dividend);
  bool is_quotient = kind == OP_BITS_QUOTIENT;
  PUSH(*laws, special_case(claim, divisor, claim->zero,
                           bits_divide(context, kind, dividend, claim->zero)));
  PUSH(*laws, implies(claim, divides, at_most(claim, result, dividend)));
  PUSH(*laws,
       term_or(context, fits, term_equal(context, result, is_quotient ? claim->zero : dividend)));
  Term alike = special_case(claim, dividend, divisor, is_quotient ? claim->one : claim->zero);
  PUSH(*laws, implies(claim, divides, alike));
  if (is_quotient) {
    Term half = bits_shift(context, OP_SHIFT_RIGHT, dividend, claim->one);
    PUSH(*laws, implies(claim, fits, -term_equal(context, result, claim->zero)));
    Term is_small = at_most(claim, divisor, claim->one);
    PUSH(*laws, term_or(context, is_small, at_most(claim, result, half)));
  } else {
    PUSH(*laws, implies(claim, divides, -at_most(claim, divisor, result)));
    PUSH(*laws,
         implies(claim, fits, at_most(claim, result, bits_add(context, dividend, -1, divisor))));
  }
  PUSH(*laws, special_case(claim, divisor, claim->powers[1],
                           bits_divide(context, kind, dividend, claim->powers[1])));
}

static void list_laws(const Claim *claim, Operator kind, Terms *laws) {
  if (kind == OP_BITS_PRODUCT) list_product_laws(claim, laws);
  else list_division_laws(claim, kind, laws);
}

static Term highest_power(Context *context, Term value) {
  size_t bits = fmpz_bits(bits_value(context, value));
  return bits_power(context, bits ? bits - 1 : 0, term_width(context, value));
}

Term refine_by_law(Context *context, Sighting sighting) {
  const TermInfo *info = term_info(context, sighting.term);
  size_t width = term_width(context, sighting.term);
  Claim claim = {context, sighting.value, sighting.left, .right = sighting.right};
  SCOPED Terms truths = {0};
  SCOPED Terms laws = {0};
  claim.zero = bits_small(context, 0, width);
  claim.one = bits_small(context, 1, width);
  claim.powers[0] = highest_power(context, sighting.left);
  claim.powers[1] = highest_power(context, sighting.right);
  list_laws(&claim, (Operator)info->kind, &truths);
  if (!integers_contain(&truths, TERM_FALSE)) return 0;
  claim.result = sighting.term;
  claim.left = info->children.items[0];
  claim.right = info->children.items[1];
  list_laws(&claim, (Operator)info->kind, &laws);
  EACH (law, laws)
    if (truths.items[law_index] == TERM_FALSE && law != TERM_TRUE) return law;
  return 0;
}

Term refine_at_point(Context *context, Sighting sighting) {
  Term values[] = {sighting.left, sighting.right}, parts[3];
  for (size_t i = 0; i < 2; i++)
    parts[i] = -term_equal(context, term_child(context, sighting.term, i), values[i]);
  parts[2] = term_equal(context, sighting.term, term_rebuild(context, sighting.term, values));
  return term_or_all(context, &(Terms){parts, 3, 0});
}

Term refine_conversion(Context *context, Term conversion, Term integer, Term bits) {
  Term bound = bits_to_integer(context, bits, false), argument = term_child(context, conversion, 0);
  if (term_at_most(context, integer, bound) == TERM_TRUE) bound = integer;
  Term below = bits_at_most(context, argument,
                            bits_from_integer(context, bound, term_width(context, bits)), false);
  return term_equal(context, below, term_at_most(context, conversion, bound));
}

Term define_conversion(Context *context, Term conversion) {
  Term argument = term_child(context, conversion, 0),
       zero = term_small_number(context, 0, SORT_INT);
  LINEAR(sum);
  for (size_t place = 0; place < term_width(context, argument); place++) {
    Term is_set = bits_test(context, argument, place);
    linear_append_term(context, &sum,
                       term_ite(context, is_set, power_of_two(context, place, 0), zero), SMALL(1),
                       SMALL(1));
  }
  linear_sort(&sum);
  return term_equal(context, conversion, term_sum(context, &sum, SORT_INT));
}
