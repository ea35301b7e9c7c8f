#include "solver/induction/waterfall.h"

#include "core/trace.h"
#include "core/value.h"
#include "solver/induction/generalization.h"

enum {
  SPLIT_LIMIT = 3,
  SUBJECT_LIMIT = 3,
  LITERAL_LIMIT = 16,
  NESTING_LIMIT = 60,
  DEPTH_LIMIT = 8
};

typedef struct {
  Term goal;
  Hypothesis hypothesis;
  int depth;   /* of the lemmas that it may still call on */
  int splits;  /* that it has made on the chance that they help */
  int nesting; /* of all cases */
} Case;

static bool solve(Prover *prover, Case at);

static bool solve_goal(Prover *prover, Case at, Term goal) {
  at.goal = goal;
  return solve(prover, at);
}

static bool solve_with_value(Prover *prover, Case at, Term constant, Term value) {
  Context *context = prover->knowledge.context;
  SCOPED Map replacements = {0};
  map_set(&replacements, constant, value);
  at.hypothesis.current = term_replace(context, at.hypothesis.current, &replacements);
  return solve_goal(prover, at, term_replace(context, at.goal, &replacements));
}

static bool split_by_constructor(Prover *prover, Case at, Term term) {
  Context *context = prover->knowledge.context;
  EACH (constructor, sort_info(context, term_sort(context, term))->constructors) {
    Term value = new_construction(context, constructor, 0);
    if (is_arbitrary(&prover->knowledge, term)
            ? !solve_with_value(prover, at, term, value)
            : !solve_goal(prover, at, term_or(context, at.goal, -term_equal(context, term, value))))
      return false;
  }
  return true;
}

static bool split_by_condition(Prover *prover, Case at, Term condition) {
  Context *context = prover->knowledge.context;
  while (term_kind(context, condition) == OP_AND) condition = term_child(context, condition, 0);
  if (term_kind(context, condition) == OP_TESTER)
    return split_by_constructor(prover, at, term_child(context, condition, 0));
  return solve_goal(prover, at, term_or(context, at.goal, condition)) &&
         solve_goal(prover, at, term_or(context, at.goal, -condition));
}

/* The innermost test that the goal makes; or 0. */
static Term find_condition(const Knowledge *knowledge, const Terms *subterms) {
  Context *context = knowledge->context;
  EACH (term, *subterms) {
    const TermInfo *info = term_info(context, term);
    if (info->kind == OP_TESTER) return term;
    if (info->kind == OP_SELECTOR && is_arbitrary(knowledge, info->children.items[0]))
      return term_tester(context, symbol_info(context, info->symbol)->constructor,
                         info->children.items[0]);
    if (info->kind == OP_ITE) return info->children.items[0];
    EACH (child, info->children)
      if (info->kind != OP_AND && term_kind(context, child) == OP_AND) return child;
  }
  return 0;
}

typedef struct {
  const Knowledge *knowledge;
  Term condition;
  Terms blockers;
  bool has_begun; /* some constructor has matched */
} Obstacles;

/* False if the term can never match. Else notes the constants that keep it from doing so. */
static bool find_obstacles(Obstacles *obstacles, Term pattern, Term term) {
  Context *context = obstacles->knowledge->context;
  const TermInfo *wanted = term_info(context, pattern), *found = term_info(context, term);
  if (wanted->kind == OP_VARIABLE &&
      !term_mentions_variable(context, obstacles->condition, abs(pattern)))
    return true;
  if (is_arbitrary(obstacles->knowledge, term)) PUSH(obstacles->blockers, term);
  if (found->kind == OP_SUM)
    EACH (leaf, found->children)
      if (is_arbitrary(obstacles->knowledge, leaf)) PUSH(obstacles->blockers, leaf);
  if (found->kind != wanted->kind || (found->kind != OP_CONSTRUCT && found->kind != OP_APPLY))
    return true;
  if (found->symbol != wanted->symbol) return false;
  obstacles->has_begun |= found->kind == OP_CONSTRUCT;
  EACH (child, wanted->children)
    if (!find_obstacles(obstacles, child, found->children.items[child_index])) return false;
  return true;
}

