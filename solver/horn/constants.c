#include "solver/horn/constants.h"

#include "core/operator.h"

enum { LARGE = 40, GREATEST_MULTIPLE = 10, SCALE_LIMIT = 3, LEAST_SCALE = 8 };

typedef struct {
  Context *context;
  Terms scales;   /* numerals, ascending */
  Terms unknowns; /* for them, in one clause */
  Map done;
} Scaler;

static const fmpz *constant_of(const Context *context, Term term) {
  const TermInfo *info = term_info(context, term);
  bool is_integral = (info->kind == OP_SUM && info->sort == SORT_INT) ||
                     (info->kind == OP_AT_MOST && (info->flags & IS_INTEGRAL));
  if (!is_integral || fmpz_cmpabs(info->numbers + info->children.count, SMALL(LARGE)) < 0)
    return NULL;
  return info->numbers + info->children.count;
}

/* The multiple of the scale that the constant is near to, or 0. Normal forms shift a bound by 1. */
static slong multiple_of(const Context *context, const fmpz *constant, Term scale) {
  INTEGER(gap);
  for (slong multiple = -GREATEST_MULTIPLE; multiple <= GREATEST_MULTIPLE; multiple++) {
    fmpz_mul_si(gap, term_info(context, scale)->numbers, multiple);
    fmpz_sub(gap, gap, constant);
    if (fmpz_cmpabs(gap, SMALL(labs(multiple) + 1)) <= 0) return multiple;
  }
  return 0;
}

static bool is_scaled(const Scaler *scaler, const fmpz *constant) {
  EACH (scale, scaler->scales)
    if (multiple_of(scaler->context, constant, scale)) return true;
  return false;
}

/* Each is the least constant that the others do not account for. False if they are too many. */
static bool choose_scales(Scaler *scaler, const HornSystem *system) {
  Context *context = scaler->context;
  SCOPED Map seen = {0};
  SCOPED Terms subterms = {0};
  RATIONAL(scale);
  EACH (clause, system->clauses)
    if (clause.constraint != TERM_FALSE)
      term_subterms(context, clause_pack(context, &clause), false, &seen, &subterms);
  while (scaler->scales.count <= SCALE_LIMIT) {
    const fmpz *least = NULL;
    EACH (term, subterms) {
      const fmpz *constant = constant_of(context, term);
      if (constant && (!least || fmpz_cmpabs(constant, least) < 0) && !is_scaled(scaler, constant))
        least = constant;
    }
    if (!least) return scaler->scales.count;
    fmpz_abs(&scale->num, least);
    fmpz_add_ui(&scale->num, &scale->num, fmpz_is_odd(least));
    PUSH(scaler->scales, term_number(context, scale, SORT_INT));
  }
  return false;
}

static Term rescale(void *state, Term term) {
  Scaler *scaler = state;
  Context *context = scaler->context;
  if (term < 0) return -rescale(state, -term);
  if (map_get(&scaler->done, term)) return map_get(&scaler->done, term);
  const fmpz *constant = constant_of(context, term);
  slong multiple = 0;
  size_t place = 0;
  while (constant && place < scaler->scales.count &&
         !(multiple = multiple_of(context, constant, scaler->scales.items[place])))
    place++;
  if (!multiple)
    return map_set(&scaler->done, term, term_map_children(context, term, rescale, state));
  LINEAR(form);
  const TermInfo *info = term_info(context, term);
  EACH (leaf, info->children)
    linear_append_term(context, &form, rescale(state, leaf), info->numbers + leaf_index, SMALL(1));
  fmpz_add(&form.constant, &form.constant, constant);
  linear_append_term(context, &form, scaler->unknowns.items[place], SMALL(multiple), SMALL(1));
  linear_append_term(context, &form, scaler->scales.items[place], SMALL(-multiple), SMALL(1));
  linear_sort(&form);
  return map_set(&scaler->done, term,
                 info->kind == OP_SUM ? term_sum(context, &form, SORT_INT)
                                      : term_constraint(context, &form));
}

static Term extend_call(Context *context, Term call, const Terms *more) {
  SCOPED Terms arguments = {0};
  APPEND(arguments, term_info(context, call)->children);
  if (call_number(context, call) != GOAL) APPEND(arguments, *more);
  return call_create(context, call_number(context, call), &arguments);
}

/* Of the unknowns it keeps that they are not tiny, and their order. */
static Clause abstract_clause(Scaler *scaler, const Clause *clause) {
  Context *context = scaler->context;
  SCOPED Terms parts = {0};
  Term below = term_small_number(context, LEAST_SCALE, SORT_INT);
  Clause result = {0};
  map_clear(&scaler->done);
  scaler->unknowns.count = 0;
  while (scaler->unknowns.count < scaler->scales.count) {
    PUSH(scaler->unknowns, term_variable(context, NULL, SORT_INT, HAS_BOUND));
    PUSH(parts, term_less(context, below, LAST(scaler->unknowns)));
    below = LAST(scaler->unknowns);
  }
  clause_unpack(context, rescale(scaler, clause_pack(context, clause)), &result);
  PUSH(parts, result.constraint);
  result.constraint = term_and_all(context, &parts);
  result.head = extend_call(context, result.head, &scaler->unknowns);
  EACH_PLACE (call, result.body) *call = extend_call(context, *call, &scaler->unknowns);
  return result;
}

bool abstract_constants(Abstraction *abstraction, HornSystem *system, int variant) {
  Context *context = system->context;
  Scaler scaler = {.context = context};
  bool applies = !variant && choose_scales(&scaler, system);
  for (size_t number = GOAL + 1; applies && number < system->predicates.count; number++) {
    Terms view = call_arguments(
        context, extend_call(context, system->predicates.items[number].parameters, &scaler.scales));
    abstraction_add_view(abstraction, &view, &(Terms){0});
  }
  EACH (clause, system->clauses)
    if (applies && clause.constraint != TERM_FALSE)
      PUSH(abstraction->system.clauses, abstract_clause(&scaler, &clause));
  RELEASE(&scaler.scales, &scaler.unknowns, &scaler.done);
  return applies;
}
