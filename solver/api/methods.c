#include "solver/api/methods.h"

#include "solver/api/ground_method.h"
#include "solver/horn/method.h"
#include "solver/induction/lemmas.h"
#include "solver/instances/induction.h"
#include "solver/instances/instantiation.h"
#include "solver/instances/selection.h"
#include "solver/instances/standing.h"
#include "solver/models/axioms.h"
#include "solver/models/play.h"
#include "solver/models/recursion.h"
#include "solver/models/templates.h"
#include "solver/prep/bounded.h"
#include "solver/prep/factors.h"
#include "solver/prep/integers.h"
#include "solver/prep/locals.h"
#include "solver/prep/macros.h"
#include "solver/prep/prepare.h"
#include "solver/prep/quotients.h"
#include "solver/prep/ranges.h"
#include "solver/prep/reads.h"
#include "solver/prep/simplify.h"

/* Kinds of problem. */
enum {
  HORN = 1U << 0U,
  DECIDABLE = 1U << 1U, /* projection removes every bound variable */
  AXIOMS = 1U << 2U,    /* it does not, so that instances are needed */
  MATCHING = 1U << 3U,  /* likewise, and the option `mbqi` is off */
  STANDING = 1U << 4U,  /* the assertions as read need instances; this comes before all else */
  BITS = 1U << 5U,      /* besides, it has quantifiers and bit-vectors */
  GROUND = 1U << 6U,    /* it has no quantifier, but what the search alone is bad at */
  ALGEBRA = 1U << 7U    /* besides, it has polynomials, and only over the reals */
};

/* Clauses that are not declared as such have the Horn engines alone for this many steps. */
enum { HORN_HEAD_START = 100000 };
/* Matching has these steps before anything else is even prepared, and more for each axiom. Without
 * the option `mbqi`, nothing else is tried on more than a few axioms. */
enum { HEAD_START = 500, HEAD_START_PER_AXIOM = 40, FEW_AXIOMS = 16 };
enum { ORDER_COUNT = 4 }; /* of the variables, for coverings */
#define AFTER_THE_REST (UINT64_C(1) << 40U)

static const Instantiation careful = {TRIGGERS_CAREFUL, .sources = {&pointwise_source}};
static const Instantiation conflicting = {TRIGGERS_CAREFUL,
                                          .sources = {&pointwise_source, &conflict_source}};
static const Instantiation liberal = {
    TRIGGERS_LIBERAL, {&pointwise_source, &conflict_source}, .up_to_values = true};
static const Instantiation enumerating = {
    TRIGGERS_CAREFUL,
    {&pointwise_source, &enumeration_source, &conflict_source},
    .up_to_values = true};
static const Instantiation sampling = {TRIGGERS_CAREFUL,
                                       {&pointwise_source, &sample_source, &conflict_source},
                                       .up_to_values = true,
                                       .short_runs = true};

