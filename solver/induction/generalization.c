#include "solver/induction/generalization.h"

enum { HYPOTHESIS_LIMIT = 2, SUBTERM_LIMIT = 24 };

static Term replace(Context *context, Term goal, Term from, Term to) {
  SCOPED Map replacements = {0};
  map_set(&replacements, from, to);
  return term_replace(context, goal, &replacements);
}

Term generalize_goal(Knowledge *knowledge, Rewriter *evaluator, Term goal) {
  Context *context = knowledge->context;
  SCOPED Map seen = {0};
  SCOPED Terms subterms = {0};
  SCOPED Terms literals = {0};
  TrialResult worst = run_trials(evaluator, claim_of(knowledge, goal));
  if (worst == TRIALS_FAIL) return goal;
  term_subterms(context, goal, false, &seen, &subterms);
  for (size_t i = subterms.count, tried = 0; i-- && tried < SUBTERM_LIMIT;) {
    const TermInfo *info = term_info(context, subterms.items[i]);
    if ((info->kind != OP_APPLY && info->kind != OP_CONSTRUCT) || info->sort == SORT_BOOL) continue;
    Term wider =
        replace(context, goal, subterms.items[i], term_variable(context, NULL, info->sort, 0));
    tried += wider != goal;
    if (wider != goal && run_trials(evaluator, claim_of(knowledge, wider)) <= worst) goal = wider;
  }
  term_disjuncts(context, goal, &literals);
  EACH (literal, literals)
    if (run_trials(evaluator, claim_of(knowledge, clause_with(context, &literals, literal_index,
                                                              TERM_FALSE))) <= worst)
      literals.items[literal_index] = TERM_FALSE;
  return term_or_all(context, &literals);
}

/* Uses the equation from one side to the other, and throws it away: in one side of the goal, if
 * that is an equation too, and then everywhere. */
static void fertilize(Context *context, Term goal, Term equation, Terms *goals) {
  for (size_t side = 0; side < 2; side++) {
    Term from = term_child(context, equation, side),
         to = term_signed(term_child(context, equation, !side), equation > 0);
    if (!term_has(context, from, HAS_FUNCTION)) continue;
    for (size_t own = 0; goal > 0 && term_kind(context, goal) == OP_EQUAL && own < 2; own++)
      PUSH(*goals, term_equal(context, replace(context, term_child(context, goal, own), from, to),
                              term_child(context, goal, !own)));
    PUSH(*goals, replace(context, goal, from, to));
  }
}

void propose_lemmas(Knowledge *knowledge, Rewriter *evaluator, const Hypothesis *hypothesis,
                    Term goal, Terms *lemmas) {
  Context *context = knowledge->context;
  SCOPED Terms instances = {0};
  SCOPED Terms goals = {0};
  SCOPED Map seen = {0};
  Rewriter rewriter = rewriter_against(knowledge, goal);
  hypothesis_instances(&rewriter, hypothesis, goal, &instances);
  free(rewriter.done.entries);
  if (instances.count > HYPOTHESIS_LIMIT) instances.count = HYPOTHESIS_LIMIT;
  Term fertilized = goal;
  EACH (instance, instances) {
    if (term_kind(context, instance) != OP_EQUAL ||
        (instance < 0 && !term_is_equivalence(context, instance)))
      continue;
    size_t first = goals.count;
    fertilize(context, fertilized, instance, &goals);
    while (first < goals.count && goals.items[first] == fertilized) first++;
    if (first < goals.count && instance_index + 1 < instances.count)
      fertilized = goals.items[first];
  }
  EACH (instance, instances) PUSH(goals, term_or(context, goal, -instance));
  map_insert(&seen, goal);
  EACH (next, goals) {
    if (!map_insert(&seen, next)) continue;
    Term lemma = generalize_goal(knowledge, evaluator, rewrite_clause(knowledge, next, NULL));
    if (!integers_contain(lemmas, lemma)) PUSH(*lemmas, lemma);
  }
  PUSH(*lemmas, generalize_goal(knowledge, evaluator, goal));
}
