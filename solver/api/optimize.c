#include "solver/api/optimize.h"

#include "core/trace.h"
#include "mbp/cells/supremum.h"
#include "solver/api/soft.h"
#include "solver/api/vertex.h"
#include "solver/prep/simplify.h"
#include "solver/prep/specialize.h"

/* From vertex to vertex the steps are large, and a check that overshoots is dear. */
enum { PATIENCE_AT_VERTICES = 200 };

typedef struct {
  Context *context;
  Game *game;
  Model *model; /* for questions about the cube */
  Term variable;
  bool is_algebraic;
} Climb;

/* A formula over the bound variable alone that holds at the objective's value; 0 if unknown. */
static Term reached_values(Climb *climb, Model *model, Term formula, Term objective) {
  Context *context = climb->context;
  SCOPED Terms constants = {0};
  SCOPED Terms variables = {0};
  SCOPED Map renaming = {0};
  SCOPED Map cache = {0};
  SCOPED Map own = {0};
  Term body = term_and(context, formula, term_at_most(context, climb->variable, objective));
  term_constants(context, TERMS(body), &constants);
  PUSH(variables, term_variable(context, NULL, SORT_BOOL, HAS_BOUND));
  EACH (constant, constants)
    if (!sort_info(context, term_sort(context, constant))->open)
      PUSH(variables,
           map_set(&renaming, constant,
                   term_variable(context, NULL, term_sort(context, constant), HAS_BOUND)));
  Term value = model_value(model, objective),
       inner = simplify(context, term_replace(context, body, &renaming), &cache);
  model_assign(model, climb->variable, value);
  const Step *step = game_decide(climb->game, term_exists(context, &variables, inner), model, true);
  Term point = term_equal(context, climb->variable, value);
  if (!step || !step->truth) return point;
  map_insert(&own, climb->variable);
  Specializer specializer = {.model = model, .own = &own};
  Term cube = specialize(&specializer, term_and_all(context, &step->cube));
  specializer_release(&specializer);
  return !climb->is_algebraic && term_has(context, cube, HAS_THEORY | HAS_QUANTIFIER) ? point
                                                                                      : cube;
}

static bool is_unbounded(Climb *climb, Term cube) {
  Context *context = climb->context;
  Term bound = term_variable(context, NULL, term_sort(context, climb->variable), HAS_BOUND);
  Term beaten = term_exists(context, TERMS(climb->variable),
                            term_and(context, cube, term_less(context, bound, climb->variable)));
  return game_evaluate(climb->game, term_exists(context, TERMS(bound), -beaten), climb->model) ==
         TERM_FALSE;
}

/* Moves `*value` to a point of the cube that satisfies the demand, if there is one. */
static bool find_point(Climb *climb, Term cube, Term demand, Term *value) {
  if (solve_once(climb->context, term_and(climb->context, cube, demand), climb->model) !=
      VERDICT_SAT)
    return false;
  *value = model_value(climb->model, climb->variable);
  return true;
}

/* To within 1 of the supremum, by steps that double and then halve. */
static Term gallop(Climb *climb, Term cube, Term value) {
  Context *context = climb->context;
  INTEGER(step);
  bool growing = true;
  for (fmpz_one(step); !fmpz_is_zero(step) && !out_of_budget(context);) {
    Term target = term_add(context, value, step, term_small_number(context, 1, SORT_INT));
    bool found = find_point(climb, cube, term_at_most(context, target, climb->variable), &value);
    growing &= found;
    if (growing) fmpz_mul_2exp(step, step, 1);
    else if (!found) fmpz_fdiv_q_2exp(step, step, 1);
  }
  return value;
}

static Term beats(Context *context, Term term, const Objective *objective) {
  return (objective->attained ? term_less : term_at_most)(context, objective->supremum, term);
}

