#include "solver/induction/rewriter.h"

enum { FUEL = 4000, TRIAL_FUEL = 600, DEPTH_LIMIT = 500, RULES_PER_STEP = 4, PASSES = 3 };

typedef struct {
  Rewriter *rewriter;
  const Terms *binding;
} Instance;

static Term rewrite(void *state, Term term);

static Term apply_rules(Rewriter *rewriter, Term call) {
  Context *context = rewriter->knowledge->context;
  Rules rules = knowledge_rules(rewriter->knowledge, term_info(context, call)->symbol);
  SCOPED Terms binding = {0};
  Instance instance = {rewriter, &binding};
  if (rewriter->depth > DEPTH_LIMIT || rewriter->depth > context->nesting_limit) rewriter->fuel = 0;
  EACH (rule, rules) {
    binding.count = 0;
    if (rewriter->fuel <= 0 || (rewriter->invent && !rule.defines) ||
        !pattern_match(context, rule.left, call, &binding))
      continue;
    if (!(--rewriter->fuel % RULES_PER_STEP)) budget_charge(&context->budget, 1);
    Term condition = rewrite(&instance, rule.condition);
    if (abs(condition) != TERM_TRUE && rule.defines && !rewriter->wish) rewriter->wish = condition;
    if (condition == TERM_TRUE &&
        (!rule.needs_order ||
         is_greater(context, call, binding_apply(context, &binding, rule.right))))
      return rewrite(&instance, rule.right);
  }
  return call;
}

/* Its children are rewritten already. */
static Term rewrite_top(Rewriter *rewriter, Term term) {
  Context *context = rewriter->knowledge->context;
  const TermInfo *info = term_info(context, term);
  SCOPED Terms equations = {0};
  if (term < 0) return -rewrite_top(rewriter, -term);
  if (map_get(&rewriter->done, term)) return map_get(&rewriter->done, term);
  /* A few squarings would fill the memory. */
  if (term_is_numeral(context, term) && rewriter->invent && COEFF_IS_MPZ(info->numbers[0]))
    rewriter->fuel = 0;
  if (rewriter->invent &&
      (info->kind == OP_VARIABLE ||
       (info->kind == OP_APPLY && !knowledge_defines(rewriter->knowledge, info->symbol))))
    return rewriter->invent(context, term);
  if (info->kind == OP_APPLY) {
    Term result = apply_rules(rewriter, term);
    return rewriter->fuel > 0 ? map_set(&rewriter->done, term, result) : result;
  }
  if (info->kind != OP_EQUAL) return term;
  const TermInfo *left = term_info(context, info->children.items[0]),
                 *right = term_info(context, info->children.items[1]);
  if (left->kind != OP_CONSTRUCT || right->kind != OP_CONSTRUCT) return term;
  if (left->symbol != right->symbol) return TERM_FALSE;
  EACH (field, left->children)
    PUSH(equations,
         rewrite_top(rewriter, term_equal(context, field, right->children.items[field_index])));
  return term_and_all(context, &equations);
}

/* A branch that is not taken may hold a call that never ends. */
static Term rewrite_children(Instance *instance, Term term) {
  Context *context = instance->rewriter->knowledge->context;
  const TermInfo *info = term_info(context, term);
  SCOPED Terms children = {0};
  EACH (child, info->children) {
    PUSH(children, rewrite(instance, child));
    if (info->kind == OP_AND && LAST(children) == TERM_FALSE) return TERM_FALSE;
    if (info->kind == OP_ITE && !child_index && abs(LAST(children)) == TERM_TRUE)
      return rewrite(instance, info->children.items[LAST(children) == TERM_TRUE ? 1 : 2]);
  }
  return rewrite_top(instance->rewriter,
                     children.count ? term_rebuild(context, term, children.items) : term);
}

static Term rewrite(void *state, Term term) {
  Instance *instance = state;
  Rewriter *rewriter = instance->rewriter;
  const TermInfo *info = term_info(rewriter->knowledge->context, term);
  bool is_pattern = info->flags & HAS_BOUND;
  if (term < 0) return -rewrite(state, -term);
  if (info->flags & IS_VALUE) return term;
  if (is_pattern && info->kind == OP_VARIABLE) return binding_find(instance->binding, term);
  if (!is_pattern && map_get(&rewriter->done, term)) return map_get(&rewriter->done, term);
  rewriter->depth++;
  Term result = rewrite_children(instance, term);
  rewriter->depth--;
  return is_pattern || (rewriter->invent && rewriter->fuel <= 0)
             ? result
             : map_set(&rewriter->done, term, result);
}

Term rewrite_instance(Rewriter *rewriter, Term pattern, const Terms *binding) {
  Context *context = rewriter->knowledge->context;
  budget_charge(&context->budget, 1);
  rewriter->fuel = out_of_budget(context) ? 0 : rewriter->invent ? TRIAL_FUEL : FUEL;
  return rewrite(&(Instance){rewriter, binding}, pattern);
}

void rewriter_assume(Rewriter *rewriter, Term literal) {
  Context *context = rewriter->knowledge->context;
  if (abs(literal) == TERM_TRUE) return;
  map_set(&rewriter->done, abs(literal), term_signed(TERM_TRUE, literal > 0));
  if (literal < 0 || term_kind(context, literal) != OP_EQUAL) return;
  Term from = term_child(context, literal, 0), to = term_child(context, literal, 1);
  if (term_kind(context, from) != OP_APPLY ||
      (term_kind(context, to) == OP_APPLY && is_greater(context, to, from)))
    SWAP(from, to);
  if (term_kind(context, from) == OP_APPLY || term_kind(context, to) == OP_CONSTRUCT)
    map_set(&rewriter->done, from, to);
}

Term rewrite_clause(const Knowledge *knowledge, Term clause, Term *wish) {
  Context *context = knowledge->context;
  Term before = 0;
  for (int pass = 0; clause != before && clause != TERM_TRUE && pass < PASSES; pass++) {
    SCOPED Terms literals = {0};
    term_disjuncts(context, before = clause, &literals);
    if (wish) *wish = 0;
    EACH_PLACE (literal, literals) {
      Rewriter rewriter = {.knowledge = knowledge};
      EACH_PLACE (other, literals)
        if (other != literal) rewriter_assume(&rewriter, -*other);
      *literal = rewrite_instance(&rewriter, *literal, &(Terms){0});
      if (wish && !*wish) *wish = rewriter.wish;
      free(rewriter.done.entries);
      if (*literal == TERM_TRUE) return TERM_TRUE;
    }
    clause = term_or_all(context, &literals);
  }
  return clause;
}
