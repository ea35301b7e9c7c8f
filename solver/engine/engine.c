/* A scope is a guard, assumed until it is popped. Popped formulas and old assumptions stay in the
 * SAT solver, where each costs a little in every round; so once they outweigh the rest, the search
 * is built anew from the formulas that are left. */
#include "solver/engine/engine.h"

#include "solver/engine/ground.h"
#include "solver/engine/search.h"
#include "theories/model_builder.h"

enum { GARBAGE_ALLOWANCE = 400, CHECKS_OF_GARBAGE = 4 };

typedef struct {
  Term guard;
  size_t formula_count;
  size_t size; /* the gates that its own formulas brought */
} Scope;

struct Engine {
  Context *context;
  EngineSettings settings;
  Search *search;
  Ground *ground;
  Terms formulas; /* each under the guard of its scope */
  size_t taught;  /* those that the search has got */
  VECTOR(Scope) scopes;
  size_t garbage, largest_growth; /* in gates */
  uint64_t refinements;
  Term epoch; /* with a guest, the first assumption; a new one undoes work that a limit cut short */
  bool is_stale; /* the budget was over while the search had it, so clauses may be missing */
};

static void start_search(Engine *engine) {
  bool has_bits = false;
  EACH (formula, engine->formulas) has_bits |= term_has(engine->context, formula, HAS_BITS);
  search_destroy(engine->search);
  ground_destroy(engine->ground);
  if (engine->settings.dense)
    engine->search = search_create(engine->context, engine->settings.own, engine->settings.order);
  else
    engine->ground = ground_create(engine->context, engine->settings.closed, has_bits,
                                   engine->settings.guest, engine->settings.guest_state);
  engine->taught = engine->garbage = engine->largest_growth = 0;
  engine->is_stale = false;
  EACH_PLACE (scope, engine->scopes) scope->size = 0;
}

Engine *engine_create(Context *context, EngineSettings settings) {
  Engine *engine = NEW(Engine);
  *engine = (Engine){.context = context, .settings = settings, .refinements = UINT64_MAX};
  return engine;
}

void engine_destroy(Engine *engine) {
  if (!engine) return;
  search_destroy(engine->search);
  ground_destroy(engine->ground);
  RELEASE(&engine->formulas, &engine->scopes);
  free(engine);
}

static size_t size_of(const Engine *engine) {
  return engine->ground ? ground_size(engine->ground) : 0;
}

void engine_add(Engine *engine, Term formula) {
  if (!engine->scopes.count) {
    PUSH(engine->formulas, formula);
    return;
  }
  SCOPED Terms conjuncts = {0};
  term_conjuncts(engine->context, formula, &conjuncts);
  EACH (conjunct, conjuncts)
    PUSH(engine->formulas, term_or(engine->context, -LAST(engine->scopes).guard, conjunct));
}

static void note_limits(Engine *engine) {
  const Budget *budget = &engine->context->budget;
  engine->is_stale |=
      engine->settings.guest ? ground_is_cut_short(engine->ground) : budget_is_over(budget);
}

static void teach(Engine *engine, Term formula) {
  if (engine->search) search_assert(engine->search, formula);
  else ground_assert(engine->ground, formula);
  note_limits(engine);
}

void engine_push(Engine *engine) {
  assert(!engine->settings.own);
  PUSH(engine->scopes,
       {term_variable(engine->context, NULL, SORT_BOOL, 0), engine->formulas.count, 0});
}

void engine_pop(Engine *engine) {
  Scope scope = POP(engine->scopes);
  engine->formulas.count = scope.formula_count;
  if (engine->taught <= scope.formula_count) return;
  engine->taught = scope.formula_count;
  engine->garbage += scope.size + 1;
  teach(engine, -scope.guard);
}

static void bring_up_to_date(Engine *engine) {
  bool cluttered = engine->garbage > GARBAGE_ALLOWANCE + size_of(engine) / 2 +
                                         CHECKS_OF_GARBAGE * engine->largest_growth;
  if (cluttered || engine->is_stale || (!engine->search && !engine->ground)) start_search(engine);
  for (size_t next = 0; engine->taught < engine->formulas.count && !engine->is_stale &&
                        !budget_is_over(&engine->context->budget);
       engine->taught++) {
    while (next < engine->scopes.count &&
           engine->scopes.items[next].formula_count <= engine->taught)
      next++;
    size_t before = size_of(engine);
    teach(engine, engine->formulas.items[engine->taught]);
    if (next) engine->scopes.items[next - 1].size += size_of(engine) - before;
  }
}