/* The first point above `value` at which an atom or a floor of the cube may change; 0 if none. */
static Term next_break(Climb *climb, Term cube, Term value) {
  Context *context = climb->context;
  SCOPED Map seen = {0};
  SCOPED Map floors = {0};
  SCOPED Terms subterms = {0};
  Term best = 0;
  model_clear(climb->model);
  model_assign(climb->model, climb->variable, value);
  term_subterms(context, cube, false, &seen, &subterms);
  EACH (term, subterms)
    if (term_kind(context, term) == OP_FLOOR)
      map_set(&floors, term, model_value(climb->model, term));
  EACH (term, subterms) {
    Operator kind = term_kind(context, term);
    for (slong offset = 0; (kind == OP_FLOOR && offset <= 1) || (kind == OP_AT_MOST && !offset);
         offset++) {
      LINEAR(row);
      row = linear_inside(context, term);
      Term side = term_replace(context, term_sum(context, &row, SORT_REAL), &floors),
           level = term_add(context,
                            kind == OP_FLOOR ? map_get(&floors, term)
                                             : term_small_number(context, 0, SORT_INT),
                            SMALL(offset), term_small_number(context, 1, SORT_INT));
      linear_release(&row);
      row = linear_difference(context, side, level);
      Term root = linear_coefficient(&row, climb->variable)
                      ? term_solve(context, &row, climb->variable)
                      : 0;
      if (root && term_less(context, value, root) == TERM_TRUE &&
          (!best || term_less(context, root, best) == TERM_TRUE))
        best = root;
    }
  }
  return best;
}

/* Over the reals the cube is a union of intervals, whose ends are among the breaks. */
static void find_supremum(Climb *climb, Term cube, Term value, Objective *objective) {
  Context *context = climb->context;
  Term variable = climb->variable;
  objective->supremum = value = gallop(climb, cube, value);
  objective->attained = true;
  while (term_sort(context, variable) == SORT_REAL &&
         find_point(climb, cube, beats(context, variable, objective), &value)) {
    Term end = next_break(climb, cube, value), inside = 0;
    Term between = end ? term_and(context, term_less(context, value, variable),
                                  term_less(context, variable, end))
                       : TERM_FALSE;
    /* A floor that falls changes just after its break, so the piece is checked for gaps. */
    bool open = find_point(climb, cube, between, &inside);
    Term rest =
        open ? term_and(context, between, term_less(context, inside, variable)) : TERM_FALSE;
    objective->attained = !open || find_point(climb, -cube, rest, &(Term){0});
    objective->supremum = !open ? value : objective->attained ? inside : end;
  }
}

/* How far beyond the best value the next check asks for. It stays 0 while cubes make large steps.
 */
typedef struct {
  fmpz length;
  size_t rounds;
  bool has_overshot;
} Stride;

/* Checks for a better model: far off at first, and after each failure half as far. */
static bool check_beyond(Session *session, Terms *assumptions, Objective *objective,
                         Stride *stride) {
  enum { PATIENCE = 3 };
  Context *context = session->context;
  if (++stride->rounds > PATIENCE && term_is_numeral(context, objective->supremum) &&
      !stride->has_overshot) {
    fmpz_mul_2exp(&stride->length, &stride->length, 1);
    fmpz_add_ui(&stride->length, &stride->length, 2);
  }
  for (;; fmpz_fdiv_q_2exp(&stride->length, &stride->length, 1)) {
    Term target = term_add(context, objective->supremum, &stride->length,
                           term_small_number(context, 1, SORT_INT));
    LAST(*assumptions) = stride->length ? term_at_most(context, target, objective->term)
                                        : beats(context, objective->term, objective);
    if (!session_check(session, assumptions) || !session->verdict) return false;
    if (session->verdict == VERDICT_SAT || !stride->length) return true;
    stride->has_overshot = true;
    objective->ceiling =
        term_add(context, target, SMALL(-(term_sort(context, objective->term) == SORT_INT)),
                 term_small_number(context, 1, SORT_INT));
    report_bounds(session, objective);
  }
}

void report_bounds(Session *session, const Objective *objective) {
  Context *context = session->context;
  Term bounds[] = {objective->reached, objective->ceiling};
  if (context->options.verbose == 0) return;
  for (size_t i = 0; i < LENGTH(bounds); i++)
    if (bounds[i] && objective->is_negated)
      bounds[i] = term_scale(context, bounds[i], &(fmpq){-1, 1}, term_sort(context, bounds[i]));
  if (bounds[0] && bounds[1])
    trace_line(context, "the optimum is between %t and %t", bounds[objective->is_negated],
               bounds[!objective->is_negated]);
  else if (bounds[0]) trace_line(context, "the best value so far is %t", bounds[0]);
}

