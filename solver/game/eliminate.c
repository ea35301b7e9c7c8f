#include "solver/game/eliminate.h"

#include "solver/game/prune.h"

/* With few literals both descriptions are worked out, and the shorter wins. Shortening one is
 * optional, so it ends after a number of pivots: an allowance, and a multiple of what finding the
 * cubes took. */
enum { FEW_LITERALS = 40, PIVOT_ALLOWANCE = 4000, PIVOT_FACTOR = 2 };
enum { PRUNING_STEPS = 10000 };

typedef struct {
  Game *game;
  Context *context;
  Model *model;
  Text *error;
  Map done;
  uint64_t pivot_limit;
} Eliminator;

/* row <= 0 and row >= 0 as one equation; 0 if `literals` lack the second. */
static Term join_bounds(Context *context, Term literal, Map *literals) {
  LINEAR(row);
  LINEAR(left);
  LINEAR(right);
  row = linear_of_literal(context, literal);
  if (row.strict) return 0;
  linear_sides(&row, &left, &right);
  linear_scale(&row, SMALL(-1));
  Term opposite = term_constraint(context, &row);
  if (!map_get(literals, opposite)) return 0;
  map_set(literals, opposite, 0);
  Sort sort = term_has(context, literal, IS_INTEGRAL) ? SORT_INT : SORT_REAL;
  Term first = term_sum(context, &left, sort);
  return term_equal(context, first, term_sum(context, &right, sort));
}

Term readable_cube(Context *context, const Terms *literals) {
  SCOPED Map present = {0};
  SCOPED Terms parts = {0};
  map_insert_all(&present, literals);
  EACH (literal, *literals) {
    if (!map_get(&present, literal)) continue;
    Term equation =
        term_kind(context, literal) == OP_AT_MOST ? join_bounds(context, literal, &present) : 0;
    PUSH(parts, equation ? equation : literal);
  }
  return term_and_all(context, &parts);
}

/* Adds the cubes of the points of `region`, where the quantifier has one truth, until they cover
 * it. False if a point has no general cube, or the cubes get more than `literal_limit` literals. */
static bool cover(Eliminator *eliminator, Term quantifier, Term region, size_t literal_limit,
                  Terms *cubes) {
  Context *context = eliminator->context;
  Player *explorer = root_create(eliminator->game, region, quantifier);
  Verdict verdict;
  while ((verdict = root_solve(explorer, eliminator->model, &(Terms){0}, &(Terms){0})) ==
         VERDICT_SAT) {
    const Step *step = game_decide(eliminator->game, quantifier, eliminator->model, true);
    if (!step || !step->general || step->cube.count > literal_limit) break;
    literal_limit -= step->cube.count;
    PUSH(*cubes, term_and_all(context, &step->cube));
    root_assert(explorer, -LAST(*cubes));
  }
  root_destroy(explorer);
  return verdict == VERDICT_UNSAT;
}

static bool excludes(Eliminator *eliminator, Player *solver, Terms *literals) {
  SCOPED Terms core = {0};
  if (eliminator->context->statistics.pivots > eliminator->pivot_limit ||
      root_solve(solver, eliminator->model, literals, &core) != VERDICT_UNSAT)
    return false;
  SWAP(core, *literals);
  return true;
}

/* Drops literals while the cube stays clear of what `opposite` holds. The youngest go first, since
 * those are the ones that projection made up. */
static void widen(Eliminator *eliminator, Player *opposite, Terms *cube) {
  SCOPED Map needed = {0};
  excludes(eliminator, opposite, cube);
  for (size_t i = cube->count; i--;) {
    if (!map_insert(&needed, cube->items[i])) continue;
    SCOPED Terms rest = {0};
    EACH (literal, *cube)
      if (literal_index != i) PUSH(rest, literal);
    if (!excludes(eliminator, opposite, &rest)) continue;
    SWAP(rest, *cube);
    i = cube->count;
  }
}

/* Whether the cube lies within the wide cubes whose switches are on, but for `except`. */
static bool is_covered(Eliminator *eliminator, Player *outside, Term cube, const Terms *switches,
                       Term except) {
  SCOPED Terms assumptions = {0};
  term_conjuncts(eliminator->context, cube, &assumptions);
  EACH (other, *switches)
    if (other != except && other != TERM_TRUE) PUSH(assumptions, other);
  return excludes(eliminator, outside, &assumptions);
}

static Term factor_disjunction(Context *context, const Terms *cubes);

/* The cubes with `literal`, less that literal, go to `with`; the others to `without`. */
static void divide_cubes(Context *context, const Terms *cubes, Term literal, Terms *with,
                         Terms *without) {
  EACH (cube, *cubes) {
    SCOPED Terms literals = {0};
    term_conjuncts(context, cube, &literals);
    size_t before = literals.count;
    EACH (other, literals)
      if (other == literal) literals.items[other_index] = POP(literals);
    if (literals.count < before) PUSH(*with, term_and_all(context, &literals));
    else PUSH(*without, cube);
  }
}

/* Takes the most common literal out of the cubes that have it, again and again. */
static Term factor_disjunction(Context *context, const Terms *cubes) {
  SCOPED Terms literals = {0};
  SCOPED Terms with = {0};
  SCOPED Terms without = {0};
  EACH (cube, *cubes) term_conjuncts(context, cube, &literals);
  Term common = most_common(&literals);
  divide_cubes(context, cubes, common, &with, &without);
  if (with.count < 2) return term_or_all(context, cubes);
  Term factored = term_and(context, common, factor_disjunction(context, &with));
  return term_or(context, factored, factor_disjunction(context, &without));
}

