/* Spacer and guessing on an abstraction of the system, with a schedule of their own. */
#include "solver/horn/cells.h"
#include "solver/horn/constants.h"
#include "solver/horn/folds.h"
#include "solver/horn/integers.h"
#include "solver/horn/method.h"
#include "solver/horn/shrink.h"
#include "solver/schedule/schedule.h"

enum { VARIANT_COUNT = 3 }; /* finer views are too large to solve */

/* They have no names, since their steps count as those of the abstraction's row. */
static const Row rows[] = {{.method = &spacer_method, .share = 2},
                           {.method = &guess_method, .share = 2}};

static const Row nested_row = {.method = &abstraction_method, &cell_abstraction, .share = 4};

const Abstracter cell_abstraction = {.abstract = abstract_cells},
                 fold_abstraction = {.abstract = abstract_folds},
                 integer_abstraction = {abstract_integers, .concretize = concretize_integer},
                 constant_abstraction = {abstract_constants, .nests = true};

typedef struct {
  const Abstracter *abstracter;
  HornSystem *concrete;
  Abstraction abstraction;
  Schedule *schedule; /* NULL if this variant does not apply */
  uint64_t start;     /* in steps of the budget */
} Search;

static void *create(const Problem *problem, const void *settings, int variant) {
  if (variant >= VARIANT_COUNT) return NULL;
  Search *search = NEW(Search);
  Abstraction *abstraction = &search->abstraction;
  search->abstracter = settings;
  search->concrete = problem->system;
  search->start = problem->context->budget.steps;
  horn_system_initialize(&abstraction->system, problem->context);
  EACH (predicate, abstraction->system.predicates) {
    PUSH(abstraction->views, predicate.parameters);
    PUSH(abstraction->ghosts, predicate.parameters);
  }
  if (!search->abstracter->abstract(abstraction, problem->system, variant)) return search;
  system_index(&abstraction->system);
  search->schedule = schedule_create(problem->context);
  Problem view = {problem->context, .system = &abstraction->system};
  for (size_t i = 0; i < LENGTH(rows); i++) schedule_add(search->schedule, rows + i, &view);
  if (search->abstracter->nests) schedule_add(search->schedule, &nested_row, &view);
  return search;
}

/* An invariant of a view holds for all values of its other variables. */
static void concretize_invariants(const Abstraction *abstraction, HornSystem *concrete) {
  Context *context = concrete->context;
  for (size_t number = GOAL; number < abstraction->views.count; number++) {
    Term invariant =
        term_and_all(context, &abstraction->system.predicates.items[number].invariants);
    Terms ghosts = call_arguments(context, abstraction->ghosts.items[number]);
    PUSH(concrete->predicates.items[number].invariants,
         -term_exists(
             context, &ghosts,
             -call_apply(&abstraction->system, abstraction->views.items[number], invariant)));
  }
}

static void concretize_derivation(Search *search) {
  HornSystem *concrete = search->concrete;
  Context *context = concrete->context;
  SWAP(concrete->derivation, search->abstraction.system.derivation);
  EACH_PLACE (inference, concrete->derivation) {
    SCOPED Terms values = {0};
    EACH (parameter,
          term_info(context, call_predicate(concrete, inference->fact)->parameters)->children)
      PUSH(values, search->abstracter->concretize(
                       context, term_child(context, inference->fact, parameter_index), parameter));
    inference->fact = call_create(context, call_number(context, inference->fact), &values);
  }
}

static Outcome advance(void *state, uint64_t until) {
  Search *search = state;
  if (!search->schedule) return OUTCOME_NEXT;
  Verdict verdict = schedule_advance(search->schedule, until).verdict;
  if (verdict == VERDICT_UNSAT && search->abstracter->concretize) {
    concretize_derivation(search);
    return OUTCOME_UNSAT;
  }
  if (verdict != VERDICT_SAT)
    return verdict || schedule_is_exhausted(search->schedule) ? OUTCOME_NEXT : OUTCOME_PAUSED;
  /* Their parts are easier to judge before they get quantifiers. */
  shrink_invariants(&search->abstraction.system,
                    search->concrete->context->budget.steps - search->start);
  concretize_invariants(&search->abstraction, search->concrete);
  return OUTCOME_SAT;
}

static void destroy(void *state) {
  Search *search = state;
  schedule_destroy(search->schedule);
  horn_system_release(&search->abstraction.system);
  RELEASE(&search->abstraction.views, &search->abstraction.ghosts);
  free(search);
}

const Method abstraction_method = {create, advance, destroy, HORN_PACE};
