#include "solver/prep/integers.h"

#include "core/modular.h"
#include "core/nonlinear.h"
#include "core/operator.h"
#include "solver/prep/locals.h"

/* A value that can wrap around in more ways than this gets a floor. */
enum { WRAP_CASE_LIMIT = 3, WIDEST_SPELLED_OUT = 1024, WIDEST_QUANTIFIED = 4 };

void translator_release(Translator *translator) {
  RELEASE(&translator->done, &translator->residues);
}

static Term number(Context *context, slong value) {
  return term_small_number(context, value, SORT_INT);
}

static Term plus(Context *context, Term left, slong sign, Term right) {
  return term_add(context, left, SMALL(sign), right);
}

static const fmpz *value_of(const Context *context, Term numeral) {
  return term_info(context, numeral)->numbers;
}

static Residue in_range(Context *context, Term value, size_t width, bool is_signed) {
  Term least = plus(context, number(context, 0), -is_signed, power_of_two(context, width - 1, 0));
  return (Residue){value, least, plus(context, least, 1, power_of_two(context, width, -1))};
}

/* left + factor * right */
static Residue add_multiple(Context *context, Residue left, const fmpz *factor, Residue right) {
  Residue sum = {term_add(context, left.value, factor, right.value), 0, 0};
  if (!left.least || !right.least) return sum;
  if (integer_sign(factor) < 0) SWAP(right.least, right.greatest);
  sum.least = term_add(context, left.least, factor, right.least);
  sum.greatest = term_add(context, left.greatest, factor, right.greatest);
  return sum;
}

static Residue constant(Term numeral) { return (Residue){numeral, numeral, numeral}; }

static Residue scale_up(Context *context, Residue residue, size_t exponent) {
  return add_multiple(context, constant(number(context, 0)),
                      value_of(context, power_of_two(context, exponent, 0)), residue);
}

static Residue scale_down(Context *context, Residue residue, size_t exponent) {
  const fmpz *power = value_of(context, power_of_two(context, exponent, 0));
  Term *parts[] = {&residue.value, &residue.least, &residue.greatest};
  for (size_t i = 0; i < LENGTH(parts); i++)
    if (*parts[i]) *parts[i] = term_divide(context, *parts[i], power);
  return residue;
}

static Residue wrap(Context *context, Residue residue, size_t width, bool is_signed) {
  Residue result = in_range(context, 0, width, is_signed);
  Residue turns =
      scale_down(context, add_multiple(context, residue, SMALL(-1), constant(result.least)), width);
  const fmpz *modulus = value_of(context, power_of_two(context, width, 0));
  const fmpz *spread =
      turns.least ? value_of(context, plus(context, turns.greatest, -1, turns.least)) : NULL;
  INTEGER(back);
  fmpz_neg(back, modulus);
  if (!spread || fmpz_cmp_ui(spread, WRAP_CASE_LIMIT) >= 0) {
    result.value = term_add(context, residue.value, back, turns.value);
    return result;
  }
  residue = add_multiple(context, residue, back, constant(turns.least));
  if (!*spread) return residue;
  result.value = residue.value;
  for (slong turn = 1; turn <= *spread; turn++) {
    Term lower = term_add(context, residue.value, back, number(context, turn));
    result.value =
        term_ite(context, term_at_most(context, result.least, lower), lower, result.value);
  }
  return result;
}

static Residue residue_of(Translator *translator, Term term);

static Residue read_as(Translator *translator, Term term, bool is_signed) {
  return wrap(translator->context, residue_of(translator, term),
              term_width(translator->context, term), is_signed);
}

static Residue translate_sum(Translator *translator, const TermInfo *info, size_t width) {
  Context *context = translator->context;
  RATIONAL(factor);
  modular_signed(&factor->num, info->numbers + info->children.count, width);
  Residue sum = constant(term_number(context, factor, SORT_INT));
  EACH (leaf, info->children) {
    modular_signed(&factor->num, info->numbers + leaf_index, width);
    sum = add_multiple(context, sum, &factor->num, residue_of(translator, leaf));
  }
  return sum;
}

