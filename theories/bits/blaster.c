#include "theories/bits/blaster.h"

#include "core/modular.h"
#include "core/operator.h"

enum { NARROWEST_ABSTRACT = 24 };

void blaster_release(Blaster *blaster) {
  circuit_release(&blaster->circuit);
  RELEASE(&blaster->wires, &blaster->starts);
}

bool is_blasted_operator(const Context *context, Term term) {
  const TermInfo *info = term_info(context, term);
  return info->kind == OP_ITE ? term_width(context, term) > 0
                              : operator_of(info)->owner == OWNER_BITS &&
                                    info->kind != OP_FROM_INTEGER && info->kind != OP_TO_INTEGER;
}

/* Its width, less any extension. */
static size_t significant_width(const Context *context, Term term) {
  const TermInfo *info = term_info(context, term);
  bool is_extended = info->kind == OP_SIGN_EXTEND ||
                     (info->kind == OP_CONCAT && bits_value(context, info->children.items[0]));
  return term_width(context, is_extended ? LAST(info->children) : term);
}

bool is_abstract(const Context *context, Term term) {
  Operator kind = term_kind(context, term);
  return (kind == OP_BITS_PRODUCT || kind == OP_BITS_QUOTIENT || kind == OP_BITS_REMAINDER) &&
         significant_width(context, term_child(context, term, 0)) >= NARROWEST_ABSTRACT &&
         significant_width(context, term_child(context, term, 1)) >= NARROWEST_ABSTRACT;
}

static bool is_over(Blaster *blaster) {
  Budget *budget = &blaster->context->budget;
  if (!budget->stop && budget->steps >= budget->next_poll) budget_poll(budget);
  return budget_is_over(budget);
}

/* sum += (addend, or its complement) + carry, over `count` bits. Returns the carry out. */
static Wire add_to(Circuit *circuit, Wire *sum, const Wire *addend, int sign, Wire carry,
                   size_t count) {
  for (size_t i = 0; i < count; i++) {
    Wire left = sum[i], right = sign * addend[i];
    sum[i] = circuit_xor(circuit, circuit_xor(circuit, left, right), carry);
    carry = circuit_majority(circuit, left, right, carry);
  }
  return carry;
}

static void blast(Blaster *blaster, Term term, Wires *result);

/* Adds a multiple by the non-adjacent form of the factor, in which a run of ones costs two adders.
 */
static void add_multiple(Blaster *blaster, Wires *sum, Term term, const fmpz *factor) {
  SCOPED Wires addend = {0};
  blast(blaster, term, &addend);
  for (size_t place = 0, carry = 0; place < sum->count && !is_over(blaster); place++) {
    size_t digit = carry + (size_t)fmpz_tstbit(factor, place);
    bool subtracts = digit == 1 && fmpz_tstbit(factor, place + 1);
    carry = digit == 2 || subtracts;
    if (digit == 1)
      add_to(&blaster->circuit, sum->items + place, addend.items, subtracts ? -1 : 1,
             subtracts ? WIRE_TRUE : WIRE_FALSE, sum->count - place);
  }
}

static void blast_sum(Blaster *blaster, const TermInfo *info, Wires *result) {
  const fmpz *constant = info->numbers + info->children.count;
  SCOPED Wires offset = {0};
  EACH (wire, *result) PUSH(offset, fmpz_tstbit(constant, wire_index) ? WIRE_TRUE : WIRE_FALSE);
  for (int is_unit = 1; is_unit >= 0; is_unit--)
    EACH (leaf, info->children)
      if ((info->numbers[leaf_index] == 1) == is_unit)
        add_multiple(blaster, result, leaf, info->numbers + leaf_index);
  add_to(&blaster->circuit, result->items, offset.items, 1, WIRE_FALSE, result->count);
}

static void multiply(Blaster *blaster, const Wire *left, const Wire *right, Wires *product) {
  SCOPED Wires row = {0};
  for (size_t place = 0; place < product->count && !is_over(blaster); place++) {
    for (row.count = 0; row.count < product->count - place;)
      PUSH(row, circuit_and(&blaster->circuit, left[row.count], right[place]));
    add_to(&blaster->circuit, product->items + place, row.items, 1, WIRE_FALSE, row.count);
  }
}

/* Long division. After k steps the remainder has k bits, so only a divisor that short can fit. */
static void divide(Blaster *blaster, const Wire *dividend, const Wire *divisor, bool is_quotient,
                   Wires *result) {
  Circuit *circuit = &blaster->circuit;
  size_t width = result->count;
  SCOPED Wires rest = {0};
  SCOPED Wires difference = {0};
  SCOPED Wire *is_short = allocate(width + 1, sizeof(Wire));
  is_short[width] = WIRE_TRUE;
  for (size_t i = width; i--;) is_short[i] = circuit_and(circuit, is_short[i + 1], -divisor[i]);
  while (rest.count < width) PUSH(rest, dividend[rest.count]);
  for (size_t place = width; place-- && !is_over(blaster);) {
    Wires window = {rest.items + place, width - place, 0};
    difference.count = 0;
    APPEND(difference, window);
    Wire fits = add_to(circuit, difference.items, divisor, -1, WIRE_TRUE, window.count);
    result->items[place] = fits = circuit_and(circuit, fits, is_short[window.count]);
    EACH (wire, difference)
      window.items[wire_index] = circuit_choice(circuit, fits, wire, window.items[wire_index]);
  }
  if (!is_quotient) SWAP(rest, *result);
}

