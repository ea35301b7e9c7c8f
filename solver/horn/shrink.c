#include "solver/horn/shrink.h"

#include "solver/engine/engine.h"
#include "solver/horn/cells.h"
#include "solver/horn/folds.h"
#include "solver/horn/method.h"

enum { LEAST_STEPS = 1500, EFFORT_SHARE = 8, PART_DEPTH = 3, TINY = 8 };

typedef struct {
  Context *context;
  HornSystem *system;
  Engine **engines; /* by clause */
  bool is_plain;    /* no invariant has a quantifier or a fold */
} Shrinker;

static Term invariant_of(const HornSystem *system, size_t number) {
  return term_and_all(system->context, &system->predicates.items[number].invariants);
}

static void set_invariant(HornSystem *system, size_t number, Term formula) {
  Terms *invariants = &system->predicates.items[number].invariants;
  invariants->count = 0;
  term_conjuncts(system->context, formula, invariants);
}

/* Quantifiers and folds need instances, and those depend on the question. The premises that have a
 * quantifier are all blamed. */
static Verdict check_with_instances(Shrinker *shrinker, Term constraint, const Terms *premises,
                                    Terms *core) {
  Context *context = shrinker->context;
  SCOPED Terms quantified = {0};
  SCOPED Terms plain = {0};
  EACH (premise, *premises) {
    Terms *list = term_has(context, premise, HAS_QUANTIFIER) ? &quantified : &plain;
    PUSH(*list, premise);
  }
  Term formula = term_and(context, constraint, term_and_all(context, &quantified));
  if (quantified.count)
    formula = instantiate_at_indices(context, formula, term_and_all(context, &plain));
  Engine *engine = engine_create(context, (EngineSettings){0});
  engine_add(engine, formula);
  engine_add(engine, fold_lemmas(context, &shrinker->system->folds,
                                 term_and(context, formula, term_and_all(context, &plain))));
  Verdict verdict = engine_check(engine, &plain, NULL, core);
  engine_destroy(engine);
  if (core) APPEND(*core, quantified);
  return verdict;
}

/* Whether the clause leads from the premises into `lemma`. `core` may be NULL. */
static bool leads_into(Shrinker *shrinker, int32_t number, Terms *premises, Term lemma,
                       Terms *core) {
  Context *context = shrinker->context;
  const Clause *clause = shrinker->system->clauses.items + number;
  if (lemma == TERM_TRUE) return true;
  if (shrinker->is_plain && !shrinker->engines[number]) {
    shrinker->engines[number] = engine_create(context, (EngineSettings){0});
    engine_add(shrinker->engines[number], clause->constraint);
  }
  PUSH(*premises, -call_apply(shrinker->system, clause->head, lemma));
  budget_charge(&context->budget, premises->count / 2);
  Verdict verdict = shrinker->is_plain
                        ? engine_check(shrinker->engines[number], premises, NULL, core)
                        : check_with_instances(shrinker, clause->constraint, premises, core);
  premises->count--;
  return verdict == VERDICT_UNSAT && !out_of_budget(context);
}

/* `needed` lists pairs of a predicate and a lemma, as tuples labelled with the predicate. Those of
 * the body that are on it already get the first try. */
static bool support_lemma(Shrinker *shrinker, int32_t number, Term lemma, Terms *needed) {
  Context *context = shrinker->context;
  SCOPED Terms known = {0};
  SCOPED Terms all = {0};
  SCOPED Terms entries = {0};
  SCOPED Terms core = {0};
  EACH (call, shrinker->system->clauses.items[number].body)
    EACH (invariant, call_predicate(shrinker->system, call)->invariants) {
      PUSH(entries, call_create(context, call_number(context, call), TERMS(invariant)));
      PUSH(all, call_apply(shrinker->system, call, invariant));
      if (integers_contain(needed, LAST(entries))) PUSH(known, LAST(all));
    }
  if (known.count && leads_into(shrinker, number, &known, lemma, NULL)) return true;
  if (!leads_into(shrinker, number, &all, lemma, &core)) return false;
  EACH (entry, entries)
    if (integers_contain(&core, all.items[entry_index]) && !integers_contain(needed, entry))
      PUSH(*needed, entry);
  return true;
}

/* Follows the unsat cores back from the goal. */
static void keep_needed_lemmas(Shrinker *shrinker) {
  Context *context = shrinker->context;
  HornSystem *system = shrinker->system;
  SCOPED Terms needed = {0};
  PUSH(needed, call_create(context, GOAL, TERMS(TERM_FALSE)));
  EACH (entry, needed)
    EACH (clause, call_predicate(system, entry)->clauses)
      if (!support_lemma(shrinker, clause, term_child(context, entry, 0), &needed)) return;
  EACH_PLACE (predicate, system->predicates) predicate->invariants.count = 0;
  EACH (entry, needed)
    PUSH(call_predicate(system, entry)->invariants, term_child(context, entry, 0));
}