/* Shares and delays follow how often, and how soon, each row is the one that answers. */
// clang-format off
static const Row rows[] = {
  /* name, method, settings, share, delay, transforms */
  {"spacer", &spacer_method, NULL, 32, 0, .problems = HORN},
  {"guess", &guess_method, NULL, 12, 6000, .problems = HORN, .lane = 1},
  {"guess-polynomials", &guess_method, polynomial_shapes, 4, 14000, .problems = HORN, .lane = 1},
  {"unroll", &unroll_method, NULL, 8, 8000, .problems = HORN, .lane = 1},
  {"k-induction", &k_induction_method, NULL, 48, 96000, .problems = HORN, .lane = 1},
  {"leap", &leap_method, NULL, 6, 9000, .problems = HORN, .lane = 1},
  {"constants", &abstraction_method, &constant_abstraction, 24, 72000, .problems = HORN},
  {"cells", &abstraction_method, &cell_abstraction, 32, 64000, .problems = HORN, .lane = 1},
  {"folds", &abstraction_method, &fold_abstraction, 32, 24000, .problems = HORN, .lane = 1},
  {"horn-integers", &abstraction_method, &integer_abstraction, 64, 0, .problems = HORN, .lane = 1},
  {"unfold", &unfolding_method, NULL, 4, 0, .problems = AXIOMS, .lane = 1, .as_read = true},
  {"unfold-cases", &unfolding_method, NULL, 2, 2000, {&case_joining}, .problems = AXIOMS,
   .lane = 1, .as_read = true},
  {"match", &standing_method, NULL, 2, 0, .problems = STANDING, .as_read = true},
  /* Preprocessing can break up the terms that triggers need. Substituting constants cannot. */
  {"enumerate", &instantiation_method, &enumerating, 6, 0, {&local_elimination},
   .problems = AXIOMS, .as_read = true},
  {"conflicts", &instantiation_method, &conflicting, 4, 5000, .problems = AXIOMS},
  {"game", &game_method, NULL, 3, 0, .problems = AXIOMS | DECIDABLE, .lane = 1},
  {"integers", &game_method, NULL, 1, 20000, {&integer_translation, &simplification},
   .problems = BITS},
  {"search", &ground_method, NULL, 4, 0, .problems = GROUND, .as_read = true},
  {"search-integers", &ground_method, NULL, 4, 0, {&integer_translation}, .problems = GROUND, .lane = 1},
  {"factors", &ground_method, NULL, 12, 0, {&factor_splitting}, .problems = GROUND},
  {"small-factors", &ground_method, NULL, 8, 0, {&factor_restriction}, .widens = true, .problems = GROUND},
  {"bits", &ground_method, NULL, 64, 0, {&local_elimination, &bit_encoding}, .problems = GROUND, .lane = 1},
  {"bounded", &ground_method, NULL, 12, 0, {&range_restriction}, .widens = true,
   .problems = GROUND, .lane = 1},
  {"coverings", &covering_method, NULL, 64, 0, {&local_elimination, &exact_division},
   .abreast = ORDER_COUNT, .problems = ALGEBRA, .lane = 1},
  {"coverings-lenient", &covering_method, NULL, 64, 0, {&local_elimination, &lenient_division},
   .abreast = ORDER_COUNT, .problems = ALGEBRA, .lane = 1},
  {"coverings-total", &covering_method, NULL, 32, 0, {&local_elimination, &total_division},
   .abreast = ORDER_COUNT, .problems = ALGEBRA, .lane = 1},
  {"finite", &finite_model_method, NULL, 2, 5000, .problems = AXIOMS, .lane = 1},
  {"match-liberal", &instantiation_method, &liberal, 3, 10000, .problems = AXIOMS},
  {"enumerate-prepared", &instantiation_method, &enumerating, 2, 20000, .problems = AXIOMS},
  {"select", &instantiation_method, &careful, 3, 10000, {&axiom_selection},
   .abreast = SELECTION_COUNT, .problems = AXIOMS, .as_read = true},
  {"lemmas", &lemma_method, NULL, 24, 12000, {&goal_opening}, .problems = AXIOMS, .as_read = true},
  {"induct", &instantiation_method, &careful, 1, 20000, {&induction},
   .abreast = SUBJECT_COUNT, .problems = AXIOMS, .as_read = true},
  {"templates", &game_method, NULL, 2, 10000, {&template_fitting},
   .abreast = TEMPLATE_COUNT, .problems = AXIOMS, .lane = 1, .as_read = true},
  {"ground", &game_method, NULL, 8, 10000, {&grounding}, .problems = AXIOMS, .lane = 1},
  {"inline", &game_method, NULL, 2, 20000, {&quantified_macro_inlining},
   .problems = AXIOMS, .lane = 1},
  {"sample", &instantiation_method, &sampling, 3, 40000, .problems = AXIOMS, .as_read = true},
  /* Axioms that only define functions need no instances, so this does not go beyond matching. */
  {"definitions", &decision_method, NULL, 1, AFTER_THE_REST,
   {&local_elimination, &constant_read_expansion, &macro_inlining}, .problems = MATCHING},
};
// clang-format on

static const Row *find_row(const char *name) {
  for (const Row *row = rows; name && row < rows + LENGTH(rows); row++)
    if (!strcmp(row->name, name)) return row;
  return NULL;
}

bool methods_check_name(const char *name, Text *error) {
  SCOPED Text names = {0};
  for (size_t i = 0; i < LENGTH(rows); i++) text_format(&names, ", %s", rows[i].name);
  return !strcmp(name, "all") || find_row(name) ||
         fail(error, "there is no engine '%s'; there are all%s", name, names.items);
}

bool needs_portfolio(unsigned flags) {
  return (flags & (HAS_CONVERSION | HAS_NONLINEAR)) && !(flags & (HAS_QUANTIFIER | HAS_STRUCTURE));
}

bool row_is_for_horn(const Row *row) { return row->problems & HORN; }

static void add_rows(Schedule *schedule, unsigned kind, const Row *only, const Problem *as_read,
                     const Problem *prepared) {
  for (const Row *row = rows; row < rows + LENGTH(rows); row++)
    if (only ? row == only && (kind == STANDING) == (row->problems == STANDING)
             : row->problems & kind)
      schedule_add(schedule, row, row->as_read ? as_read : prepared);
}

