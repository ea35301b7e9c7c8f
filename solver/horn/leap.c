/* Loop acceleration: bounded model checking in which one step may go round a loop many times.
 *
 * A translation is a part of a recursive clause that adds a fixed stride to the arguments. It comes
 * from a model of two such steps in a row, and its guard from a projection. If each literal of the
 * guard moves in a line as the arguments do, the guard holds in all rounds once it holds in the
 * first and the last. That makes a clause for any number of rounds. */
#include "solver/engine/engine.h"
#include "solver/horn/cubes.h"
#include "solver/horn/method.h"
#include "solver/horn/transitions.h"

/* A derivation spells out this many rounds, for the sake of readers that know no leap. */
enum { TRANSLATION_LIMIT = 10, SPELLED_ROUNDS = 500 };

typedef struct {
  int32_t clause;
  Term from, to; /* one step, at values */
} Translation;

typedef struct {
  Context *context;
  HornSystem *plain;
  HornSystem system; /* the plain clauses, and then one for each translation */
  VECTOR(Translation) translations;
  size_t searched; /* clauses */
  Problem problem;
  void *unroller;
} Leaper;

static Term calls_equal(Context *context, Term first, Term second) {
  SCOPED Terms equations = {0};
  call_equate(context, first, second, &equations);
  return term_and_all(context, &equations);
}

/* That the three calls differ, by equal strides in numbers alone. */
static Term in_a_line(Context *context, const Term calls[3]) {
  SCOPED Terms parts = {0};
  EACH (first, term_info(context, calls[0])->children) {
    Term second = term_child(context, calls[1], first_index),
         third = term_child(context, calls[2], first_index);
    if (sort_is_number(term_sort(context, first)))
      PUSH(parts, term_equal(context, term_add(context, first, SMALL(1), third),
                             term_add(context, second, SMALL(1), second)));
    else
      APPEND(parts, *TERMS(term_equal(context, first, second), term_equal(context, first, third)));
  }
  PUSH(parts, -calls_equal(context, calls[0], calls[1]));
  return term_and_all(context, &parts);
}

static void add_translation(Leaper *leaper, Translation translation, const Terms *guard) {
  Context *context = leaper->context;
  const HornSystem *system = leaper->plain;
  SCOPED Terms parts = {0};
  Term one = term_small_number(context, 1, SORT_INT),
       start = call_at_variables(context, translation.from),
       more = term_variable(context, NULL, SORT_INT, HAS_BOUND),
       next = call_advance(context, start, one, translation.from, translation.to),
       last = call_advance(context, start, more, translation.from, translation.to);
  PUSH(parts, term_at_most(context, one, more));
  EACH (literal, *guard) {
    Term now = call_apply(system, start, literal), then = call_apply(system, next, literal);
    if (!literals_are_parallel(context, now, then)) return;
    PUSH(parts, now);
    if (now != then) PUSH(parts, call_apply(system, last, literal));
  }
  Clause clause = {call_advance(context, last, one, translation.from, translation.to),
                   .constraint = term_and_all(context, &parts)};
  PUSH(clause.body, start);
  PUSH(leaper->system.clauses, clause);
  PUSH(leaper->translations, translation);
}

static void find_translations(Leaper *leaper, int32_t number) {
  Context *context = leaper->context;
  const HornSystem *system = leaper->plain;
  const Clause *clause = system->clauses.items + number;
  Term calls[3], one = term_small_number(context, 1, SORT_INT);
  for (size_t i = 0; i < LENGTH(calls); i++)
    calls[i] = call_at_variables(context, call_predicate(system, clause->head)->parameters);
  Term step = clause_step(system, clause, calls[0], calls[1]);
  Engine *engine = engine_create(context, (EngineSettings){0});
  Model *model = model_create(context);
  engine_add(engine, step);
  engine_add(engine, clause_step(system, clause, calls[1], calls[2]));
  engine_add(engine, in_a_line(context, calls));
  EACH (invariant, call_predicate(system, clause->head)->invariants)
    engine_add(engine, call_apply(system, calls[0], invariant));
  for (int found = 0; found < TRANSLATION_LIMIT; found++, model_clear(model)) {
    SCOPED Terms guard = {0};
    if (engine_check(engine, &(Terms){0}, model, NULL) != VERDICT_SAT) break;
    Translation translation = {number, call_value(model, calls[0]), call_value(model, calls[1])};
    Term next = call_advance(context, calls[0], one, translation.from, translation.to);
    if (!next || !model_holds(model, step)) break;
    Term moves = calls_equal(context, calls[1], next);
    project_onto_call(system, model, term_and(context, step, moves), calls[0], &guard);
    if (out_of_budget(context)) break;
    cube_split(context, &guard);
    add_translation(leaper, translation, &guard);
    engine_add(engine, -term_and(context, moves,
                                 call_apply(system, calls[0], term_and_all(context, &guard))));
  }
  model_destroy(model);
  engine_destroy(engine);
}