/* Appends each constant once for each call that it keeps from unfolding. */
static void find_blockers(const Knowledge *knowledge, const Terms *subterms, bool only_begun,
                          Terms *blockers) {
  EACH (call, *subterms) {
    const TermInfo *info = term_info(knowledge->context, call);
    Rules rules = knowledge_rules(knowledge, info->kind == OP_APPLY ? info->symbol : 0);
    SCOPED Terms own = {0};
    EACH (rule, rules) {
      Obstacles obstacles = {knowledge, .condition = rule.condition};
      if (rule.defines && find_obstacles(&obstacles, rule.left, call) &&
          (obstacles.has_begun || !only_begun))
        APPEND(own, obstacles.blockers);
      free(obstacles.blockers.items);
    }
    integers_sort_unique(&own);
    APPEND(*blockers, own);
  }
}

/* Takes the most common one out of the list. */
static Term take_commonest(Terms *terms) {
  Term best = most_common(terms);
  size_t kept = 0;
  EACH (term, *terms)
    if (term != best) terms->items[kept++] = term;
  terms->count = kept;
  return best;
}

/* A call whose patterns have begun to match is worth one more look at its arguments. */
static bool split_on_chance(Prover *prover, Case at, const Terms *subterms, Term wish) {
  SCOPED Terms blockers = {0};
  if (at.splits++ >= SPLIT_LIMIT) return false;
  if (wish && split_by_condition(prover, at, wish)) return true;
  find_blockers(&prover->knowledge, subterms, true, &blockers);
  Term blocker = blockers.count ? take_commonest(&blockers) : 0;
  return blocker && term_sort_kind(prover->knowledge.context, blocker) == KIND_DATATYPE &&
         split_by_constructor(prover, at, blocker);
}

static bool solve_by_lemma(Prover *prover, Case at) {
  SCOPED Terms lemmas = {0};
  if (!at.depth || !at.hypothesis.subject) return false;
  propose_lemmas(&prover->knowledge, &prover->evaluator, &at.hypothesis, at.goal, &lemmas);
  EACH (lemma, lemmas)
    if (prove_claim(prover, claim_of(&prover->knowledge, lemma), at.depth - 1)) return true;
  return false;
}

/* If the literal says that a constant differs from a term without it: which side that constant is.
 * Else -1. */
static int defined_side(const Knowledge *knowledge, Term literal) {
  const Context *context = knowledge->context;
  for (int side = 0; literal < 0 && term_kind(context, literal) == OP_EQUAL && side < 2; side++) {
    SCOPED Terms constants = {0};
    term_constants(context, TERMS(term_child(context, literal, !side)), &constants);
    Term constant = term_child(context, literal, (size_t)side);
    if (is_arbitrary(knowledge, constant) && !integers_contain(&constants, constant)) return side;
  }
  return -1;
}

/* The goal is a clause of atoms that rewriting leaves as they are. */
static bool solve_stuck(Prover *prover, Case at, Term wish) {
  Knowledge *knowledge = &prover->knowledge;
  SCOPED Map seen = {0};
  SCOPED Terms subterms = {0};
  term_subterms(knowledge->context, at.goal, false, &seen, &subterms);
  Term condition = find_condition(knowledge, &subterms);
  if (condition) return split_by_condition(prover, at, condition);
  if (follows_at_once(knowledge, &at.hypothesis, at.goal)) return true;
  Case shallow = at;
  shallow.depth = 0;
  return split_on_chance(prover, shallow, &subterms, wish) || solve_by_lemma(prover, at) ||
         (at.depth && split_on_chance(prover, at, &subterms, wish));
}