void incumbent_offer(Incumbent *incumbent, Session *session, Objective *objective) {
  Term value = session_value(session, objective->term);
  if (!value || !term_is_numeral(session->context, value) || session->horn ||
      (objective->reached && term_less(session->context, objective->reached, value) != TERM_TRUE))
    return;
  objective->reached = value;
  session_swap_model(session, &incumbent->model);
  incumbent->is_filled = true;
  report_bounds(session, objective);
}

/* An integer needs no projection to get on, nor does a real that is at a vertex; and outside
 * quantified arithmetic a check is much cheaper. They still take one now and then, to see whether
 * there is a bound at all. */
static bool wants_projection(const Climb *climb, Term formula, const Objective *objective,
                             size_t round, bool is_at_vertex) {
  enum { FIRST_PROJECTION = 16 };
  return (term_has(climb->context, formula, HAS_QUANTIFIER) &&
          !term_has(climb->context, formula, HAS_STRUCTURE)) ||
         climb->is_algebraic ||
         (term_sort(climb->context, climb->variable) != SORT_INT && !is_at_vertex) ||
         ((is_at_vertex || !objective->ceiling) && round >= FIRST_PROJECTION &&
          !(round & (round - 1)));
}

static bool is_switch(const Context *context, Term term) {
  return term_kind(context, term) == OP_ITE &&
         term_is_numeral(context, term_child(context, term, 1)) &&
         term_is_numeral(context, term_child(context, term, 2));
}

/* 1 if its condition holds and else 0, as a linear form over the switch. */
static Term position_of(Context *context, Term choice) {
  RATIONAL(span);
  Term otherwise = term_child(context, choice, 2);
  term_numeral_value(context,
                     term_add(context, term_child(context, choice, 1), SMALL(-1), otherwise), span);
  fmpq_inv(span, span);
  return term_scale(context, term_add(context, choice, SMALL(-1), otherwise), span, SORT_REAL);
}

/* A valid formula: switches on one condition move together. It lets the simplex weigh an item's
 * value against its cost before the item is chosen. */
static Term link_switches(Context *context, Term formula, Term objective) {
  SCOPED Map seen = {0};
  SCOPED Map first = {0};
  SCOPED Terms subterms = {0};
  SCOPED Terms links = {0};
  term_subterms(context, objective, false, &seen, &subterms);
  size_t own = subterms.count;
  term_subterms(context, formula, false, &seen, &subterms);
  EACH (term, subterms) {
    Term condition = is_switch(context, term) ? term_child(context, term, 0) : 0;
    if (!condition) continue;
    if (map_get(&first, condition)) {
      Term left = position_of(context, term),
           right = position_of(context, map_get(&first, condition));
      APPEND(links, *TERMS(term_at_most(context, left, right), term_at_most(context, right, left)));
    } else if (term_index < own) map_set(&first, condition, term);
  }
  return term_and_all(context, &links);
}

/* From a model of the assumptions. False if a check on the way is not decided. */
static bool maximize(Session *session, Terms *assumptions, Objective *objective,
                     Incumbent *incumbent) {
  Context *context = session->context;
  Term formula = term_and(context, session_formula(session), term_and_all(context, assumptions));
  Term whole = term_tuple(context, 0, TERMS(formula, objective->term));
  Climb climb = {context, game_create_for(context, whole, NULL), model_create(context),
                 term_variable(context, NULL, term_sort(context, objective->term), HAS_BOUND),
                 needs_algebraic_game(context, whole, NULL)};
  Stride stride = {0};
  bool checked = true;
  PUSH(*assumptions, link_switches(context, formula, objective->term));
  PUSH(*assumptions, TERM_TRUE);
  bool is_linear =
      !term_has(context, whole, HAS_QUANTIFIER | HAS_STRUCTURE | HAS_BITS | HAS_NONLINEAR);
  size_t round = 0;
  do {
    bool is_at_vertex = is_linear && move_to_best_vertex(session->model, formula, objective->term);
    Term value = session_value(session, objective->term);
    checked = value && (climb.is_algebraic || !model_is_irrational(session->model)) &&
              value == model_value(session->model, objective->term);
    bool projects = wants_projection(&climb, formula, objective, round++, is_at_vertex);
    if (is_at_vertex && round < PATIENCE_AT_VERTICES) stride.rounds = 0;
    Term cube =
        checked && projects ? reached_values(&climb, session->model, formula, objective->term) : 0;
    if (checked) incumbent_offer(incumbent, session, objective);
    objective->supremum = projects ? 0 : value;
    objective->attained = !projects;
    if (!checked || out_of_budget(context)) break;
    if (climb.is_algebraic)
      objective->supremum = cube_supremum(climb.model, cube, climb.variable, &objective->attained);
    else if (projects && !is_unbounded(&climb, cube)) find_supremum(&climb, cube, value, objective);
    if (!objective->supremum) break;
    checked = check_beyond(session, assumptions, objective, &stride);
  } while (checked && session->verdict == VERDICT_SAT);
  assumptions->count -= 2;
  fmpz_clear(&stride.length);
  game_destroy(climb.game);
  model_destroy(climb.model);
  return checked && !out_of_budget(context);
}

