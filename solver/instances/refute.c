/* The attempts that match. */
#include "core/journal.h"
#include "solver/instances/attempt.h"
#include "solver/instances/induction.h"
#include "solver/instances/selection.h"
#include "solver/prep/locals.h"

enum { SAMPLE_RUNS = 100, SUBJECT_LIMIT = 3 };

static Verdict refutation(Verdict verdict) {
  return verdict == VERDICT_UNSAT ? verdict : VERDICT_UNKNOWN;
}

static Verdict advance(Matcher *matcher, const Problem *problem, uint64_t steps) {
  return matcher_advance(matcher, problem->model->context->budget.steps + steps,
                         problem->assumptions, problem->core);
}

static Verdict resume(Attempt *attempt, const Problem *problem) {
  Verdict verdict = advance(attempt->matcher, problem, turn_length(attempt));
  attempt->done = verdict == VERDICT_SAT;
  if (attempt->done && problem->model->context->options.mbqi == 0)
    matcher_candidate(attempt->matcher, problem->assumptions, problem->model);
  return refutation(verdict);
}

/* Conflicts first wins some goals and loses others, so the careful matcher goes without. */
Verdict match_prepared(Attempt *attempt, const Problem *problem) {
  TriggerStyle style = (TriggerStyle)attempt->setting;
  if (!attempt->matcher)
    attempt->matcher = matcher_create(problem->model->context, problem->prepared->formula, style,
                                      style != TRIGGERS_CAREFUL);
  return resume(attempt, problem);
}

/* Preprocessing can break up the terms that triggers need, so one attempt takes the input as it
 * stands. It only substitutes constants, which lets products of sums be multiplied out. */
Verdict match_input(Attempt *attempt, const Problem *problem) {
  Context *context = problem->model->context;
  if (!attempt->matcher) {
    SCOPED Map frozen = {0};
    SCOPED Terms definitions = {0};
    EACH (assumption, *problem->assumptions) map_insert(&frozen, abs(assumption));
    Term formula = eliminate_locals(context, problem->input, &frozen, &definitions);
    attempt->matcher = matcher_create(context, formula, (TriggerStyle)attempt->setting, true);
  }
  return resume(attempt, problem);
}

/* Matches one of `count` variants of the input from the start. They take turns, each for longer
 * than the last. */
static Verdict match_variant(Attempt *attempt, const Problem *problem, Term formula, int count) {
  Context *context = problem->model->context;
  Matcher *matcher = formula ? matcher_create(context, formula, TRIGGERS_CAREFUL, false) : NULL;
  Verdict verdict = matcher ? advance(matcher, problem, 2 * turn_length(attempt)) : VERDICT_SAT;
  matcher_destroy(matcher);
  attempt->setting = (attempt->setting + 1) % count;
  attempt->idle = verdict == VERDICT_SAT ? attempt->idle + 1 : 0;
  attempt->done = attempt->idle == count;
  return refutation(verdict);
}

Verdict match_selection(Attempt *attempt, const Problem *problem) {
  Term formula = select_axioms(problem->model->context, problem->input, (size_t)attempt->setting);
  return match_variant(attempt, problem, formula, SELECTION_COUNT);
}

/* Many short runs, each with other samples. */
Verdict match_samples(Attempt *attempt, const Problem *problem) {
  Context *context = problem->model->context;
  Sampler sampler = sampler_create(context, problem->input,
                                   (uint64_t)context->options.seed + (uint64_t)attempt->setting++);
  Matcher *matcher = matcher_create(context, problem->input, TRIGGERS_OPTIONAL, true);
  matcher_sample(matcher, &sampler);
  Verdict verdict = advance(matcher, problem, FIRST_TURN / 2 + turn_length(attempt) / 16);
  attempt->done = verdict == VERDICT_SAT && (!sampler.count || attempt->setting >= SAMPLE_RUNS);
  matcher_destroy(matcher);
  sampler_release(&sampler);
  return refutation(verdict);
}

Verdict induct(Attempt *attempt, const Problem *problem) {
  Context *context = problem->model->context;
  Term formula = assume_least(context, problem->input, (size_t)attempt->setting);
  Verdict verdict = match_variant(attempt, problem, formula, SUBJECT_LIMIT);
  if (verdict && context->journal) context->journal->has_induction = true;
  return verdict;
}
