/* The theories' side of the search.
 *
 * CaDiCaL's notices are only written down. The work is done when it asks for implied literals, that
 * is, once unit propagation has nothing left: the frames of undone levels are popped, relevance
 * follows the new literals, and the theories get those that it takes. When no need is open the
 * final check runs, and a model ends the search at once, with the other variables unassigned. */
#include "solver/engine/sparse.h"

static Term formula_of(const Ground *ground, Literal literal) {
  return term_signed(clauses_gate(&ground->clauses, literal)->term, literal > 0);
}

static void assign(void *state, const int *literals, size_t count) {
  Ground *ground = state;
  if (ground->relevance.uses.count < 2 * ground->clauses.gates.count)
    relevance_cover(&ground->relevance);
  size_t before = ground->trail.count;
  RESERVE(ground->trail, before + count);
  for (size_t i = 0; i < count; i++) {
    Use *use = use_of(&ground->relevance, literals[i]);
    if (use->is_true) continue;
    use->is_true = use->was_true = true;
    use->level = (uint32_t)ground->level_starts.count;
    use_of(&ground->relevance, -literals[i])->was_true = false;
    ground->trail.items[ground->trail.count++] = literals[i];
  }
  budget_charge(&ground->context->budget, (ground->trail.count - before) / 16);
}

static void open_levels(void *state, size_t count) {
  Ground *ground = state;
  while (count--) PUSH(ground->level_starts, ground->trail.count);
}

static void backtrack(void *state, size_t level) {
  Ground *ground = state;
  if (level >= ground->level_starts.count) return;
  for (size_t i = ground->level_starts.items[level]; i < ground->trail.count; i++) {
    use_of(&ground->relevance, ground->trail.items[i])->is_true = false;
    if (ground->activity.ranks.count)
      activity_restore(&ground->activity, abs(ground->trail.items[i]));
  }
  while (ground->parked.count) activity_restore(&ground->activity, POP(ground->parked));
  ground->trail.count = ground->level_starts.items[level];
  ground->level_starts.count = level;
  if (level < ground->valid_level) ground->valid_level = level;
  ground->combination->lemmas.implied.count = ground->next_implied = 0;
  ground->awaits_bits &= level >= ground->awaiting_level;
  ground->conflicts++;
  delivery_backtrack(&ground->delivery, level);
}

static void pop_frames(Ground *ground) {
  combination_resume(ground->combination);
  while (ground->frames.count && LAST(ground->frames).level > ground->valid_level) {
    Frame frame = POP(ground->frames);
    relevance_undo(&ground->relevance, frame.mark);
    ground->progress = frame.progress;
    ground->told = frame.told;
    ground->has_conflict = false;
    for (const Member *member = ground->combination->members;
         member < ground->combination->members + THEORY_COUNT; member++)
      member->theory->pop(member->state);
    ground->enforced.count = frame.enforced;
    if (ground->guest) ground->guest->pop(ground->guest_state);
  }
  ground->valid_level = ground->level_starts.count;
}

void ground_restart(Ground *ground) {
  ground->awaits_bits = false;
  if (ground->clauses.keeps_trail) return;
  ground->valid_level = 0;
  pop_frames(ground);
}

static void push_frame(Ground *ground) {
  size_t level = ground->level_starts.count;
  if (level == (ground->frames.count ? LAST(ground->frames).level : 0)) return;
  PUSH(ground->frames, {level, ground->told, ground->enforced.count, ground->progress,
                        relevance_mark(&ground->relevance)});
  for (const Member *member = ground->combination->members;
       member < ground->combination->members + THEORY_COUNT; member++)
    member->theory->push(member->state);
  if (ground->guest) ground->guest->push(ground->guest_state);
}

bool ground_has_assumed(const Ground *ground) {
  return ground->level_starts.count >= ground->assumed.count;
}

