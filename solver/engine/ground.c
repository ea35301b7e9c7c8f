#include "solver/engine/ground.h"

#include "solver/engine/domains.h"
#include "solver/engine/relevance.h"

enum { LONG_SEARCH = 100 };

/* Its clauses, and then the literals of its occasion, lie in `lemma_literals`. */
typedef struct {
  uint32_t clauses, occasion, end;
  uint32_t taken;  /* the last round in which it was relevant */
  uint32_t active; /* the series of checks in which it is, with or without its occasion */
} Lemma;

struct Ground {
  Context *context;
  Clauses clauses;
  Relevance relevance;
  Combination *combination;
  Literals roots; /* the asserted clauses, each ended by 0 */
  Map asserted;
  size_t defined_leaves;
  VECTOR(Lemma) lemmas;
  Literals lemma_literals;
  Map lemma_numbers;
  Terms assumptions; /* of the last check */
  Literals assumed;
  uint32_t series; /* changes when they do */
  bool has_domain; /* `encode_domain` has been tried */
};

Ground *ground_create(Context *context, const Model *closed) {
  Ground *ground = NEW(Ground);
  *ground = (Ground){.context = context,
                     .relevance.clauses = &ground->clauses,
                     .combination = combination_create(context, closed),
                     .series = 1};
  clauses_initialize(&ground->clauses, context);
  return ground;
}

void ground_destroy(Ground *ground) {
  if (!ground) return;
  clauses_release(&ground->clauses);
  relevance_release(&ground->relevance);
  combination_destroy(ground->combination);
  RELEASE(&ground->roots, &ground->asserted, &ground->lemmas, &ground->lemma_literals,
          &ground->lemma_numbers, &ground->assumptions, &ground->assumed);
  free(ground);
}

size_t ground_size(const Ground *ground) { return ground->clauses.gates.count; }
Combination *ground_theories(const Ground *ground) { return ground->combination; }
const Terms *ground_literals(const Ground *ground) { return &ground->relevance.literals; }

/* A disjunction at the top needs no gate. */
static void add_clause(Ground *ground, Term formula, Literals *clauses) {
  const TermInfo *info = term_info(ground->context, formula);
  size_t start = clauses->count;
  if (formula < 0 && info->kind == OP_AND)
    EACH (child, info->children) PUSH(*clauses, clauses_encode(&ground->clauses, -child));
  else PUSH(*clauses, clauses_encode(&ground->clauses, formula));
  clauses_add(&ground->clauses, clauses->items + start, clauses->count - start);
  PUSH(*clauses, 0);
}

static void learn_conflicts(Ground *ground) {
  Terms *conflicts = &ground->combination->lemmas.conflicts;
  for (size_t start = 0; start < conflicts->count;) {
    Terms conflict = integers_next_run(conflicts, &start);
    clauses_forbid(&ground->clauses, &conflict);
  }
  conflicts->count = 0;
}

/* A Boolean variable that stands in one sign only, as a guard does, is best given that sign. */
static void steer_pure_variable(Ground *ground, Term leaf) {
  Literal literal = clauses_literal(&ground->clauses, leaf);
  if (term_kind(ground->context, leaf) == OP_VARIABLE)
    cadical_phase(ground->clauses.sat, literal,
                  !clauses_gate(&ground->clauses, literal)->encoded[literal < 0]);
}

static void define_new_leaves(Ground *ground) {
  while (ground->defined_leaves < ground->clauses.leaves.count) {
    Term leaf = ground->clauses.leaves.items[ground->defined_leaves++];
    steer_pure_variable(ground, leaf);
    if (!relevance_define(&ground->relevance, abs(leaf))) continue;
    combination_register(ground->combination, abs(leaf));
    learn_conflicts(ground);
  }
}

void ground_assert(Ground *ground, Term formula) {
  if (formula == TERM_TRUE || !map_insert(&ground->asserted, formula)) return;
  if (formula > 0 && term_kind(ground->context, formula) == OP_AND)
    EACH (child, term_info(ground->context, formula)->children) ground_assert(ground, child);
  else add_clause(ground, formula, &ground->roots);
  define_new_leaves(ground);
}

void ground_retire(Ground *ground, Term guard) {
  Literal off = clauses_encode(&ground->clauses, -guard);
  size_t kept = 0;
  clauses_add(&ground->clauses, &off, 1);
  for (size_t start = 0; start < ground->roots.count;) {
    Literals clause = integers_next_run(&ground->roots, &start);
    if (integers_contain(&clause, off)) continue;
    memmove(ground->roots.items + kept, clause.items, (clause.count + 1) * sizeof(Literal));
    kept += clause.count + 1;
  }
  ground->roots.count = kept;
}

static void take_clauses(Ground *ground, const Literals *clauses, size_t start, size_t end) {
  while (start < end) {
    Literals clause = integers_next_run(clauses, &start);
    relevance_take_clause(&ground->relevance, clause.items, clause.count);
  }
}