/* What a guest adds may be garbage once the innermost scope is popped. But the next check may need
 * it again, so that a few checks' worth is no reason to start anew. */
static void note_growth(Engine *engine, size_t growth) {
  if (engine->scopes.count) LAST(engine->scopes).size += growth;
  if (growth > engine->largest_growth) engine->largest_growth = growth;
}

static Verdict check_sparse(Engine *engine, const Terms *assumptions, Model *model, Terms *core) {
  Combination *theories = ground_theories(engine->ground);
  SCOPED Map marked = {0};
  if (engine->settings.keeps_sums) map_insert_all(&marked, assumptions);
  theories->lemmas.marked = engine->settings.keeps_sums ? &marked : NULL;
  theories->refinements = engine->refinements;
  engine->garbage += ground_assume(engine->ground, assumptions, engine->scopes.count + 1);
  size_t before = size_of(engine);
  Verdict verdict = ground_solve(engine->ground, model, core);
  if (engine->settings.guest) note_growth(engine, size_of(engine) - before);
  theories->lemmas.marked = NULL;
  return verdict;
}

Verdict engine_check(Engine *engine, const Terms *assumptions, Model *model, Terms *core) {
  SCOPED Terms assumed = {0};
  SCOPED Terms blamed = {0};
  if (budget_is_over(&engine->context->budget)) return VERDICT_UNKNOWN;
  bring_up_to_date(engine);
  if (engine->is_stale || engine->taught < engine->formulas.count) return VERDICT_UNKNOWN;
  if (engine->settings.guest && !engine->epoch)
    engine->epoch = term_variable(engine->context, NULL, SORT_BOOL, 0);
  if (engine->epoch) PUSH(assumed, engine->epoch);
  EACH (scope, engine->scopes) PUSH(assumed, scope.guard);
  APPEND(assumed, *assumptions);
  Verdict verdict = engine->search ? search_solve(engine->search, model, &assumed, &blamed)
                                   : check_sparse(engine, &assumed, model, &blamed);
  note_limits(engine);
  if (engine->context->budget.stop) engine->epoch = 0;
  size_t guards = 0; /* a core lists assumptions in their order */
  EACH (scope, engine->scopes)
    guards += guards < blamed.count && blamed.items[guards] == scope.guard;
  for (size_t i = guards; core && i < blamed.count; i++) PUSH(*core, blamed.items[i]);
  return verdict;
}

const Terms *engine_literals(const Engine *engine) { return ground_literals(engine->ground); }
const Egraph *engine_egraph(const Engine *engine) {
  return ground_theories(engine->ground)->egraph;
}

void engine_fill_candidate(Engine *engine, Model *model) {
  build_model(ground_theories(engine->ground), engine_literals(engine), model);
}

Term engine_number(const Engine *engine, Term term) {
  Arithmetic *arithmetic = ground_theories(engine->ground)->arithmetic;
  /* A leaf that the last check did not track has a stale value, perhaps not even an integer. */
  if (term_kind(engine->context, term) == OP_SUM)
    EACH (leaf, term_info(engine->context, term)->children)
      if (!arithmetic_value(arithmetic, leaf)) return 0;
  return arithmetic_value(arithmetic, term);
}

void engine_limit_refinement(Engine *engine, uint64_t rounds) {
  engine->refinements = rounds;
  if (engine->ground) ground_theories(engine->ground)->refinements = rounds;
}

bool engine_has_wrong_products(const Engine *engine) {
  const Combination *theories = ground_theories(engine->ground);
  return theories->nonlinear.count && !theories->refinements;
}

void engine_sums(const Engine *engine, const Terms *literals, Terms *sums) {
  const Terms *records = &ground_theories(engine->ground)->lemmas.sums;
  SCOPED Map present = {0};
  map_insert_all(&present, literals);
  for (size_t start = 0; start < records->count;) {
    Terms run = integers_next_run(records, &start);
    size_t met = 1;
    while (met < run.count && map_get(&present, run.items[met])) met++;
    if (met == run.count && map_insert(&present, run.items[0])) PUSH(*sums, run.items[0]);
  }
}