static bool clauses_hold(Shrinker *shrinker, const Integers *clauses) {
  const HornSystem *system = shrinker->system;
  EACH (number, *clauses) {
    const Clause *clause = system->clauses.items + number;
    SCOPED Terms premises = {0};
    EACH (call, clause->body)
      EACH (invariant, call_predicate(system, call)->invariants)
        PUSH(premises, call_apply(system, call, invariant));
    if (!leads_into(shrinker, number, &premises,
                    invariant_of(system, (size_t)call_number(shrinker->context, clause->head)),
                    NULL))
      return false;
  }
  return true;
}

/* Leaves out the `*place`th part, counted through the Boolean skeleton; the count runs down. */
static Term without_part(Context *context, Term formula, int depth, size_t *place, bool *weakens) {
  SCOPED Terms parts = {0};
  if (term_kind(context, formula) != OP_AND || !depth) return formula;
  APPEND(parts, term_info(context, formula)->children);
  EACH_PLACE (part, parts)
    if (!(*place)--) *part = TERM_TRUE, *weakens = formula > 0;
  EACH_PLACE (part, parts)
    *part = term_signed(
        without_part(context, term_signed(*part, formula > 0), depth - 1, place, weakens),
        formula > 0);
  return term_signed(term_and_all(context, &parts), formula > 0);
}

/* A weaker invariant can only break the clauses that use it, and a stronger one its own. */
static void drop_parts(Shrinker *shrinker, size_t number) {
  HornSystem *system = shrinker->system;
  const Predicate *predicate = system->predicates.items + number;
  for (size_t kept = 0; !out_of_budget(shrinker->context);) {
    bool weakens = false;
    Term before = invariant_of(system, number),
         after = without_part(shrinker->context, before, PART_DEPTH, &(size_t){kept}, &weakens);
    if (after == before) return;
    set_invariant(system, number, after);
    if (clauses_hold(shrinker, weakens ? &predicate->users : &predicate->clauses)) continue;
    set_invariant(system, number, before);
    kept++;
  }
}

static void set_invariants(HornSystem *system, Term all) {
  EACH (invariant, term_info(system->context, all)->children)
    set_invariant(system, GOAL + invariant_index, invariant);
}

static Term all_invariants(const HornSystem *system) {
  SCOPED Terms all = {0};
  for (size_t number = GOAL; number < system->predicates.count; number++)
    PUSH(all, invariant_of(system, number));
  return term_tuple(system->context, 0, &all);
}

/* The engine that has won often needs nothing of what the others have shared. */
static void keep_newest_lemmas(Shrinker *shrinker) {
  HornSystem *system = shrinker->system;
  Term before = all_invariants(system);
  bool holds = true;
  EACH (predicate, system->predicates)
    if (predicate.invariants.count)
      set_invariant(system, predicate_index, LAST(predicate.invariants));
  EACH (predicate, system->predicates) holds = holds && clauses_hold(shrinker, &predicate.clauses);
  if (!holds) set_invariants(system, before);
}

void shrink_invariants(HornSystem *system, uint64_t effort) {
  Context *context = system->context;
  Shrinker shrinker = {context, system, allocate(system->clauses.count + 1, sizeof(Engine *)),
                       !system->folds.count &&
                           !term_has(context, all_invariants(system), HAS_QUANTIFIER)};
  uint64_t limit = budget_narrow(&context->budget, LEAST_STEPS + effort / EFFORT_SHARE);
  keep_newest_lemmas(&shrinker);
  for (size_t number = GOAL; number < system->predicates.count; number++)
    set_invariant(system, number, invariant_of(system, number));
  keep_needed_lemmas(&shrinker);
  for (size_t number = GOAL + 1; number < system->predicates.count; number++)
    drop_parts(&shrinker, number);
  budget_widen(&context->budget, limit);
  EACH (clause, system->clauses) engine_destroy(shrinker.engines[clause_index]);
  free(shrinker.engines);
}

static size_t size_of(const Context *context, Term term) {
  SCOPED Map seen = {0};
  SCOPED Terms subterms = {0};
  term_subterms(context, term, true, &seen, &subterms);
  return subterms.count;
}

/* Where Spacer has listed the points of a line, the affine hull has the line. */
static bool guess_anew(HornSystem *system, uint64_t effort) {
  Budget *budget = &system->context->budget;
  Problem problem = {system->context, .system = system};
  EACH_PLACE (predicate, system->predicates) predicate->invariants.count = 0;
  uint64_t limit = budget_narrow(budget, LEAST_STEPS + effort / EFFORT_SHARE);
  void *guesser = guess_method.create(&problem, NULL, 0);
  Outcome outcome = guess_method.advance(guesser, UINT64_MAX);
  guess_method.destroy(guesser);
  return !budget_widen(budget, limit) && outcome == OUTCOME_SAT;
}

bool simplify_invariants(HornSystem *system, uint64_t effort) {
  Context *context = system->context;
  if (system->property) return false;
  Term found = all_invariants(system);
  shrink_invariants(system, effort);
  Term best = all_invariants(system);
  if (size_of(context, best) > TINY + system->predicates.count && guess_anew(system, effort)) {
    shrink_invariants(system, effort);
    if (size_of(context, all_invariants(system)) < size_of(context, best))
      best = all_invariants(system);
  }
  set_invariants(system, best);
  return best != found;
}
