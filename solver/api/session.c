#include "solver/api/session.h"

#include "core/invariants.h"
#include "solver/api/evidence.h"
#include "solver/api/methods.h"
#include "solver/api/threads.h"
#include "solver/models/check.h"

/* Terms have no reference counts. Instead a pop cuts the table back, and with it what the players
 * have learned, once this many terms and as many as are live have piled up. */
enum { GARBAGE_ALLOWANCE = 50000 };
/* Instances may serve the next check too, so as many as a few checks make are allowed besides. */
enum { CHECKS_OF_GARBAGE = 4 };

void session_initialize(Session *session) { session_adopt(session, context_create()); }

void session_adopt(Session *session, Context *context) {
  *session = (Session){.context = context};
  session->game = game_create(session->context, false);
  session->incremental = incremental_create(session->context);
  session->standing = standing_create(session->context);
  session->model = model_create(session->context);
  session_keep_terms(session, true);
  session->exported = session->pinned;
}

void session_copy_problem(Session *session, const Session *original) {
  session->expects_horn = original->expects_horn;
  session->foreign = original->foreign;
  APPEND(session->assumptions, original->assumptions);
  APPEND(session->assertions, original->assertions);
}

bool session_set_option(Session *session, Options *options, const Option *option,
                        const char *value) {
  return (strcmp(option->name, "engine") != 0 || methods_check_name(value, &session->error)) &&
         option_set(options, option, value, &session->error);
}

void session_release(Session *session) {
  horn_destroy(session->horn);
  game_destroy(session->game);
  incremental_destroy(session->incremental);
  standing_destroy(session->standing);
  extension_release(&session->extension);
  model_destroy(session->model);
  if (session->context) context_destroy(session->context);
  RELEASE(&session->simplified, &session->assertions, &session->scopes, &session->error,
          &session->assumptions, &session->core, &session->failed, &session->certificate.text,
          &session->certificate.failure);
}

/* It bears any other limit, since verifiers set short ones. */
static void forget_matching(Session *session) {
  standing_destroy(session->standing);
  session->standing = standing_create(session->context);
}

void session_forget_lessons(Session *session) {
  game_destroy(session->game);
  session->game = game_create(session->context, false);
  incremental_destroy(session->incremental);
  session->incremental = incremental_create(session->context);
  map_clear(&session->simplified);
  if (session->context->budget.stop == STOP_MEMORY) forget_matching(session);
}

static void forget_horn(Session *session) {
  horn_destroy(session->horn);
  session->horn = NULL;
}

static void forget_satisfied(Session *session) {
  if (session->kept) map_clear(&session->extension.taken);
  session->satisfied = session->kept = 0;
}

static void forget_model(Session *session) {
  model_clear(session->model);
  forget_satisfied(session);
}

static void collect_garbage(Session *session) {
  if (session->satisfied > session->assertions.count)
    session->satisfied = session->assertions.count;
  if (session->kept > session->satisfied) session->kept = session->satisfied;
  Watermark mark =
      session->live.terms > session->pinned.terms || session->live.symbols > session->pinned.symbols
          ? session->live
          : session->pinned;
  if (session->context->terms.count <
      2 * mark.terms + GARBAGE_ALLOWANCE + CHECKS_OF_GARBAGE * session->largest_growth)
    return;
  session->largest_growth = 0;
  session_forget_lessons(session);
  forget_matching(session);
  forget_horn(session);
  forget_model(session);
  model_destroy(session->model);
  session->model = model_create(session->context);
  context_shrink(session->context, mark);
}

void session_keep_terms(Session *session, bool for_good) {
  session->live = context_watermark(session->context);
  if (for_good) session->pinned = session->live;
}

void session_assert(Session *session, Assertion assertion) {
  assertion.foreign = foreign_inspect(session->context, assertion.formula);
  if (assertion.foreign.facts != TERM_TRUE)
    assertion.formula = term_and(session->context, assertion.formula, assertion.foreign.facts);
  term_checked(session->context, assertion.formula);
  PUSH(session->assertions, assertion);
  session_keep_terms(session, false);
  session->checked = false;
}

void session_push(Session *session) {
  PUSH(session->scopes,
       {session->assertions.count, session->live, session->pinned, session->exported});
  session->checked = false;
}

void session_pop(Session *session) {
  Scope scope = POP(session->scopes);
  session->assertions.count = scope.assertion_count;
  session->live = scope.live;
  session->checked = false;
  collect_garbage(session);
}

void session_reset_assertions(Session *session) {
  session->scopes.count = session->assertions.count = 0;
  session->live = session->pinned;
  session->checked = false;
  collect_garbage(session);
}

Assertions session_unsatisfied(const Session *session) {
  size_t count = session->assertions.count - session->satisfied;
  return (Assertions){count ? session->assertions.items + session->satisfied : NULL, count, 0};
}

