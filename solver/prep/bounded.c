/* One variable is spelled out at a time, the one with the fewest values. Each value narrows the
 * ranges of the others, so `0 <= i < j < k < 20` gives the ascending triples and no others. */
#include "solver/prep/bounded.h"

#include "core/rewrite.h"

/* Sums of products of numbers below MAGNITUDE cannot overflow. */
enum { MAGNITUDE = 1 << 20, RANGE_LIMIT = 1000, CASE_LIMIT = 300000 };

typedef struct {
  Context *context;
  Map done;
  size_t cases;
} Grounder;

/* Maps x to an upper bound on x, and -x to one on -x; both are stored plus MAGNITUDE. */
typedef Map Bounds;

static bool is_modest(const fmpz *number) { return *number > -MAGNITUDE && *number < MAGNITUDE; }

static bool limits_variables(const Context *context, const Linear *row, const Terms *variables) {
  EACH (item, *row)
    if (!is_modest(&item.coefficient) || !integers_contain(variables, item.leaf)) return false;
  return is_modest(&row->constant) && linear_is_integral(context, row);
}

/* Bounds one variable of the row by the least that the others can add. True if that is news. */
static bool tighten(Bounds *bounds, const Linear *row, Monomial subject) {
  slong room = -row->constant, size = labs(subject.coefficient);
  EACH (item, *row) {
    if (item.leaf == subject.leaf) continue;
    int32_t stored = map_get(bounds, term_signed(item.leaf, item.coefficient < 0));
    if (!stored) return false;
    room += labs(item.coefficient) * (stored - MAGNITUDE);
  }
  Term side = term_signed(subject.leaf, subject.coefficient > 0);
  slong bound = room / size - (room % size < 0);
  if (!is_modest(&bound) || (map_get(bounds, side) && map_get(bounds, side) <= bound + MAGNITUDE))
    return false;
  map_set(bounds, side, (int32_t)bound + MAGNITUDE);
  return true;
}

static void find_bounds(Context *context, const Terms *variables, Term body, Bounds *bounds) {
  SCOPED Terms guards = {0};
  SCOPED VECTOR(Linear) rows = {0};
  term_conjuncts(context, body, &guards);
  EACH (guard, guards) {
    if (term_kind(context, guard) != OP_AT_MOST) continue;
    PUSH(rows, linear_of_literal(context, guard));
    if (!limits_variables(context, &LAST(rows), variables))
      linear_release(rows.items + --rows.count);
  }
  for (size_t pass = 0, changed = true; changed && pass < variables->count; pass++) {
    changed = false;
    EACH_PLACE (row, rows)
      EACH (item, *row) changed |= tighten(bounds, row, item);
  }
  EACH_PLACE (row, rows) linear_release(row);
  budget_charge(&context->budget, guards.count / 4);
}

typedef struct {
  Term variable; /* 0 if none has a range */
  slong least, count;
} Range;

static Range narrowest_range(Context *context, const Terms *variables, Term body) {
  SCOPED Bounds bounds = {0};
  Range best = {.count = RANGE_LIMIT + 1};
  find_bounds(context, variables, body, &bounds);
  EACH (variable, *variables) {
    if (!map_get(&bounds, variable) || !map_get(&bounds, -variable)) continue;
    slong least = MAGNITUDE - map_get(&bounds, -variable),
          count = map_get(&bounds, variable) - MAGNITUDE - least + 1;
    if (count < best.count) best = (Range){variable, least, count};
  }
  return best;
}

static bool has_given_up(Grounder *grounder) {
  return grounder->cases > CASE_LIMIT || out_of_budget(grounder->context);
}

static Term ground(void *state, Term term);

/* For `exists variables. body`; 0 if no variable has a range. */
static Term spell_out(Grounder *grounder, const Terms *variables, Term body) {
  Context *context = grounder->context;
  Range range = narrowest_range(context, variables, body);
  if (!range.variable) return 0;
  SCOPED Terms others = {0};
  SCOPED Terms cases = {0};
  EACH (variable, *variables)
    if (variable != range.variable) PUSH(others, variable);
  for (slong i = 0; i < range.count && !has_given_up(grounder); i++) {
    Term value = term_small_number(context, range.least + i, SORT_INT),
         rest = term_substitute_one(context, body, range.variable, value);
    grounder->cases++;
    budget_charge(&context->budget, term_info(context, body)->children.count);
    if (rest == TERM_FALSE) continue;
    Term spelled = others.count ? spell_out(grounder, &others, rest) : 0;
    PUSH(cases, spelled ? spelled : term_exists(context, &others, ground(grounder, rest)));
  }
  return term_or_all(context, &cases);
}

static Term ground(void *state, Term term) {
  Grounder *grounder = state;
  Context *context = grounder->context;
  if (term < 0) return -ground(state, -term);
  if (!term_has(context, term, HAS_QUANTIFIER) || !term_has(context, term, HAS_THEORY)) return term;
  if (map_get(&grounder->done, term)) return map_get(&grounder->done, term);
  SCOPED Terms variables = {0};
  Term body = term_open_run(context, term, &variables),
       spelled = variables.count ? spell_out(grounder, &variables, body) : 0;
  return map_set(&grounder->done, term,
                 spelled ? spelled : term_map_children(context, term, ground, state));
}

static bool has_unbounded_axiom(Context *context, Term formula) {
  SCOPED Terms conjuncts = {0};
  term_conjuncts(context, formula, &conjuncts);
  EACH (conjunct, conjuncts) {
    SCOPED Terms variables = {0};
    Term body = term_open_run(context, -conjunct, &variables);
    if (variables.count && term_has(context, body, HAS_THEORY) &&
        !narrowest_range(context, &variables, body).variable)
      return true;
  }
  return false;
}

Term ground_bounded(Context *context, Term formula) {
  if (has_unbounded_axiom(context, formula)) return formula;
  Grounder grounder = {.context = context};
  Term grounded = ground(&grounder, formula);
  free(grounder.done.entries);
  return has_given_up(&grounder) ? formula : grounded;
}

static Term apply_grounding(const Problem *problem, int variant, void **state) {
  Term result = ground_bounded(problem->context, problem->formula);
  (void)variant, (void)state;
  return result == problem->formula ? 0 : result;
}

const Transform grounding = {"grounding", ON_BOTH, ON_SAT, .apply = apply_grounding};
