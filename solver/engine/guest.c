#include "solver/engine/sparse.h"

void ground_host(Ground *ground, const Guest *guest, void *state) {
  ground->guest = guest;
  ground->guest_state = state;
  sharing_start(ground->combination->sharing);
  guest->arrive(state, ground);
}

Egraph *ground_egraph(const Ground *ground) {
  return equality_egraph(ground->combination->equality);
}

/* Appends the egraph's numbers for the atoms of a formula. */
static void list_atoms(Ground *ground, Literal literal, Integers *numbers) {
  Leaf *leaf = ground->leaves.items + abs(literal);
  const Gate *gate = clauses_gate(&ground->clauses, literal);
  if (leaf->visit == ground->visit) return;
  leaf->visit = ground->visit;
  if (leaf->numbers[THEORY_EQUALITY]) PUSH(*numbers, leaf->numbers[THEORY_EQUALITY]);
  for (uint32_t i = 0; i < gate->count; i++)
    list_atoms(ground, ground->clauses.inputs.items[gate->first + i], numbers);
}

static void add_conjunct(Ground *ground, Term guard, Term formula, Literals *all) {
  const TermInfo *info = term_info(ground->context, formula);
  size_t start = all->count;
  if (formula < 0 && info->kind == OP_AND)
    EACH (child, info->children) PUSH(*all, clauses_encode(&ground->clauses, -child));
  else if (formula != TERM_FALSE) PUSH(*all, clauses_encode(&ground->clauses, formula));
  if (guard != TERM_TRUE) PUSH(*all, clauses_encode(&ground->clauses, -guard));
  if (all->count == start) PUSH(*all, clauses_encode(&ground->clauses, TERM_FALSE));
  Literals clause = {all->items + start, all->count - start, 0};
  clauses_add(&ground->clauses, clause.items, clause.count);
  PUSH(ground->bundles, relevance_add_clause(&ground->relevance, &clause, &(Literals){0}));
}

/* A bundle is a run of needs, and a run of the egraph's numbers for their atoms. */
int32_t ground_add_clauses(Ground *ground, Term guard, Term formula) {
  SCOPED Literals literals = {0};
  SCOPED Terms conjuncts = {0};
  int32_t number = (int32_t)ground->bundles.count + 1;
  term_conjuncts(ground->context, formula, &conjuncts);
  EACH (conjunct, conjuncts) add_conjunct(ground, guard, conjunct, &literals);
  PUSH(ground->bundles, 0);
  ground_define_leaves(ground, true);
  ground->visit++;
  EACH (literal, literals) list_atoms(ground, literal, &ground->bundles);
  PUSH(ground->bundles, 0);
  return number;
}

void ground_enforce(Ground *ground, int32_t number) { PUSH(ground->enforced, number); }

void ground_follow_guest(Ground *ground) {
  while (ground->progress.enforced < ground->enforced.count) {
    size_t start = (size_t)ground->enforced.items[ground->progress.enforced++] - 1;
    Integers needs = integers_next_run(&ground->bundles, &start),
             atoms = integers_next_run(&ground->bundles, &start);
    EACH (need, needs) relevance_require(&ground->relevance, need);
    EACH (atom, atoms) equality_wake(ground->combination->equality, atom);
  }
}

int ground_truth(const Ground *ground, Term formula) {
  Literal literal = clauses_literal(&ground->clauses, formula);
  if (!literal || 2 * (size_t)abs(literal) >= ground->relevance.uses.count) return 0;
  return use_of(&ground->relevance, literal)->is_taken -
         use_of(&ground->relevance, -literal)->is_taken;
}

void ground_suppose(Ground *ground) { equality_theory.push(ground->combination->equality); }

void ground_retract(Ground *ground) {
  equality_theory.pop(ground->combination->equality);
  ground->combination->lemmas.implied.count = 0;
}