static bool is_sum_of_choices(Context *context, Term term) {
  LINEAR(form);
  form = linear_difference(context, term, term_small_number(context, 0, SORT_INT));
  EACH (item, form)
    if (!is_switch(context, item.leaf)) return false;
  return true;
}

static void give_up_with(Session *session, Incumbent *incumbent) {
  session_give_up(session);
  if (!incumbent->is_filled) return;
  session_swap_model(session, &incumbent->model);
  session->is_candidate = true;
}

bool session_optimize(Session *session, const Terms *assumptions, Objective *objectives,
                      size_t count, bool independent) {
  SCOPED Terms assumed = {0};
  if (!session_check(session, assumptions)) return false;
  APPEND(assumed, *assumptions);
  Incumbent incumbent = {.model = model_create(session->context)};
  session->within_command = true;
  for (size_t i = 0; i < count && session->verdict == VERDICT_SAT; i++) {
    Objective *objective = objectives + i;
    objective->is_optimal =
        objective->is_soft && !session->horn && is_sum_of_choices(session->context, objective->term)
            ? maximize_by_cores(session, &assumed, objective, &incumbent)
            : maximize(session, &assumed, objective, &incumbent);
    if (independent) assumed.count = assumptions->count;
    /* Finding a model at the optimum again may be as hard as finding it was. */
    bool is_at_hand = objective->is_optimal && i + 1 == count && objective->attained &&
                      objective->supremum == objective->reached;
    if (objective->is_optimal && objective->attained && (!independent || i + 1 == count))
      PUSH(assumed, term_at_most(session->context, objective->supremum, objective->term));
    if (is_at_hand) session_restore_model(session, &incumbent.model, &assumed);
    else if (!objective->is_optimal || !session_check(session, &assumed) ||
             session->verdict != VERDICT_SAT)
      give_up_with(session, &incumbent);
  }
  session->within_command = false;
  model_destroy(incumbent.model);
  return true;
}

bool session_advance_front(Session *session, const Terms *assumptions, Objective *objectives,
                           size_t count, Front *front) {
  Context *context = session->context;
  SCOPED Terms assumed = {0};
  SCOPED Terms parts = {0};
  APPEND(assumed, *assumptions);
  APPEND(parts, *assumptions);
  PUSH(parts, session_formula(session));
  for (size_t i = 0; i < count; i++) PUSH(parts, objectives[i].term);
  Term problem = term_tuple(context, 0, &parts);
  if (problem != front->problem) *front = (Front){problem, TERM_TRUE};
  if (front->beyond != TERM_TRUE) PUSH(assumed, front->beyond);
  if (!session_optimize(session, &assumed, objectives, count, false)) return false;
  parts.count = 0;
  for (size_t i = 0; i < count && session->verdict == VERDICT_SAT; i++) {
    Term value = session_value(session, objectives[i].term);
    if (!value) return false;
    PUSH(parts, term_less(context, value, objectives[i].term));
  }
  if (session->verdict == VERDICT_SAT)
    front->beyond = term_and(context, front->beyond, term_or_all(context, &parts));
  if (session->verdict == VERDICT_UNSAT) *front = (Front){0};
  session_keep_terms(session, false);
  return true;
}