Term session_formula(Session *session) {
  SCOPED Terms parts = {0};
  EACH (assertion, session->assertions)
    if (assertion.formula) PUSH(parts, assertion.formula);
  return term_and_all(session->context, &parts);
}

static const char *stop_reason(Stop stop) {
  static const char *const reasons[] = {"incomplete", "timeout", "memout", "interrupted",
                                        "resourceout"};
  return reasons[stop];
}

void session_start(Session *session) {
  if (!session->within_command) budget_start(&session->context->budget, &session->context->options);
}

Term session_finish(Session *session, Term result) {
  bool stopped = session->context->budget.stop != STOP_NONE;
  if (stopped) session_forget_lessons(session);
  return result && !stopped
             ? result
             : fail(&session->error, "no result: %s", stop_reason(session->context->budget.stop));
}

Term session_horn_formula(const Session *session, size_t origin) {
  if (origin >= session->assertions.count)
    return session->assumptions.items[origin - session->assertions.count];
  return session->assertions.items[origin].formula ? session->assertions.items[origin].formula
                                                   : TERM_TRUE;
}

static Horn *read_as_horn(const Session *session) {
  SCOPED Terms formulas = {0};
  for (size_t origin = 0; origin < session->assertions.count + session->assumptions.count; origin++)
    PUSH(formulas, session_horn_formula(session, origin));
  if (!session->expects_horn &&
      !term_has(session->context, term_tuple(session->context, 0, &formulas), HAS_FUNCTION))
    return NULL;
  Horn *horn = horn_create(session->context, &formulas, &(const char *){NULL});
  if (!horn || session->expects_horn || horn_is_recursive(horn)) return horn;
  horn_destroy(horn);
  return NULL;
}

/* Each assumption hangs on a Boolean constant of its own. */
typedef struct {
  Session *session;
  const Terms *formulas, *assumptions;
  Terms guards;
  Map guarded;
} Guarding;

static Horn *pose_as_horn(void *state) {
  Session *session = ((Guarding *)state)->session;
  return session->horn ? session->horn : (session->horn = read_as_horn(session));
}

static void pose_with_guards(void *state, Problem *problem) {
  Guarding *guarding = state;
  Context *context = problem->context;
  SCOPED Terms parts = {0};
  APPEND(parts, *guarding->formulas);
  EACH (assumption, *guarding->assumptions) {
    PUSH(guarding->guards, term_variable(context, NULL, SORT_BOOL, 0));
    PUSH(parts, term_or(context, -LAST(guarding->guards), assumption));
    map_set(&guarding->guarded, LAST(guarding->guards), assumption);
  }
  problem->formula = term_and_all(context, &parts);
}

static void blame_derivation(const Session *session, Terms *core) {
  const Horn *horn = session->horn;
  EACH (inference, horn->derivation)
    PUSH(*core, session_horn_formula(session,
                                     (size_t)horn->system.clauses.items[inference.clause].origin));
}

static Verdict solve_by_methods(Session *session, const Terms *formulas, const Integers *depths,
                                const Terms *assumptions, Terms *core) {
  Context *context = session->context;
  SCOPED Terms blamed = {0};
  Guarding guarding = {session, .formulas = formulas, .assumptions = assumptions};
  Problem problem = {context,           0,
                     &guarding.guards,  session->model,
                     &blamed,           &session->simplified,
                     session->wanted,   session->game,
                     session->standing, NULL};
  size_t axioms =
      session->horn ? 0 : standing_update(session->standing, formulas, depths, assumptions);
  if (session->horn) problem.standing = NULL;
  size_t terms = context->terms.count;
  Answer answer =
      methods_solve(problem, &(Request){axioms, session->expects_horn, context->options.engine,
                                        pose_as_horn, pose_with_guards, &guarding});
  if (context->options.mbqi == 0 && context->terms.count - terms > session->largest_growth)
    session->largest_growth = context->terms.count - terms;
  EACH (guard, blamed)
    PUSH(*core,
         answer.row && row_is_standing(answer.row) ? guard : map_get(&guarding.guarded, guard));
  RELEASE(&guarding.guards, &guarding.guarded);
  if (!answer.verdict || !row_is_for_horn(answer.row)) forget_horn(session);
  if (session->horn && answer.verdict == VERDICT_UNSAT) blame_derivation(session, core);
  if (session->horn) context->statistics.horn_engine = answer.row->name;
  context->statistics.answering_method = answer.verdict ? answer.row->name : NULL;
  session->model_is_pending = session->horn && answer.verdict == VERDICT_SAT;
  session->gap = answer.gap;
  return answer.verdict;
}

