#include "solver/induction/lemmas.h"

#include "solver/induction/conjectures.h"
#include "solver/induction/generalization.h"
#include "solver/induction/waterfall.h"
#include "solver/prep/lower.h"

enum {
  AXIOM_LIMIT = 400,
  GOAL_FUEL = 150,
  GOAL_DEPTH = 3,
  CONJECTURE_FUEL = 80,
  CONJECTURE_DEPTH = 1
};
enum { CONJECTURES_PER_SIZE = 120, RETRY_LIMIT = 40 };

typedef struct {
  const Problem *problem;
  Prover prover;
  Explorer explorer;
  Term goal;
  Terms found;    /* conjectures of the size being listed */
  Terms queue;    /* those to try, from the last */
  Terms unproved; /* they get another try after each size */
  bool is_goals_turn;
} Search;

/* Returns the goal. An assertion with a quantifier anywhere else is left out. */
static Term read_problem(Knowledge *knowledge, const Terms *conjuncts) {
  Context *context = knowledge->context;
  SCOPED Terms denials = {0};
  EACH (conjunct, *conjuncts) {
    SCOPED Terms variables = {0};
    SCOPED Terms constants = {0};
    Term claim = term_is_exists(context, -conjunct) ? -term_open_run(context, -conjunct, &variables)
                                                    : conjunct;
    if (term_has(context, claim, HAS_QUANTIFIER | HAS_PARAMETER)) continue;
    term_constants(context, TERMS(claim), &constants);
    if (!variables.count && constants.count) {
      PUSH(denials, claim);
      continue;
    }
    map_insert_all(&knowledge->fixed, &constants);
    knowledge_add_axiom(knowledge, claim);
  }
  return -term_and_all(context, &denials);
}

static bool calls_recursion(const Knowledge *knowledge, Term goal) {
  SCOPED Terms calls = {0};
  knowledge_functions(knowledge, goal, &calls);
  EACH (call, calls) {
    Symbol function = term_info(knowledge->context, call)->symbol;
    Rules rules = knowledge_rules(knowledge, function);
    EACH (rule, rules) {
      SCOPED Terms further = {0};
      if (rule.defines) knowledge_functions(knowledge, rule.right, &further);
      EACH (next, further)
        if (term_info(knowledge->context, next)->symbol == function) return true;
    }
  }
  return false;
}

static void destroy(void *state) {
  Search *search = state;
  explorer_release(&search->explorer);
  knowledge_release(&search->prover.knowledge);
  RELEASE(&search->prover.evaluator.done, &search->prover.attempts, &search->found, &search->queue,
          &search->unproved);
  free(search);
}

static void *create(const Problem *problem, const void *settings, int variant) {
  (void)settings, (void)variant;
  SCOPED Terms conjuncts = {0};
  term_conjuncts(problem->context, problem->formula, &conjuncts);
  if (conjuncts.count > AXIOM_LIMIT) return NULL;
  Search *search = NEW(Search);
  Knowledge *knowledge = &search->prover.knowledge;
  *search = (Search){problem, .prover.knowledge.context = problem->context, .is_goals_turn = true};
  search->prover.evaluator = evaluator_create(knowledge);
  search->goal = read_problem(knowledge, &conjuncts);
  if (tree_size(problem->context, search->goal, CLAIM_SIZE_LIMIT) > CLAIM_SIZE_LIMIT ||
      !calls_recursion(knowledge, search->goal) ||
      run_trials(&search->prover.evaluator, claim_of(knowledge, search->goal)) == TRIALS_FAIL) {
    destroy(search);
    return NULL;
  }
  explorer_initialize(&search->explorer, knowledge, &search->prover.evaluator, search->goal);
  return search;
}

/* Shallow proofs first, so that one bad subject does not use up the fuel. */
static bool attempt_goal(Search *search) {
  Prover *prover = &search->prover;
  Knowledge *knowledge = &prover->knowledge;
  prover->fuel = GOAL_FUEL * (int)search->explorer.size;
  map_clear(&prover->attempts);
  Term wider =
      generalize_goal(knowledge, &prover->evaluator, rewrite_clause(knowledge, search->goal, NULL));
  for (int depth = 0; depth <= GOAL_DEPTH; depth++)
    if (prove_claim(prover, claim_of(knowledge, search->goal), depth) ||
        prove_claim(prover, claim_of(knowledge, wider), depth))
      return true;
  return false;
}

static void attempt_conjecture(Search *search) {
  Term claim = POP(search->queue);
  search->prover.fuel = CONJECTURE_FUEL;
  for (int depth = 0; depth <= CONJECTURE_DEPTH; depth++)
    if (prove_claim(&search->prover, claim, depth)) return;
  if (search->unproved.count < RETRY_LIMIT) PUSH(search->unproved, claim);
}

/* Those with more variables go first, since the others tend to be their instances. */
static void queue_conjectures(Search *search) {
  SCOPED Terms order = {0};
  for (size_t count = GREATEST_SIZE + 1; count--;)
    EACH (claim, search->found)
      if (term_free_variables(search->problem->context, claim).count == count &&
          order.count < CONJECTURES_PER_SIZE)
        PUSH(order, claim);
  APPEND(order, search->unproved);
  search->found.count = search->unproved.count = 0;
  while (order.count) PUSH(search->queue, POP(order));
  search->is_goals_turn = true;
}

static Outcome advance(void *state, uint64_t until) {
  Search *search = state;
  const Problem *problem = search->problem;
  while (!turn_is_over(problem->context, until)) {
    if (search->queue.count) {
      attempt_conjecture(search);
    } else if (search->is_goals_turn) {
      if (attempt_goal(search)) {
        APPEND(*problem->core, *problem->assumptions);
        return OUTCOME_UNSAT;
      }
      search->is_goals_turn = out_of_budget(problem->context);
    } else if (explorer_is_done(&search->explorer)) {
      return OUTCOME_EXHAUSTED;
    } else if (explorer_advance(&search->explorer, &search->found)) {
      queue_conjectures(search);
    }
  }
  return OUTCOME_PAUSED;
}

const Method lemma_method = {create, advance, destroy, PATIENT_PACE};

/* The assumptions are taken to hold, and each `exists` gets constants. */
static Term open_goal(const Problem *problem, int variant, void **state) {
  (void)variant, (void)state;
  SCOPED Terms constants = {0};
  return lower_quantifiers(problem->context, problem_assuming_all(problem), 0, &constants);
}

const Transform goal_opening = {"induction", ON_UNSAT, 0, .apply = open_goal};
