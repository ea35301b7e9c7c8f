#include "solver/instances/instantiation.h"

#include "theories/array/array.h"

enum {
  SURE_ROUNDS = 3,  /* between those that match up to equal values */
  ARRAY_LIMIT = 12, /* that are compared in pairs */
  SHORT_RUN = 5000, /* steps, and a sixteenth of the turn */
  SHORT_RUNS = 100  /* after these, one that finds nothing to match is the last */
};

typedef struct {
  const Problem *problem;
  const Instantiation *settings;
  Pool pool;
  void *sources[SOURCE_LIMIT];
  Arrays arrays;
  int sure_rounds; /* since the last that matched up to equal values */
  int variant;
} Refutation;

static void *create(const Problem *problem, const void *settings, int variant) {
  if (problem->wanted == VERDICT_SAT) return NULL;
  Refutation *refutation = NEW(Refutation);
  *refutation = (Refutation){problem, settings, .variant = variant};
  pool_initialize(&refutation->pool, problem->context, problem->formula,
                  refutation->settings->style);
  for (size_t i = 0; i < SOURCE_LIMIT; i++) {
    const InstanceSource *source = refutation->settings->sources[i];
    if (source && source->create)
      refutation->sources[i] = source->create(&refutation->pool, problem->formula, variant);
  }
  return refutation;
}

static void destroy(void *state) {
  Refutation *refutation = state;
  for (size_t i = 0; i < SOURCE_LIMIT; i++)
    if (refutation->sources[i]) refutation->settings->sources[i]->destroy(refutation->sources[i]);
  pool_release(&refutation->pool);
  arrays_release(&refutation->arrays);
  free(refutation);
}

/* The engine takes two arrays under a function for different, and need not say where. Here each
 * pair gets an index for that, which triggers can match. False if there is no new pair. */
static bool compare_arrays(Pool *pool, Arrays *known_pairs) {
  Context *context = pool->context;
  const Egraph *egraph = engine_egraph(pool->engine);
  SCOPED Map seen = {0};
  SCOPED Terms arrays = {0};
  uint32_t known = known_pairs->witnesses.count;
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
        pool_add_formula(pool, TERM_TRUE,
                         arrays_extensionality(known_pairs, context, array, arrays.items[i]), 1);
  return known_pairs->witnesses.count > known;
}

/* Numbers that merely share a value are one class in the engine's model. Matching up to that brings
 * instances about unrelated terms, and hides the right ones behind them. But only so are the
 * equalities seen that follow from arithmetic. So unless the settings ask for it in every round, it
 * is done in one round of four, and in a last one before giving up. */
static bool gather_offers(Refutation *refutation) {
  const Instantiation *settings = refutation->settings;
  Pool *pool = &refutation->pool;
  if (!settings->up_to_values)
    refutation->sure_rounds = (refutation->sure_rounds + 1) % (SURE_ROUNDS + 1);
  if (refutation->sure_rounds) engine_retract_guesses(pool->engine);
  pool_start_round(pool);
  for (size_t i = 0; i < SOURCE_LIMIT && settings->sources[i]; i++)
    if (!settings->sources[i]->offer(refutation->sources[i], pool)) return false;
  return true;
}

/* False if there is nothing to go on with. */
static bool make_progress(Refutation *refutation) {
  bool round_was_sure = refutation->sure_rounds;
  if (refutation->pool.instances.count) pool_admit(&refutation->pool);
  else if (round_was_sure) refutation->sure_rounds = SURE_ROUNDS; /* the next one is not */
  else return compare_arrays(&refutation->pool, &refutation->arrays);
  return true;
}

static Outcome give_up(const Refutation *refutation) {
  const Problem *problem = refutation->problem;
  if (problem->context->options.mbqi == 0)
    engine_check(refutation->pool.engine, problem->assumptions, problem->model, NULL);
  return refutation->settings->short_runs && refutation->variant < SHORT_RUNS ? OUTCOME_NEXT
                                                                              : OUTCOME_EXHAUSTED;
}

static Outcome advance(void *state, uint64_t until) {
  Refutation *refutation = state;
  const Problem *problem = refutation->problem;
  Context *context = problem->context;
  bool is_short = refutation->settings->short_runs;
  if (is_short)
    until = context->budget.steps + SHORT_RUN +
            (until == UINT64_MAX ? 0 : (until - context->budget.steps) / 16);
  while (!turn_is_over(context, until)) {
    context->statistics.rounds++;
    Verdict verdict =
        engine_check(refutation->pool.engine, problem->assumptions, NULL, problem->core);
    if (context->budget.stop) break;
    if (verdict == VERDICT_UNSAT) journal_finding(context, &refutation->pool.finding);
    if (verdict == VERDICT_UNSAT) return OUTCOME_UNSAT;
    if (!verdict || !gather_offers(refutation)) return OUTCOME_EXHAUSTED;
    if (!out_of_budget(context) && !make_progress(refutation)) return give_up(refutation);
  }
  return is_short ? OUTCOME_NEXT : OUTCOME_PAUSED;
}

const Method instantiation_method = {create, advance, destroy, PATIENT_PACE};