static void record_core(Session *session, const Terms *core) {
  SCOPED Map blamed = {0};
  map_insert_all(&blamed, core);
  EACH (assertion, session->assertions) {
    if (!assertion.tracked || !assertion.formula || !map_get(&blamed, assertion.formula)) continue;
    PUSH(session->core, (int32_t)assertion_index);
    map_set(&blamed, assertion.formula, 0);
  }
  EACH (assumption, session->assumptions)
    if (map_get(&blamed, assumption)) PUSH(session->failed, assumption);
}

/* The engine keeps what it has learned from check to check, so it goes first even where it has
 * rivals. */
static Verdict solve_ground(Session *session, const Terms *formulas, const Integers *depths,
                            const Terms *assumptions, Terms *core) {
  enum { HEAD_START = 5000 };
  Context *context = session->context;
  unsigned flags = 0;
  EACH (formula, *formulas) flags |= term_info(context, formula)->flags;
  EACH (assumption, *assumptions) flags |= term_info(context, assumption)->flags;
  bool has_rivals = needs_portfolio(flags);
  bool waits =
      has_rivals && context->options.engine[0] && strcmp(context->options.engine, "all") != 0;
  uint64_t limit = budget_narrow(&context->budget, has_rivals ? HEAD_START : UINT64_MAX);
  Verdict verdict = waits ? VERDICT_UNKNOWN
                          : incremental_check(session->incremental, formulas, depths, assumptions,
                                              session->model, core);
  if (budget_widen(&context->budget, limit)) verdict = VERDICT_UNKNOWN;
  if (verdict || !has_rivals || out_of_budget(context)) return verdict;
  core->count = 0;
  return solve_by_methods(session, formulas, depths, assumptions, core);
}

/* A tracked assertion is one more assumption. */
Verdict session_solve(Session *session) {
  SCOPED Terms formulas = {0};
  SCOPED Integers depths = {0};
  SCOPED Terms assumptions = {0};
  SCOPED Terms core = {0};
  size_t depth = 0;
  bool quantified = false;
  EACH (assertion, session->assertions) {
    while (depth < session->scopes.count &&
           session->scopes.items[depth].assertion_count <= assertion_index)
      depth++;
    if (!assertion.formula) continue;
    quantified |= term_has(session->context, assertion.formula, HAS_QUANTIFIER);
    Terms *list = assertion.tracked ? &assumptions : &formulas;
    PUSH(*list, assertion.formula);
    if (!assertion.tracked) PUSH(depths, (int32_t)depth);
  }
  EACH (assumption, session->assumptions)
    quantified |= term_has(session->context, assumption, HAS_QUANTIFIER);
  APPEND(assumptions, session->assumptions);
  if (session->foreign.has_operators) {
    quantified |= term_has(session->context, session->foreign.facts, HAS_QUANTIFIER);
    PUSH(formulas, session->foreign.facts);
    PUSH(depths, (int32_t)depth + 1);
  }
  /* A proof is about the formulas as they stand, not about guards for them. */
  for (; quantified && session->wanted && assumptions.count; assumptions.count--) {
    PUSH(formulas, LAST(assumptions));
    PUSH(depths, (int32_t)depth);
  }
  if (session->expects_horn) session->horn = read_as_horn(session);
  Verdict verdict = (session->horn || quantified ? solve_by_methods : solve_ground)(
      session, &formulas, &depths, &assumptions, &core);
  if (verdict == VERDICT_UNSAT) record_core(session, &core);
  return out_of_budget(session->context) ? VERDICT_UNKNOWN : verdict;
}

Term session_checked_formula(Session *session) {
  Term assumed = term_and_all(session->context, &session->assumptions);
  return term_and(session->context, session_formula(session), assumed);
}

static void note_theory(Session *session, Foreignness foreign, Verdict verdict) {
  if (verdict == VERDICT_SAT && foreign.theory && !session->horn &&
      model_holds(session->model, foreign.exact_where))
    return;
  if (foreign.theory && (foreign.has_operators || (verdict == VERDICT_SAT && !session->lacking)))
    session->lacking = foreign.theory;
}

static void settle(Session *session, Verdict found) {
  Stop stop = session->context->budget.stop;
  Assertions open = session_unsatisfied(session);
  bool is_whole = true;
  session->reason = stop_reason(stop);
  session->lacking = NULL;
  note_theory(session, session->foreign, found);
  EACH (assertion, open) {
    note_theory(session, assertion.foreign, found);
    is_whole &= assertion.formula && !assertion.partial;
    if (!assertion.formula && found == VERDICT_SAT)
      session->reason = assertion.stop ? stop_reason(assertion.stop) : "rejected-assertion";
  }
  session->is_candidate = found == VERDICT_SAT && (session->lacking || !is_whole) && !session->horn;
  session->verdict =
      found == VERDICT_SAT && (!is_whole || session->lacking) ? VERDICT_UNKNOWN : found;
  session->checked = true;
  if (stop != STOP_NONE) session_forget_lessons(session);
}

