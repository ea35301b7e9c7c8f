#include "solver/instances/standing.h"

#include "solver/instances/instantiation.h"
#include "solver/prep/prepare.h"

/* The assertions of one scope that came between two checks. */
typedef struct {
  size_t end; /* in `formulas` */
  int32_t depth;
} Batch;

struct Standing {
  Context *context;
  Refutation *refutation;
  Terms formulas, lowered;
  Integers depths;
  Integers axioms; /* by formula: how many up to it need instances */
  size_t given;    /* the formulas that the engine has */
  /* Most scripts pop little of what they have asserted before their first check. So that much has
   * no scope in the engine, which then need not match it anew in each check. */
  size_t base;
  VECTOR(Batch) batches;
  Terms assumptions;
  Map prepared; /* assumption -> its form for the engine */
  bool has_candidate;
  const Problem *problem;
};

static const Instantiation settings = {TRIGGERS_CAREFUL, {&pointwise_source}, .as_z3 = true};

Standing *standing_create(Context *context) {
  Standing *standing = NEW(Standing);
  *standing = (Standing){.context = context, .base = SIZE_MAX};
  return standing;
}

void standing_destroy(Standing *standing) {
  if (!standing) return;
  if (standing->refutation) refutation_destroy(standing->refutation);
  RELEASE(&standing->formulas, &standing->lowered, &standing->depths, &standing->axioms,
          &standing->batches, &standing->assumptions, &standing->prepared);
  free(standing);
}

static void withdraw(Standing *standing, size_t count) {
  if (!standing->refutation) return;
  while (standing->given > count && standing->batches.count) {
    engine_pop(refutation_pool(standing->refutation)->engine);
    standing->batches.count--;
    standing->given = standing->batches.count ? LAST(standing->batches).end : standing->base;
  }
  if (standing->given <= count) return;
  refutation_destroy(standing->refutation);
  standing->refutation = NULL;
  standing->given = 0;
  standing->base = count;
  while (standing->base &&
         standing->depths.items[standing->base - 1] == standing->depths.items[count] &&
         standing->depths.items[count])
    standing->base--;
  map_clear(&standing->prepared);
}

size_t standing_update(Standing *standing, const Terms *formulas, const Integers *depths,
                       const Terms *assumptions) {
  size_t same = integers_common_prefix(&standing->formulas, formulas);
  withdraw(standing, same);
  standing->formulas.count = standing->depths.count = standing->axioms.count = same;
  int32_t axioms = same ? LAST(standing->axioms) : 0;
  for (size_t i = same; i < formulas->count; i++) {
    PUSH(standing->formulas, formulas->items[i]);
    PUSH(standing->depths, depths->items[i]);
    PUSH(standing->axioms, axioms += needs_instances(standing->context, formulas->items[i]));
  }
  standing->assumptions.count = 0;
  APPEND(standing->assumptions, *assumptions);
  EACH (assumption, *assumptions) axioms += needs_instances(standing->context, assumption);
  standing->has_candidate = false;
  return (size_t)axioms;
}

static void give_formulas(Standing *standing, Pool *pool) {
  if (standing->base > standing->formulas.count) standing->base = standing->formulas.count;
  for (size_t first = standing->given;
       standing->given < standing->formulas.count &&
       !budget_ends_at(&standing->context->budget, standing->given);) {
    size_t place = standing->given++;
    int32_t depth = standing->depths.items[place];
    if (place == standing->base && !depth && !standing->batches.count) standing->base++;
    if (place >= standing->base &&
        (place == first || place == standing->base || LAST(standing->batches).depth != depth)) {
      engine_push(pool->engine);
      PUSH(standing->batches, {0, depth});
    }
    if (place >= standing->base) LAST(standing->batches).end = standing->given;
    standing->lowered.count = place;
    PUSH(standing->lowered, pool_prepare(pool, standing->formulas.items[place]));
    engine_add(pool->engine, LAST(standing->lowered));
  }
}

static void *create(const Problem *problem, const void *unused, int variant) {
  Standing *standing = problem->standing;
  (void)unused, (void)variant;
  if (!standing || problem->wanted == VERDICT_SAT) return NULL;
  if (!standing->refutation) standing->refutation = refutation_create(standing->context, &settings);
  standing->problem = problem;
  Pool *pool = refutation_pool(standing->refutation);
  give_formulas(standing, pool);
  pool->goal = standing->given ? standing->lowered.items[standing->given - 1] : 0;
  EACH (assumption, standing->assumptions)
    if (!map_get(&standing->prepared, assumption))
      map_set(&standing->prepared, assumption, pool_prepare(pool, assumption));
  return standing;
}

static Outcome advance(void *state, uint64_t until) {
  Standing *standing = state;
  SCOPED Terms assumed = {0};
  SCOPED Terms core = {0};
  SCOPED Map blamed = {0};
  if (standing->given < standing->formulas.count) return OUTCOME_PAUSED;
  EACH (assumption, standing->assumptions) PUSH(assumed, map_get(&standing->prepared, assumption));
  Outcome outcome = refutation_advance(standing->refutation, &assumed, &core, until);
  standing->has_candidate =
      outcome == OUTCOME_EXHAUSTED && refutation_is_saturated(standing->refutation);
  map_insert_all(&blamed, &core);
  EACH (assumption, standing->assumptions)
    if (map_get(&blamed, assumed.items[assumption_index]))
      PUSH(*standing->problem->core, assumption);
  return outcome;
}

static void destroy(void *state) {
  pool_end_check(refutation_pool(((Standing *)state)->refutation));
}

void standing_fill_candidate(Standing *standing, Model *model) {
  if (standing->has_candidate)
    engine_fill_candidate(refutation_pool(standing->refutation)->engine, model);
  standing->has_candidate = false;
}

const Method standing_method = {create, advance, destroy, MATCHING_PACE};
