#include "theories/arith/powers.h"

#include "core/nonlinear.h"

enum { GREATEST_EXPONENT = 4096, SPELLED_OUT = 4 };

static Term implies(Context *context, const Terms *premises, Term conclusion) {
  return term_or(context, -term_and_all(context, premises), conclusion);
}

static Term same(Context *context, Term left, Term right) {
  Term below = term_at_most(context, left, right);
  return term_and(context, below, term_at_most(context, right, left));
}

/* Of two powers of one numeral, each further step of the exponent is one more factor. */
static void relate(Arithmetic *arithmetic, Term first, Term second, Terms *laws) {
  Context *context = arithmetic->context;
  Term base = term_child(context, first, 0), low = term_child(context, first, 1),
       high = term_child(context, second, 1);
  Term zero = term_small_number(context, 0, SORT_INT),
       one = term_small_number(context, 1, SORT_INT);
  Term is_natural = term_at_most(context, zero, low), next = term_multiply(context, base, first);
  Term grows = term_at_most(context, one, base),
       is_next = same(context, term_add(context, low, SMALL(1), one), high);
  Term is_later = term_less(context, low, high);
  PUSH(*laws, implies(context, TERMS(is_natural, is_next), same(context, next, second)));
  PUSH(*laws,
       implies(context, TERMS(is_natural, grows, is_later), term_at_most(context, next, second)));
}

void list_power_laws(Arithmetic *arithmetic, Term power, const Terms *others, Terms *laws) {
  Context *context = arithmetic->context;
  Term base = term_child(context, power, 0), exponent = term_child(context, power, 1);
  Term here = arithmetic_value(arithmetic, base), count = arithmetic_value(arithmetic, exponent);
  Term one = term_small_number(context, 1, SORT_INT),
       limit = term_small_number(context, GREATEST_EXPONENT, SORT_INT);
  Term is_positive = term_at_most(context, one, base), grows = term_less(context, one, base);
  PUSH(*laws, implies(context, TERMS(is_positive), term_at_most(context, one, power)));
  PUSH(*laws, implies(context, TERMS(grows), term_less(context, exponent, power)));
  PUSH(*laws,
       implies(context, TERMS(term_less(context, exponent, one)), same(context, power, one)));
  EACH (other, *others)
    if (other != power && term_info(context, other)->symbol == SYMBOL_POWER &&
        term_child(context, other, 0) == base) {
      relate(arithmetic, power, other, laws);
      relate(arithmetic, other, power, laws);
    }
  if (term_less(context, limit, count) == TERM_TRUE) count = limit;
  Term value = term_power(context, here, count), reaches = term_at_most(context, count, exponent);
  Term at_base = same(context, base, here), at_count = same(context, exponent, count);
  if (term_at_most(context, count, term_small_number(context, SPELLED_OUT, SORT_INT)) == TERM_TRUE)
    PUSH(*laws,
         implies(context, TERMS(at_count), same(context, power, term_power(context, base, count))));
  PUSH(*laws, implies(context, TERMS(at_base, at_count), same(context, power, value)));
  if (term_at_most(context, one, here) != TERM_TRUE) return;
  Term is_above = term_at_most(context, here, base);
  PUSH(*laws, implies(context, TERMS(is_above, reaches), term_at_most(context, value, power)));
  Term is_below = term_at_most(context, base, here), stays = term_at_most(context, exponent, count);
  PUSH(*laws,
       implies(context, TERMS(is_positive, is_below, stays), term_at_most(context, power, value)));
}