/* A barrel shifter. */
static void shift(Blaster *blaster, Operator kind, Wires *wires, const Wire *distance) {
  Circuit *circuit = &blaster->circuit;
  size_t width = wires->count;
  Wire filler = kind == OP_SHIFT_SIGNED ? LAST(*wires) : WIRE_FALSE, is_far = WIRE_FALSE;
  for (size_t stage = 0, step = 1; stage < width; stage++) {
    if (step >= width) {
      is_far = circuit_or(circuit, is_far, distance[stage]);
      continue;
    }
    for (size_t i = 0; i < width; i++) {
      Wire *wire = wires->items + (kind == OP_SHIFT_LEFT ? width - 1 - i : i);
      Wire moved = i + step >= width ? filler : kind == OP_SHIFT_LEFT ? *(wire - step) : wire[step];
      *wire = circuit_choice(circuit, distance[stage], moved, *wire);
    }
    step *= 2;
  }
  EACH_PLACE (wire, *wires) *wire = circuit_choice(circuit, is_far, filler, *wire);
}

static Wire blast_bit(Circuit *circuit, const TermInfo *info, const Wires *left, const Wires *right,
                      size_t place) {
  switch (info->kind) {
  case OP_BITS_NOT: return -left->items[place];
  case OP_BITS_AND: return circuit_and(circuit, left->items[place], right->items[place]);
  case OP_BITS_OR: return circuit_or(circuit, left->items[place], right->items[place]);
  case OP_BITS_XOR: return circuit_xor(circuit, left->items[place], right->items[place]);
  case OP_EXTRACT: return left->items[extract_low(info) + place];
  case OP_SIGN_EXTEND: return place < left->count ? left->items[place] : LAST(*left);
  case OP_CONCAT:
    return place < right->count ? right->items[place] : left->items[place - right->count];
  default:
    assert(info->kind == OP_ITE);
    return circuit_choice(circuit, circuit_formula(circuit, info->children.items[0]),
                          left->items[place], right->items[place]);
  }
}

/* `result` is empty. */
static void blast_operator(Blaster *blaster, Term term, Wires *result) {
  const TermInfo *info = term_info(blaster->context, term);
  Operator kind = (Operator)info->kind;
  SCOPED Wires left = {0};
  SCOPED Wires right = {0};
  while (result->count < term_width(blaster->context, term)) PUSH(*result, WIRE_FALSE);
  if (kind == OP_BITS_SUM) {
    blast_sum(blaster, info, result);
    return;
  }
  blast(blaster, info->children.items[kind == OP_ITE], &left);
  blast(blaster, LAST(info->children), &right);
  if (kind == OP_BITS_PRODUCT) {
    multiply(blaster, left.items, right.items, result);
  } else if (kind == OP_BITS_QUOTIENT || kind == OP_BITS_REMAINDER) {
    divide(blaster, left.items, right.items, kind == OP_BITS_QUOTIENT, result);
  } else if (kind == OP_SHIFT_LEFT || kind == OP_SHIFT_RIGHT || kind == OP_SHIFT_SIGNED) {
    SWAP(left, *result);
    shift(blaster, kind, result, right.items);
  } else {
    for (size_t i = 0; i < result->count; i++)
      result->items[i] = blast_bit(&blaster->circuit, info, &left, &right, i);
  }
}

/* `result` is empty, and gets a copy of the wires. */
static void blast(Blaster *blaster, Term term, Wires *result) {
  Context *context = blaster->context;
  size_t width = term_width(context, term), start = (size_t)map_get(&blaster->starts, term);
  if (start || is_over(blaster)) {
    for (size_t i = 0; i < width; i++)
      PUSH(*result, start ? blaster->wires.items[start - 1 + i] : WIRE_FALSE);
    return;
  }
  if (is_blasted_operator(context, term) && !is_abstract(context, term))
    blast_operator(blaster, term, result);
  while (result->count < width) PUSH(*result, circuit_input(&blaster->circuit));
  if (is_over(blaster)) return;
  map_set(&blaster->starts, term, (int32_t)blaster->wires.count + 1);
  APPEND(blaster->wires, *result);
}

Term blaster_value(Blaster *blaster, Term term) {
  if (bits_value(blaster->context, term)) return term;
  SCOPED Wires wires = {0};
  INTEGER(value);
  blast(blaster, term, &wires);
  EACH (wire, wires)
    if (circuit_value(&blaster->circuit, wire)) fmpz_setbit(value, wire_index);
  budget_charge(&blaster->context->budget, wires.count / 64);
  return bits_numeral(blaster->context, value, wires.count);
}

bool blaster_define(Blaster *blaster, Term atom) {
  Circuit *circuit = &blaster->circuit;
  const TermInfo *info = term_info(blaster->context, atom);
  SCOPED Wires left = {0};
  SCOPED Wires right = {0};
  Wire holds = WIRE_TRUE;
  blast(blaster, info->children.items[0], &left);
  blast(blaster, info->children.items[1], &right);
  assert(left.count && left.count == right.count);
  if (info->kind == OP_SIGNED_AT_MOST) SWAP(LAST(left), LAST(right));
  EACH (wire, left)
    holds = info->kind == OP_EQUAL
                ? circuit_and(circuit, holds, -circuit_xor(circuit, wire, right.items[wire_index]))
                : circuit_majority(circuit, holds, -wire, right.items[wire_index]);
  return !is_over(blaster) && circuit_connect(circuit, circuit_formula(circuit, atom), holds);
}

bool blaster_expand(Blaster *blaster, Term term) {
  SCOPED Wires abstract = {0};
  SCOPED Wires exact = {0};
  blast(blaster, term, &abstract);
  blast_operator(blaster, term, &exact);
  EACH (wire, abstract)
    if (is_over(blaster) || !circuit_connect(&blaster->circuit, wire, exact.items[wire_index]))
      return false;
  return true;
}