/* The needs of one check must not be required at level 0, where they would outlive it. */
static void follow_trail(Ground *ground) {
  Relevance *relevance = &ground->relevance;
  Progress *progress = &ground->progress;
  if (ground_has_assumed(ground) && progress->check != ground->checks) {
    EACH (literal, ground->assumed) relevance_require_literal(relevance, literal);
    progress->check = ground->checks;
    progress->lemmas = 0;
  }
  while (progress->trail < ground->trail.count)
    relevance_notice(relevance, ground->trail.items[progress->trail++]);
  while (progress->roots < ground->roots.count)
    relevance_offer(relevance, ground->roots.items[progress->roots++]);
  while (ground_has_assumed(ground) && progress->lemmas < ground->lemmas.count)
    relevance_require(relevance, ground->lemmas.items[progress->lemmas++]);
  ground_follow_guest(ground);
}

static void tell_theories(Ground *ground) {
  Lemmas *lemmas = &ground->combination->lemmas;
  const Member *members = ground->combination->members;
  size_t start = ground->told;
  for (; ground->told < ground->relevance.taken.count && !lemmas->count; ground->told++) {
    if (ground->told % 64 == 63 && out_of_budget(ground->context)) return;
    Literal literal = ground->relevance.taken.items[ground->told];
    const int32_t *numbers = ground->leaves.items[abs(literal)].numbers;
    for (size_t i = 0; i < THEORY_COUNT && !lemmas->count; i++)
      if (numbers[i])
        members[i].theory->assert_literal(members[i].state, numbers[i], formula_of(ground, literal),
                                          lemmas);
    if (ground->guest && use_of(&ground->relevance, literal)->is_heard)
      ground->guest->take(ground->guest_state, formula_of(ground, literal));
  }
  for (size_t i = 0; i < THEORY_COUNT && !lemmas->count && !lemmas->implied.count; i++)
    if (members[i].theory->propagate) members[i].theory->propagate(members[i].state, lemmas);
  budget_charge(&ground->context->budget, (ground->told - start) / 8);
}

static void end_search(Ground *ground, Verdict verdict) {
  ground->verdict = verdict;
  ground->is_over = true;
  cadical_stop(ground->clauses.sat);
}

/* VERDICT_UNSAT means that the search has learned something, and goes on. */
static Verdict check_theories(Ground *ground, Model *model) {
  ground->literals.count = 0;
  EACH (literal, ground->relevance.taken)
    if (use_of(&ground->relevance, literal)->is_heard)
      PUSH(ground->literals, formula_of(ground, literal));
  budget_charge(&ground->context->budget, 1 + ground->literals.count / 8);
  Verdict verdict = combination_check(ground->combination, &ground->literals, model);
  /* Whatever the verdict, what the theories have said once they will not say again. */
  bool progress = ground_learn_lemmas(ground) ||
                  (!ground->clauses.is_searching && bits_are_pending(ground->combination->bits));
  return verdict == VERDICT_UNSAT && !progress ? VERDICT_UNKNOWN : verdict;
}

/* With bit-vectors this is only a first check, in which the guest has its say: its work would not
 * outlive the call of the SAT solver. */
static void check_finally(Ground *ground) {
  bool has_bits = bits_are_asserted(ground->combination->bits);
  Verdict verdict = check_theories(ground, has_bits ? NULL : ground->model);
  if (verdict == VERDICT_UNSAT ||
      (verdict == VERDICT_SAT && ground->guest && ground->guest->check(ground->guest_state)))
    return;
  ground->awaits_bits = has_bits;
  ground->awaiting_level = ground->level_starts.count;
  if (!has_bits) end_search(ground, verdict);
}

void ground_check_assignment(Ground *ground) {
  Bits *bits = ground->combination->bits;
  budget_charge(&ground->context->budget, ground->clauses.gates.count / 16);
  if (bits_are_pending(bits)) return;
  pop_frames(ground);
  assert(!ground->relevance.open_count && !ground->has_conflict);
  bits_set_assigned(bits, true);
  ground->verdict = check_theories(ground, ground->model);
  bits_set_assigned(bits, false);
  ground->is_over = ground->verdict != VERDICT_UNSAT;
  if (!ground->is_over) ground->verdict = VERDICT_UNKNOWN;
}