static Term is_odd(Context *context, Term value) {
  return term_equal(context, term_remainder(context, value, SMALL(2)), number(context, 1));
}

static Residue translate_bitwise(Translator *translator, const TermInfo *info, size_t width) {
  Context *context = translator->context;
  Residue left = residue_of(translator, info->children.items[0]),
          right = residue_of(translator, info->children.items[1]);
  LINEAR(sum);
  for (size_t place = 0; place < width && !budget_is_over(&context->budget); place++) {
    Term first = is_odd(context, scale_down(context, left, place).value),
         second = is_odd(context, scale_down(context, right, place).value);
    Term is_set = info->kind == OP_BITS_AND  ? term_and(context, first, second)
                  : info->kind == OP_BITS_OR ? term_or(context, first, second)
                                             : -term_equal(context, first, second);
    Term one = number(context, 1);
    Term digit = term_ite(context, is_set, one, number(context, 0));
    linear_append_term(context, &sum, digit, value_of(context, power_of_two(context, place, 0)),
                       SMALL(1));
  }
  linear_sort(&sum);
  return in_range(context, term_sum(context, &sum, SORT_INT), width, false);
}

static Residue translate_shift(Translator *translator, const TermInfo *info, size_t width) {
  Context *context = translator->context;
  bool is_left = info->kind == OP_SHIFT_LEFT, is_signed = info->kind == OP_SHIFT_SIGNED;
  Residue (*move)(Context *, Residue, size_t) = is_left ? scale_up : scale_down;
  Residue shifted = read_as(translator, info->children.items[0], is_signed);
  Term distance = read_as(translator, info->children.items[1], false).value,
       result = move(context, shifted, width).value;
  for (size_t places = width; places--;) {
    Term is_here = term_equal(context, distance, number(context, (slong)places));
    result = term_ite(context, is_here, move(context, shifted, places).value, result);
  }
  return is_left ? (Residue){result, 0, 0} : in_range(context, result, width, is_signed);
}

static Residue translate_division(Translator *translator, const TermInfo *info, size_t width) {
  Context *context = translator->context;
  bool is_quotient = info->kind == OP_BITS_QUOTIENT;
  Term dividend = read_as(translator, info->children.items[0], false).value,
       divisor = read_as(translator, info->children.items[1], false).value;
  Term is_zero = term_equal(context, divisor, number(context, 0)),
       by_zero = is_quotient ? power_of_two(context, width, -1) : dividend;
  Term otherwise = term_quotient(context, is_quotient ? SYMBOL_DIV : SYMBOL_MOD, dividend, divisor);
  return in_range(context, term_ite(context, is_zero, by_zero, otherwise), width, false);
}

static Residue translate_choice(Translator *translator, const Term *parts, size_t width) {
  Term condition = translate(translator, parts[0]), then = translate(translator, parts[1]);
  return in_range(translator->context,
                  term_ite(translator->context, condition, then, translate(translator, parts[2])),
                  width, translator->is_signed);
}

