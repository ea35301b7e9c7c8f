/* Certificates and strategies: which way of recording suits the formula. */
#include "solver/api/evidence.h"

#include "core/build.h"
#include "core/journal.h"
#include "core/rewrite.h"
#include "solver/api/methods.h"
#include "solver/evidence/certificate.h"
#include "solver/evidence/horn_proof.h"
#include "solver/evidence/refutation.h"
#include "solver/evidence/satisfaction.h"
#include "solver/evidence/strategy.h"
#include "solver/prep/specialize.h"

/* A step of this many characters can take a checking solver minutes. */
enum { LONG_STEP = 2500, BRANCHING_ORDERS = 4, REPLAY_SHARE = 2 };
/* An answer that rests on induction, say, may have another proof. This is how long it is sought. */
enum { GAP_STEPS = 2000000, GAP_SHARE = 32 };
static const char NOT_FOUND[] = "no method that writes one finds the answer";

/* Plays the formula as the reader built it, recording every step. */
static Verdict play_as_read(Model *model, Term formula, Text *text,
                            bool (*print)(Text *, Term, Step *, Model *)) {
  Game *game = game_create(model->context, true);
  Player *root = root_create(game, formula, formula);
  Verdict verdict = root_solve(root, model, &(Terms){0}, &(Terms){0});
  if (out_of_budget(model->context) || (verdict && !print(text, formula, root_step(root), model)))
    verdict = VERDICT_UNKNOWN;
  root_destroy(root);
  game_destroy(game);
  return verdict;
}

static size_t longest_line(const Text *text) {
  size_t longest = 0, length = 0;
  EACH (character, *text) {
    length = character == '\n' ? 0 : length + 1;
    if (length > longest) longest = length;
  }
  return longest;
}

/* How dense a step comes out is mostly luck, and its check takes far longer than its search. So a
 * proof with a long step is sought again in other orders, and the lightest is kept. */
static void lighten_proof(Model *model, Term formula, Text *proof, uint64_t steps) {
  Context *context = model->context;
  double seed = context->options.seed;
  for (int order = 1; order < BRANCHING_ORDERS && longest_line(proof) > LONG_STEP; order++) {
    SCOPED Text other = {0};
    Model *scratch = model_create(context);
    uint64_t limit = budget_narrow(&context->budget, steps);
    context->options.seed = seed + order;
    Verdict verdict = play_as_read(scratch, formula, &other, print_certificate);
    budget_widen(&context->budget, limit);
    if (verdict && longest_line(&other) < longest_line(proof)) {
      SWAP(other, *proof);
      SWAP(*scratch, *model);
    }
    model_destroy(scratch);
  }
  context->options.seed = seed;
}

static bool certify_arithmetic(Session *session, Term formula, Verdict verdict, Text *text) {
  Context *context = session->context;
  if (!term_has(context, formula, HAS_QUANTIFIER))
    return print_certificate(text, formula, &(Step){.truth = verdict == VERDICT_SAT},
                             session->model);
  Model *model = model_create(context);
  uint64_t start = context->budget.steps;
  bool found = play_as_read(model, formula, text, print_certificate) == verdict;
  if (found) lighten_proof(model, formula, text, REPLAY_SHARE * (context->budget.steps - start));
  model_destroy(model);
  return found;
}

static bool prove_horn(Session *session, Proof *proof, Verdict verdict) {
  SCOPED Terms formulas = {0};
  while (formulas.count < session->assertions.count + session->assumptions.count)
    PUSH(formulas, session_horn_formula(session, formulas.count));
  return (verdict == VERDICT_SAT ? prove_invariants : prove_derivation)(proof, session->horn,
                                                                        &formulas);
}

/* Returns NULL, or why there is no proof. */
static const char *prove(Session *session, Term formula, Verdict verdict, Text *text) {
  const char *failure = NULL;

  Proof proof = proof_start(session->context, text, formula);
  if (session->horn) {
    if (!prove_horn(session, &proof, verdict))
      failure = "the body of a Horn clause has a universal quantifier, or a loop has no witness";
  } else if (verdict == VERDICT_UNSAT) {
    prove_refutation(&proof, formula);
  } else if (!prove_satisfaction(&proof, formula, session->model, session->game,
                                 &session->simplified)) {
    failure = "a quantifier cannot be decided in the model";
  }
  proof_release(&proof);
  return failure;
}

/* Solves the assertions again, in a session of its own that keeps a journal, and by those methods
 * alone that it can describe. If another gave the answer, they may never find it. */
