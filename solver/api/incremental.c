#include "solver/api/incremental.h"

#include "core/invariants.h"
#include "solver/engine/engine.h"
#include "solver/prep/choices.h"
#include "solver/prep/columns.h"
#include "solver/prep/locals.h"
#include "solver/prep/pigeons.h"
#include "solver/prep/symmetry.h"

/* A batch that has been done anew this often keeps all its constants. */
enum { ATTEMPT_LIMIT = 2 };

/* The assertions of one scope that came between two checks. All batches but the first lie in a
 * scope of the engine. */
typedef struct {
  size_t end; /* in `formulas` */
  Term formula;
  Term reduced; /* without its local constants; 0 while that is still to be done */
  Terms constants, definitions;
  Terms private; /* the constants of which `reduced` says other things than `formula` */
  int attempts;
} Batch;

struct Incremental {
  Context *context;
  Engine *engine;
  Terms formulas;
  VECTOR(Batch) batches;
  size_t added; /* batches that the engine has */
  Map owners;   /* constant -> 1 + the first batch that has it */
  Map shared;   /* constants that more than one batch or an assumption has had */
  Map removed;
};

Incremental *incremental_create(Context *context) {
  Incremental *incremental = NEW(Incremental);
  incremental->context = context;
  return incremental;
}

static void withdraw_from(Incremental *incremental, size_t first) {
  for (; incremental->added > first; incremental->added--) {
    if (incremental->added > 1) {
      engine_pop(incremental->engine);
      continue;
    }
    engine_destroy(incremental->engine);
    incremental->engine = NULL;
  }
}

static void forget_reduction(Incremental *incremental, Batch *batch) {
  EACH (constant, batch->private) map_set(&incremental->removed, constant, 0);
  batch->definitions.count = batch->private.count = 0;
  batch->reduced = 0;
}

/* Drops each batch that reaches beyond the first `count` formulas. */
static void drop_batches(Incremental *incremental, size_t count) {
  while (incremental->batches.count && LAST(incremental->batches).end > count) {
    Batch batch = POP(incremental->batches);
    withdraw_from(incremental, incremental->batches.count);
    forget_reduction(incremental, &batch);
    EACH (constant, batch.constants) map_set(&incremental->owners, constant, 0);
    RELEASE(&batch.constants, &batch.definitions, &batch.private);
  }
  incremental->formulas.count = incremental->batches.count ? LAST(incremental->batches).end : 0;
}

void incremental_destroy(Incremental *incremental) {
  if (!incremental) return;
  EACH_PLACE (batch, incremental->batches)
    RELEASE(&batch->constants, &batch->definitions, &batch->private);
  engine_destroy(incremental->engine);
  RELEASE(&incremental->formulas, &incremental->batches, &incremental->owners, &incremental->shared,
          &incremental->removed);
  free(incremental);
}

static void share(Incremental *incremental, Term constant) {
  map_insert(&incremental->shared, constant);
  if (!map_get(&incremental->removed, constant)) return;
  size_t number = (size_t)map_get(&incremental->owners, constant) - 1;
  withdraw_from(incremental, number);
  forget_reduction(incremental, &incremental->batches.items[number]);
}

static void add_batch(Incremental *incremental, const Terms *formulas) {
  Context *context = incremental->context;
  SCOPED Terms constants = {0};
  APPEND(incremental->formulas, *formulas);
  Batch batch = {.end = incremental->formulas.count, .formula = term_and_all(context, formulas)};
  term_constants(context, formulas, &constants);
  EACH (constant, constants) {
    if (map_get(&incremental->owners, constant)) {
      share(incremental, constant);
      continue;
    }
    map_set(&incremental->owners, constant, (int32_t)incremental->batches.count + 1);
    PUSH(batch.constants, constant);
  }
  PUSH(incremental->batches, batch);
}

static void update_batches(Incremental *incremental, const Terms *formulas,
                           const Integers *depths) {
  drop_batches(incremental, integers_common_prefix(&incremental->formulas, formulas));
  for (size_t start = incremental->formulas.count, end = start; start < formulas->count;
       start = end) {
    while (end < formulas->count && depths->items[end] == depths->items[start]) end++;
    add_batch(incremental, &(Terms){formulas->items + start, end - start, 0});
  }
}

static void reduce(Incremental *incremental, Batch *batch) {
  Context *context = incremental->context;
  const Map *shared = &incremental->shared;
  Term formula = has_too_many_pigeons(context, batch->formula) ? TERM_FALSE : batch->formula;
  if (batch->attempts++ < ATTEMPT_LIMIT) {
    formula =
        term_checked(context, eliminate_locals(context, formula, shared, &batch->definitions));
    formula = term_checked(context, merge_columns(context, formula, shared, &batch->definitions));
    formula = term_checked(context, break_symmetry(context, formula, shared, &batch->private));
  }
  batch->reduced = term_checked(context, simplify_choices(context, formula));
  for (size_t i = 0; i < batch->definitions.count; i += 2)
    PUSH(batch->private, batch->definitions.items[i]);
  map_insert_all(&incremental->removed, &batch->private);
}

static void update_engine(Incremental *incremental) {
  if (!incremental->engine)
    incremental->engine = engine_create(incremental->context, (EngineSettings){0});
  for (; incremental->added < incremental->batches.count; incremental->added++) {
    Batch *batch = &incremental->batches.items[incremental->added];
    if (!batch->reduced) reduce(incremental, batch);
    if (incremental->added) engine_push(incremental->engine);
    engine_add(incremental->engine, batch->reduced);
  }
}

Verdict incremental_check(Incremental *incremental, const Terms *formulas, const Integers *depths,
                          const Terms *assumptions, Model *model, Terms *core) {
  SCOPED Terms constants = {0};
  update_batches(incremental, formulas, depths);
  term_constants(incremental->context, assumptions, &constants);
  EACH (constant, constants) share(incremental, constant);
  update_engine(incremental);
  Verdict verdict = engine_check(incremental->engine, assumptions, model, core);
  if (verdict != VERDICT_SAT) return verdict;
  EACH (batch, incremental->batches) locals_extend_model(&batch.definitions, model);
  /* Evaluation has the last word on every model that the theories make. */
  return model_holds_all(model, formulas) && model_holds_all(model, assumptions) ? VERDICT_SAT
                                                                                 : VERDICT_UNKNOWN;
}