/* How many strides lead from one fact to the other. */
static Term count_rounds(Context *context, const Translation *translation, Term from, Term to) {
  RATIONAL(stride);
  size_t place = 0;
  while (term_child(context, from, place) == term_child(context, to, place)) place++;
  term_numeral_value(context,
                     term_add(context, term_child(context, translation->to, place), SMALL(-1),
                              term_child(context, translation->from, place)),
                     stride);
  RATIONAL(rounds);
  term_numeral_value(context,
                     term_add(context, term_child(context, to, place), SMALL(-1),
                              term_child(context, from, place)),
                     rounds);
  fmpq_div(rounds, rounds, stride);
  return term_number(context, rounds, SORT_INT);
}

/* The loop starts from the last inference. */
static void spell_rounds(Leaper *leaper, const Translation *translation, Term end) {
  Context *context = leaper->context;
  Derivation *derivation = &leaper->plain->derivation;
  Term one = term_small_number(context, 1, SORT_INT),
       rounds = count_rounds(context, translation, LAST(*derivation).fact, end);
  bool is_long =
      term_less(context, term_small_number(context, SPELLED_ROUNDS, SORT_INT), rounds) == TERM_TRUE;
  for (int done = 0; is_long ? done < 2 : LAST(*derivation).fact != end; done++) {
    Inference inference = {translation->clause,
                           .fact = call_advance(context, LAST(*derivation).fact, one,
                                                translation->from, translation->to)};
    PUSH(inference.premises, (int32_t)derivation->count - 1);
    PUSH(*derivation, inference);
  }
  if (is_long)
    derivation_add_leap(context, derivation, 1, term_add(context, rounds, SMALL(-2), one));
}

static void restore_derivation(Leaper *leaper) {
  Derivation *derivation = &leaper->plain->derivation;
  SCOPED Integers places = {0};
  derivation_clear(derivation);
  EACH (inference, leaper->system.derivation) {
    size_t plain = leaper->plain->clauses.count;
    if ((size_t)inference.clause >= plain) {
      assert((size_t)inference.premises.items[0] + 1 == inference_index);
      spell_rounds(leaper, leaper->translations.items + (inference.clause - plain), inference.fact);
    } else {
      PUSH(*derivation, {inference.clause, .fact = inference.fact});
      assert(places.count || !inference.premises.count);
      EACH (premise, inference.premises) PUSH(LAST(*derivation).premises, places.items[premise]);
    }
    PUSH(places, (int32_t)derivation->count - 1);
  }
}

static bool is_loop(const Context *context, const Clause *clause) {
  return clause->constraint != TERM_FALSE && clause->body.count == 1 &&
         call_number(context, clause->body.items[0]) == call_number(context, clause->head);
}

static Outcome advance(void *state, uint64_t until) {
  Leaper *leaper = state;
  for (; leaper->searched < leaper->plain->clauses.count; leaper->searched++) {
    if (turn_is_over(leaper->context, until)) return OUTCOME_PAUSED;
    if (is_loop(leaper->context, leaper->plain->clauses.items + leaper->searched))
      find_translations(leaper, (int32_t)leaper->searched);
  }
  if (!leaper->translations.count) return OUTCOME_EXHAUSTED;
  if (!leaper->unroller) {
    system_index(&leaper->system);
    leaper->unroller = unroll_method.create(&leaper->problem, NULL, 0);
  }
  Outcome outcome = unroll_method.advance(leaper->unroller, until);
  if (outcome == OUTCOME_UNSAT) restore_derivation(leaper);
  return outcome;
}

static void *create(const Problem *problem, const void *settings, int variant) {
  (void)settings, (void)variant;
  Leaper *leaper = NEW(Leaper);
  *leaper = (Leaper){problem->context, problem->system,
                     .problem = {problem->context, .system = &leaper->system}};
  horn_system_initialize(&leaper->system, problem->context);
  EACH (predicate, problem->system->predicates)
    if (predicate_index > GOAL)
      PUSH(leaper->system.predicates, {.parameters = predicate.parameters});
  EACH (clause, problem->system->clauses) {
    PUSH(leaper->system.clauses, {clause.head, .constraint = clause.constraint});
    APPEND(LAST(leaper->system.clauses).body, clause.body);
  }
  return leaper;
}

static void destroy(void *state) {
  Leaper *leaper = state;
  if (leaper->unroller) unroll_method.destroy(leaper->unroller);
  horn_system_release(&leaper->system);
  free(leaper->translations.items);
  free(leaper);
}

const Method leap_method = {create, advance, destroy, HORN_PACE};