static const char *certify_with_journal(Session *session, Term formula, Verdict verdict,
                                        uint64_t steps, Text *text) {
  Context *context = session->context;
  Session second;
  context->journal = NEW(Journal);
  session_adopt(&second, context);
  session_copy_problem(&second, session);
  second.wanted = verdict;
  uint64_t limit =
      budget_narrow(&context->budget, session->gap ? GAP_STEPS + GAP_SHARE * steps : UINT64_MAX);
  /* Without quantifiers, a model or the formula itself is all the proof, whoever found it. */
  bool is_direct = !session->horn && needs_portfolio(term_info(context, formula)->flags);
  bool found = is_direct || session_solve(&second) == verdict;
  budget_widen(&context->budget, limit);
  const char *failure =
      found ? prove(is_direct ? session : &second, formula, verdict, text) : NOT_FOUND;
  second.context = NULL;
  session_release(&second);
  journal_destroy(context->journal);
  context->journal = NULL;
  return failure;
}

/* A wide `distinct` counts as a theory, but not once it is spelled out. */
static bool is_arithmetic(const Context *context, Term formula) {
  SCOPED Map seen = {0};
  SCOPED Terms subterms = {0};
  if (term_has(context, formula, HAS_THEORY))
    term_subterms(context, formula, true, &seen, &subterms);
  EACH (term, subterms)
    if (term_sort(context, term) > SORT_REAL ||
        (term_is_application(context, term) && term_kind(context, term) != OP_DISTINCT))
      return false;
  return true;
}

void certify(Session *session, Verdict verdict, uint64_t steps, Text *proof) {
  Context *context = session->context;
  Certificate *certificate = &session->certificate;
  Statistics statistics = context->statistics;
  Term formula = session_checked_formula(session);
  bool plain = is_arithmetic(context, formula);
  certificate->format = plain && !certificate->checks ? 1 : 2;
  if (!verdict) return;
  const char *failure =
      verdict == VERDICT_SAT && model_is_irrational(session->model)
          ? "the model has an irrational number"
      : !plain ? certify_with_journal(session, formula, verdict, steps, proof)
      : certify_arithmetic(session, term_expand_distinct(context, formula), verdict, proof)
          ? NULL
          : NOT_FOUND;
  if (out_of_budget(context)) failure = "a limit was reached while it was written";
  if (failure == NOT_FOUND && session->gap)
    fail(&certificate->failure, "check %zu has no certificate: the answer rests on %s",
         certificate->checks + 1, session->gap);
  if (failure)
    fail(&certificate->failure, "check %zu has no certificate: %s", certificate->checks + 1,
         failure);
  context->statistics = statistics;
}

/* NULL, or what keeps a formula from having a strategy. */
static const char *strategy_obstacle(const Session *session, Term formula) {
  const Context *context = session->context;
  SCOPED Map seen = {0};
  SCOPED Terms subterms = {0};
  bool theories = term_has(context, formula, HAS_THEORY);
  if (session->horn && theories) return "Horn clauses";
  if (session->model->recursive.count || session->model->array_functions.count)
    return "recursive functions or infinite arrays";
  term_subterms(context, formula, true, &seen, &subterms);
  EACH (term, subterms) {
    Operator kind = term_kind(context, term);
    if (sort_info(context, term_sort(context, term))->open) return "uninterpreted sorts";
    if (kind == OP_VARIABLE && !variable_info(context, term)->name) return "lambdas";
    if (theories && term_has(context, term, HAS_QUANTIFIER) && kind != OP_AND &&
        kind != OP_EXISTS && !term_is_equivalence(context, term))
      return "quantifiers inside terms, beside datatypes, arrays or functions";
  }
  return NULL;
}

/* The formula, with its constants held at their values in the model. Over theories the model is
 * also written into it, since a selector on the wrong constructor is like a function. */
static Term hold_model(Model *model, Term formula) {
  Context *context = model->context;
  Specializer specializer = {.model = model};
  SCOPED Terms parts = {0};
  term_constants(context, TERMS(formula), &parts);
  EACH_PLACE (part, parts) *part = term_equal(context, *part, model_value(model, *part));
  PUSH(parts, term_has(context, formula, HAS_THEORY) ? specialize(&specializer, formula) : formula);
  specializer_release(&specializer);
  return term_and_all(context, &parts);
}

bool session_print_strategy(Session *session, Text *text) {
  Context *context = session->context;
  if (!session_require(session, VERDICT_SAT)) return false;
  session_start(session);
  Term formula = term_expand_distinct(context, session_checked_formula(session));
  const char *obstacle = strategy_obstacle(session, formula);
  if (obstacle) return fail(&session->error, "strategies do not cover %s", obstacle);
  /* The session's model must outlive a limit that strikes in the middle of this game. */
  Model *scratch = model_create(context);
  Verdict verdict =
      play_as_read(scratch, hold_model(session->model, formula), text, print_strategy);
  model_destroy(scratch);
  return session_finish(session, verdict == VERDICT_SAT);
}
