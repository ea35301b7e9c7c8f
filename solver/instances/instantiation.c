#include "solver/instances/instantiation.h"

#include "theories/array/array.h"

enum {
  SURE_ROUNDS = 3,       /* between those that match in the model */
  WIDE_ROUNDS = 2,       /* match the parts of the goal that are not relevant, before giving up */
  ARRAY_LIMIT = 12,      /* that are compared in pairs */
  REACH = 100,           /* see matcher.h; inferred triggers can match nearly every tuple */
  REFINEMENTS = 8,       /* rounds of lemmas on products, before instances get their turn */
  IDLE_REFINEMENTS = 20, /* so many times that, once there are none */
  SHORT_RUN = 5000,      /* steps, and a sixteenth of the turn */
  SHORT_RUNS = 100       /* after these, one that finds nothing to match is the last */
};

struct Refutation {
  const Instantiation *settings;
  Pool pool;
  void *sources[SOURCE_LIMIT];
  Arrays arrays;
  size_t rounds, idle_rounds, wide_rounds;
  uint64_t until;
  enum { RUNNING, SATURATED, POINTLESS } state;
  /* As a method: */
  const Problem *problem;
  int variant;
};

/* The engine takes two arrays under a function for different, and need not say where. Here each
 * pair gets an index for that, which triggers can match. False if there is no new pair. */
static bool compare_arrays(Pool *pool, Arrays *known_pairs) {
  Context *context = pool->context;
  const Egraph *egraph = engine_egraph(pool->engine);
  SCOPED Map seen = {0};
  SCOPED Terms arrays = {0};
  size_t known = pool->kept.count;
  EACH_NODE (node, egraph)
    for (size_t i = 0; node_is(egraph, node, OP_APPLY) && i < node_info(egraph, node)->arity; i++) {
      Node argument = node_child(egraph, node, i);
      if (term_sort_kind(context, node_term(egraph, argument)) == KIND_ARRAY &&
          !term_has(context, node_term(egraph, argument), HAS_PRIVATE) &&
          map_insert(&seen, node_root(egraph, argument)))
        PUSH(arrays, node_term(egraph, argument));
    }
  EACH (array, arrays)
    for (size_t i = 0; i < array_index && array_index < ARRAY_LIMIT; i++)
      if (term_sort(context, array) == term_sort(context, arrays.items[i]))
        pool_add_lemma(pool, arrays_extensionality(known_pairs, context, array, arrays.items[i]));
  return pool->kept.count > known;
}

/* Numbers that merely share a value are one class in the theories' model. Matching up to that
 * brings instances about unrelated terms, and hides the right ones behind them. But only so are the
 * equalities seen that follow from arithmetic. So unless the settings ask for it in every round, it
 * is done in one round of four, and before giving up. */
static bool finish(void *state) {
  Refutation *refutation = state;
  const Instantiation *settings = refutation->settings;
  Pool *pool = &refutation->pool;
  if (turn_is_over(pool->context, refutation->until)) return false;
  pool->context->statistics.rounds++;
  pool_recall(pool);
  if (pool_raise_quota(pool)) return true;
  if (settings->up_to_values || !pool->due.count || ++refutation->rounds % (SURE_ROUNDS + 1) == 0)
    pool_match_in_model(pool, 0);
  if (!pool->due.count && pool->goal && refutation->wide_rounds++ < WIDE_ROUNDS)
    pool_match_in_model(pool, pool->goal);
  for (size_t i = 0; i < SOURCE_LIMIT && settings->sources[i]; i++)
    if (!settings->sources[i]->offer(refutation->sources[i], pool)) refutation->state = POINTLESS;
  if (refutation->state == POINTLESS || out_of_budget(pool->context)) return false;
  if (pool->due.count) pool_admit(pool);
  else if (!compare_arrays(pool, &refutation->arrays) &&
           (!engine_has_wrong_products(pool->engine) ||
            refutation->idle_rounds++ >= IDLE_REFINEMENTS))
    refutation->state = SATURATED;
  engine_limit_refinement(pool->engine, REFINEMENTS);
  return refutation->state == RUNNING;
}