/* A derivation may fail its check by resting on something unspecified; another engine goes on. */
static Answer advance(Schedule *schedule, uint64_t until, Horn *horn) {
  for (;;) {
    Answer answer = schedule_advance(schedule, until);
    if (!answer.verdict || !row_is_for_horn(answer.row) ||
        horn_confirm(horn, answer.verdict, methods_refute))
      return answer;
  }
}

static Answer solve_formula(Schedule *schedule, Problem problem, const Row *only, Horn *horn) {
  Context *context = problem.context;
  Problem prepared = problem;
  Chain preprocessing = prepare(&prepared);
  unsigned kind = needs_portfolio(term_info(context, problem.formula)->flags) ? GROUND
                  : !needs_instances(context, prepared.formula)               ? DECIDABLE
                  : context->options.mbqi != 0                                ? AXIOMS
                                                                              : MATCHING;
  if (kind == DECIDABLE && !horn) schedule_clear(schedule);
  if (term_has(context, prepared.formula, HAS_NONLINEAR) &&
      is_real_algebra(context, prepared.formula))
    kind |= ALGEBRA;
  if ((kind & (DECIDABLE | AXIOMS)) && suits_integers(context, prepared.formula)) kind |= BITS;
  /* A game that a turn cuts short must forget its lessons, so only one without rivals keeps them.
   */
  if (kind != DECIDABLE || horn || only) problem.game = prepared.game = NULL;
  add_rows(schedule, kind, only, &problem, &prepared);
  Answer answer = advance(schedule, UINT64_MAX, horn);
  if (answer.verdict == VERDICT_SAT && !answer.row->as_read && !row_is_for_horn(answer.row))
    chain_restore_model(&preprocessing, problem.model);
  chain_release(&preprocessing);
  return answer;
}

bool row_is_standing(const Row *row) { return row->problems & STANDING; }

static Answer match_first(Schedule *schedule, const Problem *problem, const Row *only,
                          size_t axioms, bool is_all) {
  Budget *budget = &problem->context->budget;
  add_rows(schedule, STANDING, only, problem, problem);
  if (only || is_all) return schedule_advance(schedule, UINT64_MAX);
  uint64_t steps = HEAD_START + HEAD_START_PER_AXIOM * axioms,
           limit = budget_narrow(budget, 2 * steps);
  Answer answer = schedule_advance(schedule, budget->steps + steps);
  budget_widen(budget, limit);
  return answer;
}

static Answer solve_anew(Schedule *schedule, Problem problem, const Request *request,
                         const Row *only) {
  Context *context = problem.context;
  bool horn_only = only && row_is_for_horn(only);
  Horn *horn =
      request->read_horn && (!only || horn_only) ? request->read_horn(request->state) : NULL;
  Answer answer = {0};
  if (horn) {
    Problem clauses = {.context = context, .system = horn_reduce(horn)};
    add_rows(schedule, HORN, only, &clauses, &clauses);
    answer = advance(
        schedule,
        request->is_declared || only ? UINT64_MAX : context->budget.steps + HORN_HEAD_START, horn);
  }
  if (answer.verdict || (horn && only) || out_of_budget(context)) return answer;
  if (request->pose) request->pose(request->state, &problem);
  Chain chain = {0};
  if (!only) chain_extend(&chain, &definition_removal, 0, &problem);
  answer = solve_formula(schedule, problem, horn_only ? NULL : only, horn);
  if (answer.verdict == VERDICT_SAT) chain_restore_model(&chain, problem.model);
  if (answer.verdict && !answer.gap) answer.gap = chain_gap(&chain, answer.verdict);
  chain_release(&chain);
  return answer;
}

Answer methods_solve(Problem problem, const Request *request) {
  Context *context = problem.context;
  Schedule *schedule = schedule_create(context);
  const Row *only = find_row(request->only);
  bool is_all =
      only ? row_is_standing(only) : context->options.mbqi == 0 && request->axioms > FEW_AXIOMS;
  Answer answer = request->axioms || is_all
                      ? match_first(schedule, &problem, only, request->axioms, is_all)
                      : (Answer){0};
  if (!answer.verdict && !is_all && !out_of_budget(context))
    answer = solve_anew(schedule, problem, request, only);
  schedule_destroy(schedule);
  return out_of_budget(context) ? (Answer){0} : answer;
}

Verdict methods_decide(Context *context, Term formula, Model *model) {
  SCOPED Map cache = {0};
  SCOPED Terms core = {0};
  Problem problem = {context, formula, &(Terms){0}, model, &core, .cache = &cache};
  return methods_solve(problem, &(Request){0}).verdict;
}

bool methods_refute(Context *context, Term formula) {
  Model *model = model_create(context);
  Verdict verdict = methods_decide(context, formula, model);
  model_destroy(model);
  return verdict == VERDICT_UNSAT;
}