static bool solve(Prover *prover, Case at) {
  Context *context = prover->knowledge.context;
  SCOPED Terms literals = {0};
  Term wish = 0;
  if (prover->fuel-- <= 0 || at.nesting++ > NESTING_LIMIT || out_of_budget(context)) return false;
  at.goal = rewrite_clause(&prover->knowledge, at.goal, &wish);
  if (at.goal == TERM_TRUE) return true;
  term_disjuncts(context, at.goal, &literals);
  if (literals.count > LITERAL_LIMIT ||
      tree_size(context, at.goal, CLAIM_SIZE_LIMIT) > CLAIM_SIZE_LIMIT)
    return false;
  EACH (literal, literals) {
    int side = defined_side(&prover->knowledge, literal);
    if (side >= 0)
      return solve_with_value(prover, at, term_child(context, literal, (size_t)side),
                              term_child(context, literal, !side));
  }
  EACH (literal, literals) {
    if (literal < 0 || term_kind(context, literal) != OP_AND) continue;
    EACH (part, term_info(context, literal)->children)
      if (!solve_goal(prover, at, clause_with(context, &literals, literal_index, part)))
        return false;
    return true;
  }
  return solve_stuck(prover, at, wish);
}

static bool induct(Prover *prover, Case at, Term constant) {
  Context *context = prover->knowledge.context;
  Terms binding = term_children(context, at.hypothesis.current);
  for (size_t i = 0; i < binding.count; i += 2)
    if (binding.items[i + 1] == constant) at.hypothesis.subject = binding.items[i];
  if (term_sort(context, constant) == SORT_INT)
    return split_by_condition(
        prover, at, term_less(context, term_small_number(context, 0, SORT_INT), constant));
  return term_sort_kind(context, constant) == KIND_DATATYPE &&
         split_by_constructor(prover, at, constant);
}

/* The subjects are those that hold up most calls, so that the induction follows the recursion. */
static bool prove_by_induction(Prover *prover, Case at) {
  SCOPED Map seen = {0};
  SCOPED Terms subterms = {0};
  SCOPED Terms subjects = {0};
  term_subterms(prover->knowledge.context, at.goal, false, &seen, &subterms);
  find_blockers(&prover->knowledge, &subterms, false, &subjects);
  for (int tries = 0; tries < SUBJECT_LIMIT && subjects.count; tries++)
    if (induct(prover, at, take_commonest(&subjects))) return true;
  return false;
}

static Case open_claim(Context *context, Term claim, int depth) {
  SCOPED Terms binding = {0};
  Terms variables = term_free_variables(context, claim);
  EACH (variable, variables)
    APPEND(binding,
           *TERMS(variable, term_variable(context, NULL, term_sort(context, variable), 0)));
  return (Case){binding_apply(context, &binding, claim),
                {claim, .current = term_tuple(context, 0, &binding)},
                .depth = depth};
}

bool prove_claim(Prover *prover, Term claim, int depth) {
  Knowledge *knowledge = &prover->knowledge;
  Context *context = knowledge->context;
  int32_t means = knowledge->lemmas * DEPTH_LIMIT + depth + 1;
  if (claim == TERM_TRUE) return true;
  if (map_get(&prover->attempts, claim) >= means || prover->fuel <= 0 ||
      tree_size(context, claim, CLAIM_SIZE_LIMIT) > CLAIM_SIZE_LIMIT)
    return false;
  map_set(&prover->attempts, claim, means);
  if (run_trials(&prover->evaluator, claim) == TRIALS_FAIL) return false;
  Case at = open_claim(context, claim, depth), plain = at;
  plain.splits = SPLIT_LIMIT - 1;
  if (solve(prover, plain)) return true;
  /* The hypothesis is of most use in the form that the cases take. */
  Term simpler = rewrite_clause(knowledge, at.goal, NULL);
  if (tree_size(context, simpler, CLAIM_SIZE_LIMIT) <= CLAIM_SIZE_LIMIT)
    at = open_claim(context, claim_of(knowledge, simpler), depth);
  TRACE(context, TRACE_INSTANCES, "induction on %t", at.hypothesis.claim);
  if (!prove_by_induction(prover, at)) return false;
  TRACE(context, TRACE_INSTANCES, "proved %t", at.hypothesis.claim);
  knowledge_add_lemma(knowledge, at.hypothesis.claim);
  return true;
}
