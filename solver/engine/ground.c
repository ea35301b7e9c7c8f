#include "solver/engine/sparse.h"

/* Atoms for frequent steps of conflicts (lemmas.h) may be this many, and this many for each atom of
 * the formulas. More would swamp the search. */
enum { SPARE_ATOMS = 200, SPARE_ATOMS_PER_ATOM = 2 };

Ground *ground_create(Context *context, const Model *closed, bool has_bits, const Guest *guest,
                      void *guest_state) {
  Ground *ground = NEW(Ground);
  *ground = (Ground){.context = context,
                     .combination = combination_create(context, closed, ground_as_sat(ground))};
  ground->combination->lemmas.spare_atoms = SPARE_ATOMS;
  clauses_initialize(&ground->clauses, context, has_bits && !guest);
  clauses_connect(&ground->clauses, &ground_propagator, ground, guest && !cadical_replays());
  relevance_initialize(&ground->relevance, &ground->clauses);
  if (guest) ground_host(ground, guest, guest_state);
  return ground;
}

void ground_destroy(Ground *ground) {
  if (!ground) return;
  clauses_release(&ground->clauses);
  relevance_release(&ground->relevance);
  combination_destroy(ground->combination);
  activity_release(&ground->activity);
  RELEASE(&ground->leaves, &ground->asserted, &ground->roots, &ground->lemmas, &ground->lemma_needs,
          &ground->assumptions, &ground->assumed, &ground->trail, &ground->level_starts,
          &ground->frames, &ground->reason, &ground->premises, &ground->literals, &ground->parked,
          &ground->bundles, &ground->enforced);
  delivery_release(&ground->delivery);
  free(ground);
}

bool ground_is_cut_short(const Ground *ground) { return ground->clauses.is_cut_short; }
size_t ground_size(const Ground *ground) { return ground->clauses.gates.count; }
Combination *ground_theories(const Ground *ground) { return ground->combination; }
const Terms *ground_literals(const Ground *ground) { return &ground->literals; }

/* Returns its need. A disjunction at the top needs no gate. */
static int32_t add_clause(Ground *ground, Term formula, const Terms *condition) {
  const TermInfo *info = term_info(ground->context, formula);
  SCOPED Literals clause = {0};
  SCOPED Literals awaited = {0};
  if (formula < 0 && info->kind == OP_AND)
    EACH (child, info->children) PUSH(clause, clauses_encode(&ground->clauses, -child));
  else PUSH(clause, clauses_encode(&ground->clauses, formula));
  EACH (literal, *condition) PUSH(awaited, clauses_encode(&ground->clauses, literal));
  clauses_add(&ground->clauses, clause.items, clause.count);
  return relevance_add_clause(&ground->relevance, &clause, &awaited);
}

static void add_conflicts(Ground *ground, bool is_last_forgettable) {
  Terms *conflicts = &ground->combination->lemmas.conflicts;
  for (size_t start = 0; start < conflicts->count;) {
    Terms conflict = integers_next_run(conflicts, &start);
    clauses_forbid(&ground->clauses, &conflict, is_last_forgettable && start == conflicts->count);
    if (is_last_forgettable)
      EACH (literal, conflict)
        activity_bump(&ground->activity, abs(clauses_literal(&ground->clauses, literal)));
  }
  conflicts->count = 0;
}

static void cover_gates(Ground *ground) {
  relevance_cover(&ground->relevance);
  while (ground->leaves.count < ground_size(ground)) PUSH(ground->leaves, {0});
}

static void define_leaf(Ground *ground, Term leaf) {
  Literal literal = clauses_literal(&ground->clauses, leaf);
  /* A Boolean variable that stands in one sign only, as a guard does, is best given that sign. */
  if (term_kind(ground->context, leaf) == OP_VARIABLE)
    cadical_phase(ground->clauses.sat, literal,
                  !clauses_gate(&ground->clauses, literal)->encoded[literal < 0]);
  cover_gates(ground);
  Leaf *record = ground->leaves.items + abs(literal);
  if (record->is_registered) return;
  record->is_registered = true;
  combination_register(ground->combination, abs(leaf), record->numbers);
  relevance_define(&ground->relevance, abs(leaf));
  add_conflicts(ground, false);
  budget_charge(&ground->context->budget, 1);
}

static void define_arguments(Ground *ground) {
  while (ground->relevance.arguments.count) {
    int32_t *numbers = ground->leaves.items[abs(POP(ground->relevance.arguments))].numbers;
    numbers[THEORY_SHARING] =
        sharing_register_argument(ground->combination->sharing, numbers[THEORY_SHARING]);
  }
}