static Term describe(Eliminator *eliminator, Term quantifier, const Terms *cubes, Term complement) {
  Context *context = eliminator->context;
  Player *opposite = root_create(eliminator->game, complement, quantifier);
  Player *outside = root_create(eliminator->game, TERM_TRUE, quantifier);
  SCOPED Terms wide = {0};
  SCOPED Terms switches = {0};
  SCOPED Terms kept = {0};
  EACH (cube, *cubes) {
    SCOPED Terms literals = {0};
    if (cube_index && is_covered(eliminator, outside, cube, &switches, 0)) continue;
    term_conjuncts(context, cube, &literals);
    widen(eliminator, opposite, &literals);
    PUSH(wide, term_and_all(context, &literals));
    PUSH(switches, term_variable(context, NULL, SORT_BOOL, 0));
    root_assert(outside, -term_and(context, LAST(switches), LAST(wide)));
  }
  EACH (cube, wide) {
    SCOPED Terms literals = {0};
    term_conjuncts(context, cube, &literals);
    if (cube_index + 1 < wide.count &&
        is_covered(eliminator, outside, cube, &switches, switches.items[cube_index]))
      switches.items[cube_index] = TERM_TRUE;
    else PUSH(kept, readable_cube(context, &literals));
  }
  root_destroy(opposite);
  root_destroy(outside);
  return factor_disjunction(context, &kept);
}

static size_t term_size(const Context *context, Term term) {
  SCOPED Map seen = {0};
  SCOPED Terms subterms = {0};
  size_t size = 0;
  term_subterms(context, term, true, &seen, &subterms);
  EACH (subterm, subterms) size += 1 + term_info(context, subterm)->children.count;
  return size;
}

static size_t literal_count(const Context *context, const Terms *cubes) {
  SCOPED Terms literals = {0};
  EACH (cube, *cubes) term_conjuncts(context, cube, &literals);
  return literals.count;
}

/* `cubes` cover the points where the quantifier is true. Where it is false may be simpler to say,
 * so that is covered too, unless it takes more literals. The result is the smaller of the two
 * descriptions; a long one of the true points is not worked out if the other is at hand. */
static Term shorten(Eliminator *eliminator, Term quantifier, const Terms *cubes, uint64_t pivots) {
  Context *context = eliminator->context;
  SCOPED Terms false_cubes = {0};
  Term complement = -term_or_all(context, cubes), best = 0;
  size_t count = literal_count(context, cubes);
  bool both = cover(eliminator, quantifier, complement, count > FEW_LITERALS ? count : FEW_LITERALS,
                    &false_cubes);
  if (!cubes->count || (both && !false_cubes.count)) return term_signed(TERM_TRUE, cubes->count);
  for (int truth = !both || count <= FEW_LITERALS; truth >= !both; truth--) {
    eliminator->pivot_limit = context->statistics.pivots + PIVOT_ALLOWANCE + PIVOT_FACTOR * pivots;
    Term candidate = truth ? describe(eliminator, quantifier, cubes,
                                      both ? term_or_all(context, &false_cubes) : complement)
                           : -describe(eliminator, quantifier, &false_cubes, -complement);
    if (!best || term_size(context, candidate) < term_size(context, best)) best = candidate;
  }
  return best;
}

/* The body, with constants for the variables, leads straight to the points where it is true. */
static Term eliminate_one(Eliminator *eliminator, Term quantifier) {
  Context *context = eliminator->context;
  SCOPED Terms constants = {0};
  SCOPED Terms cubes = {0};
  uint64_t before = context->statistics.pivots;
  term_bound_variables(context, quantifier, &constants);
  EACH (variable, constants)
    constants.items[variable_index] = term_variable(context, NULL, term_sort(context, variable), 0);
  if (cover(eliminator, quantifier, term_instantiate(context, quantifier, constants.items),
            SIZE_MAX, &cubes))
    return shorten(eliminator, quantifier, &cubes, context->statistics.pivots - before);
  return out_of_budget(context)
             ? 0
             : fail(eliminator->error,
                    "no quantifier-free equivalent: a bound variable is the argument of a "
                    "function, an index into a free "
                    "array, of an uninterpreted sort, or under a selector of another constructor");
}

static Term visit(void *state, Term term) {
  Eliminator *eliminator = state;
  Context *context = eliminator->context;
  if (term < 0) return -visit(state, -term);
  if (!term_has(context, term, HAS_QUANTIFIER) || eliminator->error->count ||
      out_of_budget(context))
    return term;
  Term result = map_get(&eliminator->done, term);
  if (result) return result;
  result = term_kind(context, term) == OP_EXISTS ? eliminate_one(eliminator, term)
                                                 : term_map_children(context, term, visit, state);
  return map_set(&eliminator->done, term, result ? result : term);
}

Term eliminate_quantifiers(Game *game, Context *context, Term term, Text *error) {
  Eliminator eliminator = {game, context, model_create(context), error, {0}, 0};
  bool quantified = term_has(context, term, HAS_QUANTIFIER);
  term = visit(&eliminator, term);
  if (quantified && term_sort(context, term) == SORT_BOOL && !error->count &&
      !out_of_budget(context)) {
    Term pruned = prune_formula(context, term, PRUNING_STEPS);
    if (term_size(context, pruned) < term_size(context, term)) term = pruned;
  }
  model_destroy(eliminator.model);
  free(eliminator.done.entries);
  return error->count || out_of_budget(context) ? 0 : term;
}
