#include "solver/prep/quotients.h"

#include "core/nonlinear.h"

typedef struct {
  Context *context;
  Term undefined; /* what division by zero gives: 0, or a marker. If unset, see `results`. */
  Terms results;  /* pairs of a dividend and a constant */
  Map guarded, cleared;
} Clearing;

static bool is_division(const TermInfo *info) {
  return info->kind == OP_NONLINEAR && info->symbol == SYMBOL_DIVIDE;
}

static bool is_foreign_to_algebra(const TermInfo *info) {
  return (info->kind == OP_VARIABLE && info->sort == SORT_INT) || info->kind == OP_FLOOR ||
         info->kind == OP_DISTINCT ||
         (info->kind == OP_NONLINEAR && info->symbol != SYMBOL_PRODUCT && !is_division(info));
}

static bool has_part(const Context *context, Term term, bool (*test)(const TermInfo *)) {
  SCOPED Map seen = {0};
  SCOPED Terms subterms = {0};
  term_subterms(context, term, true, &seen, &subterms);
  EACH (part, subterms)
    if (test(term_info(context, part))) return true;
  return false;
}

bool is_real_algebra(const Context *context, Term term) {
  return !term_has(context, term, HAS_STRUCTURE | HAS_BITS) &&
         !has_part(context, term, is_foreign_to_algebra);
}

bool has_division(const Context *context, Term term) {
  return term_has(context, term, HAS_NONLINEAR) && has_part(context, term, is_division);
}

static Term result_for(Clearing *clearing, Term dividend) {
  for (size_t i = 0; i < clearing->results.count; i += 2)
    if (clearing->results.items[i] == dividend) return clearing->results.items[i + 1];
  PUSH(clearing->results, dividend);
  PUSH(clearing->results, term_variable(clearing->context, NULL, SORT_REAL, 0));
  return LAST(clearing->results);
}

/* Puts each quotient under the condition that its divisor is not 0. */
static Term guard(void *state, Term term) {
  Clearing *clearing = state;
  Context *context = clearing->context;
  if (term < 0) return -guard(state, -term);
  if (!term_has(context, term, HAS_NONLINEAR)) return term;
  if (map_get(&clearing->guarded, term)) return map_get(&clearing->guarded, term);
  const TermInfo *info = term_info(context, term);
  if (!is_division(info))
    return map_set(&clearing->guarded, term, term_map_children(context, term, guard, state));
  Term dividend = guard(state, info->children.items[0]),
       divisor = guard(state, info->children.items[1]);
  Term is_zero =
      term_equal(context, divisor, term_small_number(context, 0, term_sort(context, divisor)));
  Term undefined =
      clearing->undefined ? clearing->undefined : result_for(clearing, info->children.items[0]);
  Term quotient = term_intern(context, OP_NONLINEAR, SORT_REAL, SYMBOL_DIVIDE,
                              (Term[]){dividend, divisor}, 2, NULL);
  return map_set(&clearing->guarded, term, term_ite(context, is_zero, undefined, quotient));
}

typedef struct {
  Term above, below;
} Fraction;

static Fraction fraction_of(Context *context, Term term) {
  const TermInfo *info = term_info(context, term);
  Term one = term_small_number(context, 1, SORT_REAL);
  if (!has_division(context, term)) return (Fraction){term, one};
  Fraction result = {one, one};
  if (info->numbers)
    result.above = term_number(context, &(fmpq){info->numbers[info->children.count], 1}, SORT_REAL);
  EACH (child, info->children) {
    Fraction part = fraction_of(context, child);
    if (is_division(info) && child_index) SWAP(part.above, part.below);
    if (info->numbers && part.below == result.below) {
      result.above = term_add(context, result.above, info->numbers + child_index, part.above);
      continue;
    }
    Term product = term_multiply(context, result.above, info->numbers ? part.below : part.above);
    result.above = info->numbers ? term_add(context, product, info->numbers + child_index,
                                            term_multiply(context, part.above, result.below))
                                 : product;
    result.below = term_multiply(context, result.below, part.below);
  }
  if (info->numbers)
    result.below = term_scale(context, result.below,
                              &(fmpq){info->numbers[info->children.count + 1], 1}, SORT_REAL);
  return result;
}

static Term clear_atom(Context *context, Term atom) {
  Term zero = term_small_number(context, 0, SORT_REAL);
  if (term_kind(context, atom) == OP_EQUAL) {
    Term difference =
        term_add(context, term_child(context, atom, 0), SMALL(-1), term_child(context, atom, 1));
    return term_equal(
        context, term_add(context, zero, SMALL(1), fraction_of(context, difference).above), zero);
  }
  Fraction fraction = fraction_of(context, atom);
  return term_at_most(context, term_multiply(context, fraction.above, fraction.below), zero);
}

/* The atom in one case of a condition. A quotient by a numeral 0 is left for its guard to drop. */
static Term assume(Context *context, Term atom, Term condition, bool truth) {
  SCOPED Map replacements = {0};
  map_set(&replacements, condition, term_signed(TERM_TRUE, truth));
  return term_replace(context, atom, &replacements);
}