void ground_define_leaves(Ground *ground, bool are_dormant) {
  equality_set_dormant(ground->combination->equality, are_dormant && ground->guest);
  while (
      ground->defined_leaves < ground->clauses.leaves.count &&
      (ground->guest ? !budget_is_over(&ground->context->budget) : !out_of_budget(ground->context)))
    define_leaf(ground, ground->clauses.leaves.items[ground->defined_leaves++]);
  cover_gates(ground);
  define_arguments(ground);
}

void ground_learn_conflicts(Ground *ground, bool is_last_forgettable) {
  ground->context->statistics.theory_lemmas += ground->combination->lemmas.count;
  combination_complete_conflicts(ground->combination);
  add_conflicts(ground, is_last_forgettable);
  ground_define_leaves(ground, true);
}

static void assert_conjuncts(Ground *ground, Term formula) {
  if (formula == TERM_TRUE || !map_insert(&ground->asserted, formula)) return;
  if (formula > 0 && term_kind(ground->context, formula) == OP_AND)
    EACH (child, term_info(ground->context, formula)->children) assert_conjuncts(ground, child);
  else PUSH(ground->roots, add_clause(ground, formula, &(Terms){0}));
}

void ground_assert(Ground *ground, Term formula) {
  size_t before = ground->defined_leaves;
  assert_conjuncts(ground, formula);
  ground_define_leaves(ground, false);
  ground->combination->lemmas.spare_atoms +=
      SPARE_ATOMS_PER_ATOM * (ground->defined_leaves - before);
}

/* A lemma without a condition, or one that is wanted although its condition fails, holds until the
 * assumptions change. One that was first wanted so may later be wanted for good. */
static bool learn_lemma(Ground *ground, Term lemma, const Terms *condition, size_t old_needs) {
  int32_t need = map_get(&ground->lemma_needs, lemma);
  if (lemma == TERM_TRUE || (size_t)need >= old_needs) return false;
  const Need *known = ground->relevance.needs.items + need;
  if (!need || (!known->condition_count && condition->count)) {
    need = map_set(&ground->lemma_needs, lemma, add_clause(ground, lemma, condition));
    Integers *list = condition->count ? &ground->roots : &ground->lemmas;
    PUSH(*list, need);
    return true;
  }
  if (known->state != NEED_IDLE) return false;
  PUSH(ground->lemmas, need);
  return true;
}

bool ground_learn_lemmas(Ground *ground) {
  const Lemmas *found = &ground->combination->lemmas;
  size_t old_needs = ground->relevance.needs.count;
  bool progress = found->conflicts.count;
  for (size_t start = 0; start < found->formulas.count;) {
    Terms run = integers_next_run(&found->formulas, &start);
    progress |=
        learn_lemma(ground, run.items[0], &(Terms){run.items + 1, run.count - 1, 0}, old_needs);
  }
  ground_learn_conflicts(ground, false);
  return progress;
}

size_t ground_assume(Ground *ground, const Terms *assumptions, size_t guards) {
  ground->guards = ground->clauses.keeps_trail ? guards : 0;
  ground_define_leaves(ground, false);
  size_t before = ground_size(ground);
  SCOPED Map seen = {0};
  ground->assumed.count = 0;
  bool same = assumptions->count == ground->assumptions.count;
  EACH (assumption, *assumptions) {
    same = same && assumption == ground->assumptions.items[assumption_index];
    /* CaDiCaL opens one level for each assumption, but none for one that is repeated. */
    if (!map_insert(&seen, assumption)) continue;
    /* To assume a guard is not to use it in the other sign. */
    Literal known = term_kind(ground->context, assumption) == OP_VARIABLE
                        ? clauses_literal(&ground->clauses, assumption)
                        : 0;
    PUSH(ground->assumed, known ? known : clauses_encode(&ground->clauses, assumption));
  }
  if (!same) ground->lemmas.count = 0;
  ground->checks++;
  ground->assumptions.count = 0;
  APPEND(ground->assumptions, *assumptions);
  ground_define_leaves(ground, false);
  return ground_size(ground) - before;
}

/* A whole assignment comes back only where bit-vectors need one; see circuits.c. */
Verdict ground_solve(Ground *ground, Model *model, Terms *core) {
  Verdict verdict;
  ground->model = model;
  ground->verdict = VERDICT_UNKNOWN;
  ground->is_over = false;
  ground->conflicts = ground->turn = 0;
  do {
    ground_restart(ground);
    ground_add_circuits(ground);
    verdict = clauses_solve(&ground->clauses, &ground->assumptions, core);
    if (verdict == VERDICT_SAT && !ground->is_over) ground_check_assignment(ground);
  } while (verdict == VERDICT_SAT && !ground->is_over);
  assert(verdict || ground->is_over || ground->context->budget.stop);
  ground->is_over = true;
  return verdict == VERDICT_UNSAT ? verdict : ground->verdict;
}