Refutation *refutation_create(Context *context, const Instantiation *settings) {
  Refutation *refutation = NEW(Refutation);
  refutation->settings = settings;
  pool_initialize(&refutation->pool, context,
                  (PoolSettings){settings->style, settings->as_z3 ? SIZE_MAX : REACH,
                                 !settings->as_z3, finish, refutation});
  return refutation;
}

void refutation_destroy(Refutation *refutation) {
  for (size_t i = 0; i < SOURCE_LIMIT; i++)
    if (refutation->sources[i]) refutation->settings->sources[i]->destroy(refutation->sources[i]);
  pool_release(&refutation->pool);
  arrays_release(&refutation->arrays);
  free(refutation);
}

Pool *refutation_pool(Refutation *refutation) { return &refutation->pool; }
bool refutation_is_saturated(const Refutation *refutation) {
  return refutation->state == SATURATED;
}

static void set_generations(Pool *pool, bool as_z3) {
  enum { FAR = 1 << 24 };
  const Options *options = &pool->context->options;
  double last = options->eager_generations > options->generations ? options->eager_generations
                                                                  : options->generations;
  pool->eager = as_z3 ? (int32_t)options->eager_generations : 0;
  pool->last = options->mbqi == 0 ? (int32_t)last : FAR;
}

Outcome refutation_advance(Refutation *refutation, const Terms *assumptions, Terms *core,
                           uint64_t until) {
  Pool *pool = &refutation->pool;
  refutation->until = until;
  refutation->state = RUNNING;
  refutation->rounds = refutation->idle_rounds = refutation->wide_rounds = 0;
  engine_limit_refinement(pool->engine, REFINEMENTS);
  set_generations(pool, refutation->settings->as_z3);
  Verdict verdict = engine_check(pool->engine, assumptions, NULL, core);
  if (pool->context->budget.stop) return OUTCOME_PAUSED;
  if (verdict == VERDICT_UNSAT) journal_finding(pool->context, &pool->finding);
  if (verdict == VERDICT_UNSAT) return OUTCOME_UNSAT;
  return verdict && refutation->state == RUNNING ? OUTCOME_PAUSED : OUTCOME_EXHAUSTED;
}

static void *create(const Problem *problem, const void *settings, int variant) {
  if (problem->wanted == VERDICT_SAT) return NULL;
  Refutation *refutation = refutation_create(problem->context, settings);
  Pool *pool = &refutation->pool;
  refutation->problem = problem;
  refutation->variant = variant;
  engine_add(pool->engine, pool_prepare(pool, problem->formula));
  for (size_t i = 0; i < SOURCE_LIMIT; i++) {
    const InstanceSource *source = refutation->settings->sources[i];
    if (source && source->create)
      refutation->sources[i] = source->create(pool, problem->formula, variant);
  }
  return refutation;
}

static Outcome advance(void *state, uint64_t until) {
  Refutation *refutation = state;
  const Problem *problem = refutation->problem;
  uint64_t now = problem->context->budget.steps;
  bool is_short = refutation->settings->short_runs;
  if (is_short) until = now + SHORT_RUN + (until == UINT64_MAX ? 0 : (until - now) / 16);
  Outcome outcome = refutation_advance(refutation, problem->assumptions, problem->core, until);
  bool has_next = outcome == OUTCOME_PAUSED ||
                  (refutation->state == SATURATED && refutation->variant < SHORT_RUNS);
  return is_short && has_next ? OUTCOME_NEXT : outcome;
}

static void destroy(void *state) {
  pool_end_check(refutation_pool(state));
  refutation_destroy(state);
}

const Method instantiation_method = {create, advance, destroy, MATCHING_PACE};