void session_swap_model(Session *session, Model **model) {
  SWAP(session->model, *model);
  forget_satisfied(session);
}

void session_restore_model(Session *session, Model **model, const Terms *assumptions) {
  forget_horn(session);
  session_swap_model(session, model);
  session->assumptions.count = 0;
  APPEND(session->assumptions, *assumptions);
  settle(session, VERDICT_SAT);
}

void session_give_up(Session *session) {
  session->error.count = 0;
  settle(session, VERDICT_UNKNOWN);
}

static bool has_foreign_terms(const Session *session) {
  EACH (assertion, session->assertions)
    if (is_foreign(assertion.foreign)) return true;
  return is_foreign(session->foreign);
}

static void extend_certificate(Session *session, const Text *proof) {
  Certificate *certificate = &session->certificate;
  certificate->checks++;
  certificate->answers += session->verdict != VERDICT_UNKNOWN;
  text_format(&certificate->text, "(answer %s)\n", verdict_name(session->verdict));
  if (session->verdict) text_add(&certificate->text, text_string(proof));
  /* A certificate numbers the variables of the whole input. */
  EACH (assertion, session->assertions)
    if (!assertion.formula || assertion.partial)
      fail(&certificate->failure, "an assertion %s",
           assertion.partial ? "has a sort parameter" : "was not read");
  if (has_foreign_terms(session))
    fail(&certificate->failure,
         "certificates do not cover theories that are read as uninterpreted");
}

/* Appends the formulas of the assertions and assumptions that the model is not known to satisfy.
 * False if one cannot be evaluated. */
static bool list_unsatisfied(const Session *session, Terms *formulas) {
  Assertions open = session_unsatisfied(session);
  EACH (assertion, open)
    PUSH(*formulas, assertion.partial || is_foreign(assertion.foreign) ? 0 : assertion.formula);
  APPEND(*formulas, session->assumptions);
  EACH (formula, *formulas)
    if (!formula || term_has(session->context, formula, HAS_QUANTIFIER)) return false;
  return !session->expects_horn && !is_foreign(session->foreign);
}

static bool extend_model(Session *session, const Terms *formulas) {
  if (!session->satisfied || !extension_is_due(&session->extension)) return false;
  while (session->kept < session->satisfied)
    extension_keep(&session->extension, session->context,
                   session->assertions.items[session->kept++].formula);
  return extension_find(&session->extension, session->model, formulas) &&
         !out_of_budget(session->context);
}

static Verdict decide(Session *session) {
  const Options *options = &session->context->options;
  SCOPED Terms formulas = {0};
  bool is_ground = list_unsatisfied(session, &formulas);
  Verdict verdict = VERDICT_SAT;
  if (!is_ground || !extend_model(session, &formulas)) {
    forget_model(session);
    /* Lines from several threads would be no account of anything. */
    verdict = options->threads > 1 && !options->trace ? solve_on_threads(session, session_solve)
                                                      : session_solve(session);
  }
  if (is_ground && verdict == VERDICT_SAT && !model_is_irrational(session->model))
    session->satisfied = session->assertions.count;
  return verdict;
}

bool session_check(Session *session, const Terms *assumptions) {
  SCOPED Text proof = {0};
  forget_horn(session);
  session->checked = session->model_is_pending = false;
  session->assumptions.count = session->core.count = session->failed.count = 0;
  APPEND(session->assumptions, *assumptions);
  session_start(session);
  Context *context = session->context;
  session->foreign = foreign_inspect(context, context->has_foreign && assumptions->count
                                                  ? term_tuple(context, 0, assumptions)
                                                  : 0);
  uint64_t start = context->budget.steps;
  session->gap = context->statistics.answering_method = NULL;
  Verdict verdict = decide(session);
  if (verdict == VERDICT_SAT && session->context->options.check_model != 0 && !session->horn) {
    Verdict checked = check_model(session->model, session_checked_formula(session));
    if (out_of_budget(session->context)) verdict = VERDICT_UNKNOWN;
    else if (checked == VERDICT_UNSAT)
      return fail(&session->error,
                  "the model fails its check; this is a fault in Sente, please report it");
    else session->context->statistics.unchecked_models += !checked;
  }
  if (session->certifying && !has_foreign_terms(session))
    certify(session, verdict, context->budget.steps - start, &proof);
  settle(session, verdict);
  if (session->certifying) extend_certificate(session, &proof);
  return true;
}

bool session_require(Session *session, Verdict verdict) {
  return (session->checked && session->verdict == verdict) ||
         fail(&session->error,
              "this needs a check that answered %s, with no change to the assertions since",
              verdict_name(verdict));
}
