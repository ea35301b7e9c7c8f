#include "mbp/bits/inverses.h"

/* Bitwise operators have several inverses, so a long path is cut off. */
enum { FUEL = 120 };

typedef struct {
  Context *context;
  Term variable;
  Terms *terms;
  size_t fuel;
} Inverter;

Term divide_exactly(Context *context, Term target, const fmpz *coefficient) {
  size_t width = term_width(context, target), twos = fmpz_val2(coefficient);
  INTEGER(odd);
  INTEGER(modulus);
  modular_signed(odd, coefficient, width);
  if (integer_sign(odd) < 0) target = bits_negate(context, target);
  fmpz_abs(odd, odd);
  fmpz_fdiv_q_2exp(odd, odd, twos);
  fmpz_setbit(modulus, width);
  fmpz_invmod(odd, odd, modulus);
  target = bits_shift(context, OP_SHIFT_RIGHT, target, bits_small(context, (slong)twos, width));
  return bits_multiply(context, target, bits_numeral(context, odd, width));
}

static void invert(Inverter *inverter, Term term, Term target);

static void invert_sum(Inverter *inverter, Term sum, size_t place, Term target) {
  Context *context = inverter->context;
  const TermInfo *info = term_info(context, sum);
  SCOPED Terms others = {0};
  APPEND(others, info->children);
  assert(place < others.count);
  others.items[place] = bits_small(context, 0, term_width(context, sum));
  target = bits_add(context, target, -1, term_rebuild(context, sum, others.items));
  invert(inverter, info->children.items[place],
         divide_exactly(context, target, info->numbers + place));
}

/* The bits that the other operand masks out may be all clear, or all set. */
static void invert_mask(Inverter *inverter, Operator kind, Term inner, Term other, Term target) {
  Context *context = inverter->context;
  invert(inverter, inner, target);
  invert(inverter, inner,
         bits_combine(context, kind == OP_BITS_AND ? OP_BITS_OR : OP_BITS_AND, target,
                      bits_not(context, other)));
}

static void invert_shift(Inverter *inverter, Operator kind, Term inner, Term distance,
                         Term target) {
  Context *context = inverter->context;
  Operator back = kind == OP_SHIFT_LEFT ? OP_SHIFT_RIGHT : OP_SHIFT_LEFT;
  invert(inverter, inner, bits_shift(context, back, target, distance));
  invert(inverter, inner,
         bits_not(context, bits_shift(context, back, bits_not(context, target), distance)));
}

/* The variable lies under child number `place`, and under no other. */
static void invert_operator(Inverter *inverter, Term term, size_t place, Term target) {
  Context *context = inverter->context;
  const TermInfo *info = term_info(context, term);
  Operator kind = (Operator)info->kind;
  Term inner = info->children.items[place],
       other = place ? info->children.items[0] : LAST(info->children);
  size_t width = term_width(context, inner);
  switch (kind) {
  case OP_BITS_SUM: invert_sum(inverter, term, place, target); break;
  case OP_BITS_NOT: invert(inverter, inner, bits_not(context, target)); break;
  case OP_BITS_XOR: invert(inverter, inner, bits_combine(context, kind, target, other)); break;
  case OP_BITS_AND:
  case OP_BITS_OR: invert_mask(inverter, kind, inner, other, target); break;
  case OP_SIGN_EXTEND: invert(inverter, inner, bits_extract(context, target, 0, width)); break;
  case OP_CONCAT:
    invert(inverter, inner,
           bits_extract(context, target, place ? 0 : term_width(context, other), width));
    break;
  case OP_EXTRACT:
    invert(inverter, inner,
           bits_shift(context, OP_SHIFT_LEFT, bits_extend(context, target, width, false),
                      bits_small(context, (slong)extract_low(info), width)));
    break;
  case OP_SHIFT_LEFT:
  case OP_SHIFT_RIGHT:
  case OP_SHIFT_SIGNED:
    if (!place) invert_shift(inverter, kind, inner, other, target);
    break;
  case OP_BITS_QUOTIENT:
    invert(inverter, inner,
           place ? bits_divide(context, kind, other, target)
                 : bits_multiply(context, other, target));
    break;
  case OP_BITS_REMAINDER:
    invert(inverter, inner, place ? bits_add(context, other, -1, target) : target);
    break;
  default: break;
  }
}

static void invert(Inverter *inverter, Term term, Term target) {
  const TermInfo *info = term_info(inverter->context, term);
  size_t place = 0, holders = 0;
  if (term == inverter->variable) PUSH(*inverter->terms, target);
  if (!inverter->fuel) return;
  inverter->fuel--;
  EACH (child, info->children) {
    if (!term_mentions_variable(inverter->context, child, inverter->variable)) continue;
    place = child_index;
    holders++;
  }
  if (holders == 1) invert_operator(inverter, term, place, target);
}

/* The values at which one side of the literal starts or stops to satisfy it. */
static void list_targets(Context *context, Term literal, size_t side, Term other, Terms *targets) {
  size_t width = term_width(context, term_child(context, literal, 0));
  Operator kind = term_kind(context, literal);
  if (other && literal > 0) PUSH(*targets, other);
  if (kind == OP_EQUAL) {
    for (slong step = 1; other && literal < 0 && step >= -1; step -= 2)
      PUSH(*targets, bits_offset(context, other, step));
    return;
  }
  if (other && literal < 0) PUSH(*targets, bits_offset(context, other, side ? -1 : 1));
  Term least = kind == OP_SIGNED_AT_MOST ? bits_power(context, width - 1, width)
                                         : bits_small(context, 0, width);
  PUSH(*targets, (literal > 0) == !side ? least : bits_not(context, least));
}

void list_inverses(Context *context, Term literal, Term variable, Terms *terms) {
  const TermInfo *info = term_info(context, literal);
  if (info->children.count != 2 || !term_width(context, info->children.items[0])) return;
  EACH (side, info->children) {
    Term other = info->children.items[!side_index];
    SCOPED Terms targets = {0};
    if (!term_mentions_variable(context, side, variable)) continue;
    list_targets(context, literal, side_index,
                 term_mentions_variable(context, other, variable) ? 0 : other, &targets);
    EACH (target, targets) invert(&(Inverter){context, variable, terms, FUEL}, side, target);
  }
}