/* False if it is the SAT solver's turn. */
static bool advance(Ground *ground) {
  Lemmas *lemmas = &ground->combination->lemmas;
  if (ground->is_over || ground->clauses.waiting.count ||
      (ground->level_starts.count > ground->guards && !ground_has_assumed(ground)))
    return false;
  pop_frames(ground);
  if (ground->has_conflict) return false;
  if (!ground->context->budget.stop) {
    push_frame(ground);
    follow_trail(ground);
    tell_theories(ground);
  }
  ground->has_conflict = lemmas->count;
  if (ground->has_conflict) ground_learn_conflicts(ground, true);
  if (ground->context->budget.stop) end_search(ground, VERDICT_UNKNOWN);
  if (ground->has_conflict || ground->is_over) return false;
  if (lemmas->implied.count) return true;
  if (ground->guest && (ground->guest->propagate(ground->guest_state) || lemmas->implied.count ||
                        ground->context->budget.stop))
    return true;
  if (ground->relevance.open_count || !ground_has_assumed(ground)) return false;
  if (ground->awaits_bits || (!ground->guest && bits_are_asserted(ground->combination->bits)))
    return false;
  check_finally(ground);
  return true;
}

static Literal next_implied(Ground *ground) {
  Lemmas *lemmas = &ground->combination->lemmas;
  while (ground->next_implied < lemmas->implied.count && !ground->has_conflict) {
    Implied implied = lemmas->implied.items[ground->next_implied++];
    Literal literal = clauses_literal(&ground->clauses, implied.literal);
    if (!literal || use_of(&ground->relevance, literal)->is_true ||
        use_of(&ground->relevance, -literal)->is_true)
      continue;
    ground->leaves.items[abs(literal)].reason = implied.reason;
    ground->leaves.items[abs(literal)].implier = implied.theory;
    return literal;
  }
  lemmas->implied.count = ground->next_implied = 0;
  return 0;
}

static Literal next_overdue(Ground *ground) {
  int32_t reason;
  if (!ground->guest || cadical_replays()) return 0;
  Literal literal =
      delivery_next(&ground->delivery, &ground->relevance, ground->level_starts.count, &reason);
  if (!literal) return 0;
  ground->leaves.items[abs(literal)].reason = reason;
  ground->leaves.items[abs(literal)].implier = THEORY_COUNT;
  return literal;
}

static int propagate(void *state) {
  Ground *ground = state;
  for (bool is_busy = true; !ground->is_over;) {
    Literal literal = next_overdue(ground);
    if (!literal) literal = next_implied(ground);
    if (literal || !is_busy) return literal;
    is_busy = advance(ground);
  }
  return 0;
}

static const int *explain(void *state, int literal) {
  Ground *ground = state;
  const Leaf *leaf = ground->leaves.items + abs(literal);
  if (leaf->implier == THEORY_COUNT) return delivery_explain(&ground->delivery, leaf->reason);
  Member member = ground->combination->members[leaf->implier];
  ground->premises.count = ground->reason.count = 0;
  if (ground->level_starts.count)
    member.theory->explain(member.state,
                           (Implied){formula_of(ground, literal), leaf->reason, leaf->implier},
                           &ground->premises);
  PUSH(ground->reason, literal);
  EACH (premise, ground->premises)
    PUSH(ground->reason, -clauses_literal(&ground->clauses, premise));
  activity_bump(&ground->activity, abs(literal));
  PUSH(ground->reason, 0);
  budget_charge(&ground->context->budget, 1);
  return ground->reason.items;
}

static const int *next_clause(void *state, bool *forgettable) {
  return clauses_next_waiting(&((Ground *)state)->clauses, forgettable);
}

static bool has_clause(void *state) {
  const Ground *ground = state;
  return ground->clauses.waiting.count && !ground->is_over;
}

static void learn(void *state, int literal) {
  Ground *ground = state;
  /* The work on circuits shows nowhere else. */
  if (ground->clauses.has_circuits)
    budget_charge(&ground->context->budget, literal ? 0 : 40 + ground->clauses.gates.count / 256);
  else if (literal) activity_bump(&ground->activity, abs(literal));
  else activity_decay(&ground->activity);
}

const Propagator ground_propagator = {assign,      open_levels, backtrack,     propagate, explain,
                                      next_clause, has_clause,  ground_decide, learn};