static bool is_called_for(const Ground *ground, const Lemma *lemma) {
  if (lemma->active == ground->series) return true;
  for (size_t i = lemma->occasion; i < lemma->end; i++)
    if (!relevance_has(&ground->relevance, ground->lemma_literals.items[i])) return false;
  return lemma->occasion < lemma->end;
}

static void find_relevant_literals(Ground *ground) {
  Relevance *relevance = &ground->relevance;
  relevance_start(relevance);
  EACH_PLACE (literal, ground->assumed) relevance_take_clause(relevance, literal, 1);
  take_clauses(ground, &ground->roots, 0, ground->roots.count);
  relevance_finish(relevance);
  EACH_PLACE (lemma, ground->lemmas) {
    if (!is_called_for(ground, lemma)) continue;
    lemma->taken = relevance->round;
    take_clauses(ground, &ground->lemma_literals, lemma->clauses, lemma->occasion);
    relevance_finish(relevance);
  }
  budget_charge(&ground->context->budget,
                relevance->literals.count / 8 + ground->lemmas.count / 64);
}

static void add_lemma(Ground *ground, const Terms *run) {
  Lemma lemma = {.clauses = (uint32_t)ground->lemma_literals.count,
                 .active = run->count == 1 ? ground->series : 0};
  add_clause(ground, run->items[0], &ground->lemma_literals);
  lemma.occasion = (uint32_t)ground->lemma_literals.count;
  for (size_t i = 1; i < run->count; i++)
    PUSH(ground->lemma_literals, clauses_encode(&ground->clauses, run->items[i]));
  lemma.end = (uint32_t)ground->lemma_literals.count;
  PUSH(ground->lemmas, lemma);
  map_set(&ground->lemma_numbers, run->items[0], (int32_t)ground->lemmas.count);
}

/* What a round's lemmas have changed. */
typedef enum { NOTHING, RELEVANCE, CLAUSES } Progress;

/* A lemma that was first wanted for one series of checks may later be wanted for good. */
static bool gains_occasion(const Lemma *lemma, const Terms *run) {
  return lemma->occasion == lemma->end && run->count > 1;
}

static Progress learn(Ground *ground) {
  const Lemmas *found = &ground->combination->lemmas;
  size_t old_count = ground->lemmas.count;
  Progress progress = NOTHING;
  bool has_conflicts = found->conflicts.count;
  ground->context->statistics.theory_lemmas += found->count;
  learn_conflicts(ground);
  for (size_t start = 0; start < found->formulas.count;) {
    Terms run = integers_next_run(&found->formulas, &start);
    size_t number = (size_t)map_get(&ground->lemma_numbers, run.items[0]);
    if (run.items[0] == TERM_TRUE || number > old_count) continue;
    if (!number || gains_occasion(&ground->lemmas.items[number - 1], &run)) {
      add_lemma(ground, &run);
    } else if (ground->lemmas.items[number - 1].taken != ground->relevance.round) {
      ground->lemmas.items[number - 1].active = ground->series;
      progress = RELEVANCE;
    }
  }
  return has_conflicts || ground->lemmas.count > old_count ? CLAUSES : progress;
}

size_t ground_assume(Ground *ground, const Terms *assumptions) {
  define_new_leaves(ground);
  size_t before = ground_size(ground);
  ground->assumed.count = 0;
  bool same = assumptions->count == ground->assumptions.count;
  EACH (assumption, *assumptions) {
    same = same && assumption == ground->assumptions.items[assumption_index];
    /* To assume a guard is not to use it in the other sign. */
    Literal known = term_kind(ground->context, assumption) == OP_VARIABLE
                        ? clauses_literal(&ground->clauses, assumption)
                        : 0;
    PUSH(ground->assumed, known ? known : clauses_encode(&ground->clauses, assumption));
  }
  ground->series += !same;
  ground->assumptions.count = 0;
  APPEND(ground->assumptions, *assumptions);
  define_new_leaves(ground);
  return ground_size(ground) - before;
}

Verdict ground_solve(Ground *ground, Model *model, Terms *core) {
  size_t rounds = 0;
  for (Progress progress = CLAUSES; progress != NOTHING;) {
    if (progress == CLAUSES && ++rounds == LONG_SEARCH && !ground->has_domain) {
      encode_domain(&ground->clauses, &ground->asserted);
      ground->has_domain = true;
    }
    define_new_leaves(ground);
    Verdict verdict = progress == CLAUSES
                          ? clauses_solve(&ground->clauses, &ground->assumptions, core)
                          : VERDICT_SAT;
    if (verdict != VERDICT_SAT) return verdict;
    find_relevant_literals(ground);
    verdict = combination_check(ground->combination, &ground->relevance.literals, model);
    progress = learn(ground);

    if (verdict != VERDICT_UNSAT) return verdict;
  }
  return VERDICT_UNKNOWN;
}