static Residue translate_operator(Translator *translator, Term term) {
  Context *context = translator->context;
  const TermInfo *info = term_info(context, term);
  const Term *parts = info->children.items;
  size_t width = term_width(context, term);
  switch (info->kind) {
  case OP_VARIABLE:
    return in_range(context, term_variable(context, NULL, SORT_INT, info->flags & HAS_BOUND), width,
                    translator->is_signed);
  case OP_FROM_INTEGER: return (Residue){translate(translator, parts[0]), 0, 0};
  case OP_ITE: return translate_choice(translator, parts, width);
  case OP_BITS_SUM: return translate_sum(translator, info, width);
  case OP_BITS_NOT:
    return add_multiple(context, constant(number(context, -1)), SMALL(-1),
                        residue_of(translator, parts[0]));
  case OP_EXTRACT: return scale_down(context, residue_of(translator, parts[0]), extract_low(info));
  case OP_SIGN_EXTEND: return read_as(translator, parts[0], true);
  case OP_CONCAT: {
    Residue high =
        scale_up(context, residue_of(translator, parts[0]), term_width(context, parts[1]));
    return add_multiple(context, high, SMALL(1), read_as(translator, parts[1], false));
  }
  case OP_BITS_PRODUCT: {
    Term left = translate(translator, parts[0]);
    return (Residue){term_multiply(context, left, translate(translator, parts[1])), 0, 0};
  }
  case OP_BITS_QUOTIENT:
  case OP_BITS_REMAINDER: return translate_division(translator, info, width);
  case OP_BITS_AND:
  case OP_BITS_OR:
  case OP_BITS_XOR: return translate_bitwise(translator, info, width);
  default: assert(info->kind >= OP_SHIFT_LEFT); return translate_shift(translator, info, width);
  }
}

static Residue residue_of(Translator *translator, Term term) {
  if (!map_get(&translator->done, term)) {
    PUSH(translator->residues, translate_operator(translator, term));
    map_set(&translator->done, term, (int32_t)translator->residues.count);
    budget_charge(&translator->context->budget, 2);
  }
  assert(translator->residues.items);
  return translator->residues.items[map_get(&translator->done, term) - 1];
}

static Term ranges_of(Translator *translator, const Terms *variables) {
  Context *context = translator->context;
  SCOPED Terms bounds = {0};
  EACH (variable, *variables) {
    if (!term_width(context, variable)) continue;
    Residue residue = residue_of(translator, variable);
    PUSH(bounds, term_at_most(context, residue.least, residue.value));
    PUSH(bounds, term_at_most(context, residue.value, residue.greatest));
  }
  return term_and_all(context, &bounds);
}

static Term translate_quantifier(Translator *translator, Term quantifier) {
  Context *context = translator->context;
  SCOPED Terms variables = {0};
  term_bound_variables(context, quantifier, &variables);
  Term ranges = ranges_of(translator, &variables);
  EACH_PLACE (variable, variables) *variable = translate(translator, *variable);
  return term_exists(
      context, &variables,
      term_and(context, ranges, translate(translator, term_body(context, quantifier))));
}

static Term visit(void *state, Term term) { return translate(state, term); }

static Term translate_other(Translator *translator, Term term) {
  Context *context = translator->context;
  const TermInfo *info = term_info(context, term);
  const Term *parts = info->children.items;
  if (info->kind == OP_EXISTS) return translate_quantifier(translator, term);
  if (info->kind == OP_TO_INTEGER) return read_as(translator, parts[0], false).value;
  if (operator_of(info)->owner != OWNER_BITS)
    return term_map_children(context, term, visit, translator);
  Term left = read_as(translator, parts[0], info->kind == OP_SIGNED_AT_MOST).value;
  return term_at_most(context, left,
                      read_as(translator, parts[1], info->kind == OP_SIGNED_AT_MOST).value);
}

Term translate(Translator *translator, Term term) {
  if (term < 0) return -translate(translator, -term);
  if (!term_has(translator->context, term, HAS_BITS)) return term;
  if (term_width(translator->context, term))
    return read_as(translator, term, translator->is_signed).value;
  Term known = map_get(&translator->done, term);
  return known ? known : map_set(&translator->done, term, translate_other(translator, term));
}

static void list_free(Context *context, Term term, Terms *variables) {
  Terms bound = term_free_variables(context, term);
  APPEND(*variables, bound);
  term_constants(context, TERMS(term), variables);
}

Term translated_ranges(Translator *translator, Term term) {
  SCOPED Terms variables = {0};
  list_free(translator->context, term, &variables);
  return ranges_of(translator, &variables);
}