static Term outermost_condition(const Context *context, Term term) {
  const TermInfo *info = term_info(context, term);
  if (info->kind == OP_ITE) return info->children.items[0];
  EACH (child, info->children)
    if (term_has(context, child, HAS_ITE)) return outermost_condition(context, child);
  return 0;
}

static Term clear(Clearing *clearing, Term formula);

static Term clear_literal(Clearing *clearing, Term literal) {
  Context *context = clearing->context;
  SCOPED Terms constants = {0};
  if (clearing->undefined && !term_is_numeral(context, clearing->undefined))
    term_constants(context, TERMS(literal), &constants);
  bool is_undefined = integers_contain(&constants, clearing->undefined);
  if (!is_undefined && !has_division(context, literal)) return literal;
  if (term_is_equivalence(context, literal))
    return clear(clearing, term_expand_equation(context, literal));
  Term condition = outermost_condition(context, literal);
  if (!condition)
    return is_undefined ? TERM_TRUE : term_signed(clear_atom(context, abs(literal)), literal > 0);
  Term then = assume(context, literal, condition, true);
  return clear(clearing,
               term_ite(context, condition, then, assume(context, literal, condition, false)));
}

/* The result is never stronger than the formula, in whichever sign that is given. */
static Term clear(Clearing *clearing, Term formula) {
  Context *context = clearing->context;
  const TermInfo *info = term_info(context, formula);
  if (map_get(&clearing->cleared, formula)) return map_get(&clearing->cleared, formula);
  if (out_of_budget(context)) return formula;
  if (info->kind != OP_AND && info->kind != OP_EXISTS)
    return map_set(&clearing->cleared, formula, clear_literal(clearing, formula));
  SCOPED Terms parts = {0};
  EACH (child, info->children)
    PUSH(parts, info->kind == OP_EXISTS && child_index + 1 < info->children.count
                    ? child
                    : term_signed(clear(clearing, term_signed(child, formula > 0)), formula > 0));
  return map_set(&clearing->cleared, formula, term_rebuild(context, formula, parts.items));
}

/* Equal dividends give equal results. */
static Term congruences(Clearing *clearing) {
  Context *context = clearing->context;
  SCOPED Terms parts = {0};
  for (size_t i = 0; i < clearing->results.count; i += 2)
    for (size_t k = 0; k < i; k += 2) {
      const Term *first = clearing->results.items + i, *second = clearing->results.items + k;
      Term alike = term_equal(context, first[1], second[1]);
      PUSH(parts, term_or(context, alike, -term_equal(context, first[0], second[0])));
    }
  return guard(clearing, term_and_all(context, &parts));
}

static Term clear_with(Context *context, Term formula, Term undefined, Terms *results) {
  Clearing clearing = {context, .undefined = undefined};
  formula = guard(&clearing, formula);
  formula = clear(&clearing, term_and(context, formula, congruences(&clearing)));
  APPEND(*results, clearing.results);
  RELEASE(&clearing.results, &clearing.guarded, &clearing.cleared);
  return formula;
}

Term clear_denominators(Context *context, Term formula) {
  return has_division(context, formula)
             ? clear_with(context, formula, term_small_number(context, 0, SORT_REAL), &(Terms){0})
             : formula;
}

static bool divides_bound_variable(const TermInfo *info) {
  return is_division(info) && (info->flags & HAS_BOUND);
}

static Term apply_exact(const Problem *problem, int variant, void **state) {
  (void)variant;
  if (has_part(problem->context, problem->formula, divides_bound_variable)) return 0;
  return has_division(problem->context, problem->formula)
             ? clear_with(problem->context, problem->formula, 0, transform_terms(state))
             : problem->formula;
}

/* Inner quotients come first, so each dividend has its value by then. */
static void restore_results(void *state, Model *model) {
  const Terms *results = state;
  for (size_t i = 0; i < results->count; i += 2) {
    Term dividend = model_value(model, results->items[i]),
         result = model_value(model, results->items[i + 1]);
    if (result != term_small_number(model->context, 0, SORT_REAL))
      model_set_entry(model, term_apply(model->context, SYMBOL_DIVIDE_ZERO, &dividend), result);
  }
}

static Term apply_total(const Problem *problem, int variant, void **state) {
  (void)variant, (void)state;
  return has_part(problem->context, problem->formula, divides_bound_variable)
             ? clear_denominators(problem->context, problem->formula)
             : 0;
}

static Term apply_lenient(const Problem *problem, int variant, void **state) {
  Context *context = problem->context;
  (void)variant, (void)state;
  return has_part(context, problem->formula, divides_bound_variable)
             ? clear_with(context, problem->formula, term_variable(context, NULL, SORT_REAL, 0),
                          &(Terms){0})
             : 0;
}

static const char NAME[] = "cylindrical decomposition";
const Transform exact_division = {NAME,        ON_BOTH,         0,
                                  apply_exact, restore_results, transform_release_terms};
const Transform total_division = {NAME, ON_SAT, 0, .apply = apply_total};
const Transform lenient_division = {NAME, ON_UNSAT, 0, .apply = apply_lenient};
