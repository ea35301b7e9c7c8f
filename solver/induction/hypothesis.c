#include "solver/induction/hypothesis.h"

#include "solver/engine/engine.h"

enum { INSTANCE_LIMIT = 60, ROUNDS = 2, ENGINE_STEPS = 3000, CALL_LIMIT = 60 };

static void find_calls(const Context *context, Term term, Map *seen, Terms *calls) {
  SCOPED Terms subterms = {0};
  term_subterms(context, term, false, seen, &subterms);
  EACH (call, subterms)
    if (term_kind(context, call) == OP_APPLY && calls->count < CALL_LIMIT) PUSH(*calls, call);
}

static void find_parts(const Context *context, Term whole, Sort sort, Terms *parts) {
  if (term_kind(context, whole) != OP_CONSTRUCT || parts->count > INSTANCE_LIMIT) return;
  EACH (field, term_info(context, whole)->children) {
    if (term_sort(context, field) == sort) PUSH(*parts, field);
    find_parts(context, field, sort, parts);
  }
}

static void find_smaller(Context *context, Term whole, Terms *smaller) {
  find_parts(context, whole, term_sort(context, whole), smaller);
  for (slong step = 1; term_sort(context, whole) == SORT_INT && step <= 2; step++)
    PUSH(*smaller, term_add(context, whole, SMALL(-1), term_small_number(context, step, SORT_INT)));
}

/* A condition under which the first is smaller. */
static Term descends(Context *context, Term part, Term whole) {
  SCOPED Terms parts = {0};
  if (term_sort(context, whole) == SORT_INT)
    return term_and(context, term_at_most(context, term_small_number(context, 0, SORT_INT), part),
                    term_less(context, part, whole));
  find_parts(context, whole, term_sort(context, whole), &parts);
  return term_signed(TERM_TRUE, integers_contain(&parts, part));
}

static void add_instance(Term instance, Terms *instances) {
  if (instance != TERM_TRUE && !integers_contain(instances, instance)) PUSH(*instances, instance);
}

/* What the binding leaves open stays as it is in the case at hand. */
static void assume_at(Rewriter *rewriter, const Hypothesis *hypothesis, Terms *binding,
                      Terms *instances) {
  Context *context = rewriter->knowledge->context;
  Terms current = term_children(context, hypothesis->current);
  APPEND(*binding, current);
  Term guard = descends(context, binding_find(binding, hypothesis->subject),
                        binding_find(&current, hypothesis->subject));
  if (guard != TERM_FALSE && instances->count < INSTANCE_LIMIT)
    add_instance(rewrite_instance(rewriter, term_or(context, -guard, hypothesis->claim), binding),
                 instances);
}

void hypothesis_instances(Rewriter *rewriter, const Hypothesis *hypothesis, Term goal,
                          Terms *instances) {
  Context *context = rewriter->knowledge->context;
  SCOPED Map seen = {0};
  SCOPED Terms calls = {0};
  SCOPED Terms triggers = {0};
  SCOPED Terms smaller = {0};
  SCOPED Terms binding = {0};
  if (!hypothesis->subject) return;
  Terms current = term_children(context, hypothesis->current);
  find_calls(context, goal, &seen, &calls);
  find_calls(context, hypothesis->claim, &seen, &triggers);
  for (size_t i = triggers.count; i--;)
    EACH (call, calls) {
      binding.count = 0;
      if (pattern_match(context, triggers.items[i], call, &binding) &&
          binding_find(&binding, hypothesis->subject))
        assume_at(rewriter, hypothesis, &binding, instances);
    }
  find_smaller(context, binding_find(&current, hypothesis->subject), &smaller);
  EACH (part, smaller) {
    binding.count = 0;
    APPEND(binding, *TERMS(hypothesis->subject, part));
    assume_at(rewriter, hypothesis, &binding, instances);
  }
}

/* Matches the terms of the trigger from `next` on. */
static void match_statement(Rewriter *rewriter, const Statement *statement, size_t next,
                            const Terms *calls, Terms *binding, Terms *instances) {
  Context *context = rewriter->knowledge->context;
  Terms trigger = term_children(context, statement->trigger);
  if (next == trigger.count) {
    /* Rewriting would use the statement on itself, and leave nothing. */
    add_instance(binding_apply(context, binding, statement->claim), instances);
    return;
  }
  size_t bound = binding->count;
  EACH (call, *calls) {
    if (instances->count < INSTANCE_LIMIT &&
        pattern_match(context, trigger.items[next], call, binding))
      match_statement(rewriter, statement, next + 1, calls, binding, instances);
    binding->count = bound;
  }
}

Rewriter rewriter_against(const Knowledge *knowledge, Term goal) {
  SCOPED Terms literals = {0};
  Rewriter rewriter = {.knowledge = knowledge};
  term_disjuncts(knowledge->context, goal, &literals);
  EACH (literal, literals) rewriter_assume(&rewriter, -literal);
  return rewriter;
}

static bool is_refuted(Context *context, Term formula) {
  Engine *engine = engine_create(context, (EngineSettings){0});
  uint64_t limit = budget_narrow(&context->budget, ENGINE_STEPS);
  engine_limit_refinement(engine, 1);
  engine_add(engine, formula);
  bool refuted =
      engine_check(engine, &(Terms){0}, NULL, NULL) == VERDICT_UNSAT && !out_of_budget(context);
  budget_widen(&context->budget, limit);
  engine_destroy(engine);
  return refuted;
}

bool follows_at_once(const Knowledge *knowledge, const Hypothesis *hypothesis, Term goal) {
  Context *context = knowledge->context;
  SCOPED Map seen = {0};
  SCOPED Terms calls = {0};
  SCOPED Terms instances = {0};
  Rewriter rewriter = rewriter_against(knowledge, goal);
  hypothesis_instances(&rewriter, hypothesis, goal, &instances);
  find_calls(context, goal, &seen, &calls);
  for (size_t round = 0, rewritten = instances.count; round < ROUNDS; round++) {
    SCOPED Terms binding = {0};
    EACH (instance, instances) find_calls(context, instance, &seen, &calls);
    EACH (statement, knowledge->statements)
      match_statement(&rewriter, &statement, 0, &calls, &binding, &instances);
    budget_charge(&context->budget, knowledge->statements.count * calls.count / 64);
    for (size_t end = instances.count; rewritten < end; rewritten++)
      add_instance(rewrite_instance(&rewriter, instances.items[rewritten], &binding), &instances);
    rewritten = instances.count;
  }
  free(rewriter.done.entries);
  Term formula = term_and(context, -goal, term_and_all(context, &instances));
  return formula == TERM_FALSE || is_refuted(context, formula);
}