static bool works_bit_by_bit(const Context *context, Term term, size_t widest) {
  Operator kind = term_kind(context, term);
  return kind >= OP_BITS_AND && kind <= OP_SHIFT_SIGNED && term_width(context, term) > widest;
}

/* Under a quantifier, each bit that is spelled out is a floor to project, and a product an end. */
bool suits_integers(const Context *context, Term term) {
  SCOPED Map seen = {0};
  SCOPED Terms subterms = {0};
  if (!term_has(context, term, HAS_BITS) || term_has(context, term, HAS_STRUCTURE)) return false;
  bool is_quantified = term_has(context, term, HAS_QUANTIFIER);
  term_subterms(context, term, true, &seen, &subterms);
  EACH (part, subterms) {
    Operator kind = term_kind(context, part);
    bool multiplies = kind >= OP_BITS_PRODUCT && kind <= OP_BITS_REMAINDER &&
                      !bits_value(context, term_child(context, part, 1));
    if (works_bit_by_bit(context, part, is_quantified ? WIDEST_QUANTIFIED : WIDEST_SPELLED_OUT) ||
        (is_quantified && multiplies))
      return false;
  }
  return true;
}

/* A conversion counts for more than any number of comparisons. */
bool prefers_signed(const Context *context, Term term) {
  SCOPED Map seen = {0};
  SCOPED Terms subterms = {0};
  slong votes = 0;
  term_subterms(context, term, true, &seen, &subterms);
  EACH (part, subterms) {
    Operator kind = term_kind(context, part);
    votes += (kind == OP_SIGNED_AT_MOST || kind == OP_SIGN_EXTEND) - (kind == OP_BITS_AT_MOST);
    if (kind == OP_TO_INTEGER)
      votes += (term_kind(context, term_child(context, part, 0)) == OP_BITS_SUM ? 1 : -1) *
               (slong)subterms.count;
  }
  return votes > 0;
}

Term translate_formula(Context *context, Term formula, Terms *definitions) {
  Translator translator = {context, .is_signed = prefers_signed(context, formula)};
  SCOPED Terms variables = {0};
  list_free(context, formula, &variables);
  EACH (variable, variables) {
    if (!term_width(context, variable)) continue;
    PUSH(*definitions, variable);
    PUSH(*definitions, bits_from_integer(context, translate(&translator, variable),
                                         term_width(context, variable)));
  }
  Term ranges = ranges_of(&translator, &variables);
  formula = term_and(context, ranges, translate(&translator, formula));
  translator_release(&translator);
  return formula;
}

static bool is_made_of_integers(const Context *context, Term term, Map *seen) {
  const TermInfo *info = term_info(context, term);
  if (!(info->flags & HAS_BITS) || !map_insert(seen, abs(term))) return true;
  bool is_foreign =
      term_width(context, term) && operator_of(info)->owner != OWNER_BITS && info->kind != OP_ITE;
  if (is_foreign || info->kind == OP_BITS_PRODUCT || info->kind == OP_EXISTS ||
      operator_of(info)->owner > OWNER_BITS + (info->kind == OP_NONLINEAR) ||
      works_bit_by_bit(context, term, WIDEST_SPELLED_OUT))
    return false;
  EACH (child, info->children)
    if (!is_made_of_integers(context, child, seen)) return false;
  return true;
}

Term keep_to_integers(Context *context, Term term) {
  SCOPED Map seen = {0};
  if (!term_has(context, term, HAS_CONVERSION) || term_width(context, term) ||
      !is_made_of_integers(context, term, &seen))
    return term;
  Translator translator = {.context = context};
  term = translate(&translator, term);
  translator_release(&translator);
  return term;
}

static Term apply_translation(const Problem *problem, int variant, void **state) {
  return !variant && suits_integers(problem->context, problem->formula)
             ? translate_formula(problem->context, problem->formula, transform_terms(state))
             : 0;
}

const Transform integer_translation = {
    "the translation to integers", ON_BOTH, ON_SAT, apply_translation, locals_restore_model,
    transform_release_terms};
