/* Guess and check: the least invariants of a fixed shape, grown from `false` one point at a time.
 *
 * The clauses' own conditions cut the space of a predicate into phases, and each phase that has a
 * point has an envelope. While some clause leads out of the envelopes, the point that it reaches
 * joins its phase. Each variant has a richer shape, and builds on what the last one proved. */
#include "solver/engine/engine.h"
#include "solver/horn/envelope.h"
#include "solver/horn/method.h"
#include "solver/horn/runs.h"

enum { PHASE_LIMIT = 48, SHARED_PHASES = 4, CUT_LIMIT = 14, FEW_NUMBERS = 6 };

static const Shape linear_shapes[] = {{CUT_NOWHERE, false, 1},
                                      {CUT_AT_CONDITIONS, false, 1},
                                      {CUT_NOWHERE, true, 1},
                                      {CUT_AT_CONDITIONS, true, 1},
                                      {CUT_AT_ATOMS, false, 1},
                                      {CUT_AT_ATOMS, true, 1},
                                      {0}};
const Shape polynomial_shapes[] = {{CUT_NOWHERE, false, 2}, {CUT_NOWHERE, false, 4}, {0}};

typedef struct {
  Term guard, formula;
  Envelope envelope;
} Phase;

typedef struct {
  Template template;
  Terms cuts;
  VECTOR(Phase) phases;
  Term formula;
} Guess;

typedef struct {
  Context *context;
  HornSystem *system;
  Vocabulary *vocabularies;
  Guess *guesses;   /* by predicate */
  Engine **engines; /* by clause */
  bool *settled;    /* by clause: it is known to keep to the guesses */
  Model *model, *point;
  Shape shape;
  bool is_seeded;
} Guesser;

static void choose_cuts(Guesser *guesser, Guess *guess) {
  Context *context = guesser->context;
  const Vocabulary *vocabulary = guess->template.vocabulary;
  size_t count = guesser->shape.cuts == CUT_AT_ATOMS        ? vocabulary->atoms.count
                 : guesser->shape.cuts == CUT_AT_CONDITIONS ? vocabulary->conditions
                                                            : 0;
  for (size_t i = 0; i < count && i < CUT_LIMIT; i++) {
    Term atom = vocabulary->atoms.items[i];
    PUSH(guess->cuts, atom);
    if (term_kind(context, atom) == OP_EQUAL &&
        sort_is_number(term_sort(context, term_child(context, atom, 0))))
      PUSH(guess->cuts,
           term_at_most(context, term_child(context, atom, 0), term_child(context, atom, 1)));
  }
}

static void *create(const Problem *problem, const void *settings, int variant) {
  HornSystem *system = problem->system;
  const Shape *shapes = settings ? settings : linear_shapes;
  if (!shapes[variant].degree) return NULL;
  Context *context = system->context;
  Guesser *guesser = NEW(Guesser);
  *guesser = (Guesser){context,
                       system,
                       vocabularies_create(system),
                       allocate(system->predicates.count, sizeof(Guess)),
                       allocate(system->clauses.count + 1, sizeof(Engine *)),
                       allocate(system->clauses.count + 1, sizeof(bool)),
                       model_create(context),
                       model_create(context),
                       .shape = shapes[variant]};
  EACH (predicate, system->predicates) {
    Guess *guess = guesser->guesses + predicate_index;
    guess->formula = TERM_FALSE;
    if (!predicate.clauses.count) continue;
    template_initialize(&guess->template, context, guesser->vocabularies + predicate_index,
                        guesser->shape.congruences);
    template_add_monomials(&guess->template, context, guesser->shape.degree);
    choose_cuts(guesser, guess);
  }
  return guesser;
}

static void destroy(void *state) {
  Guesser *guesser = state;
  EACH (predicate, guesser->system->predicates) {
    Guess *guess = guesser->guesses + predicate_index;
    EACH_PLACE (phase, guess->phases) envelope_release(&phase->envelope);
    template_release(&guess->template);
    RELEASE(&guess->cuts, &guess->phases);
  }
  EACH (clause, guesser->system->clauses) engine_destroy(guesser->engines[clause_index]);
  vocabularies_destroy(guesser->vocabularies, guesser->system);
  model_destroy(guesser->model);
  model_destroy(guesser->point);
  RELEASE(&guesser->guesses, &guesser->engines, &guesser->settled);
  free(guesser);
}

static Term join_phases(Context *context, const Guess *guess) {
  SCOPED Terms cases = {0};
  EACH_PLACE (phase, guess->phases) PUSH(cases, phase->formula);
  return term_or_all(context, &cases);
}

/* False if that changes nothing, or makes too many phases. */
static bool add_point(Guesser *guesser, Guess *guess) {
  Context *context = guesser->context;
  SCOPED Terms literals = {0};
  EACH (cut, guess->cuts) PUSH(literals, term_signed(cut, model_holds(guesser->point, cut)));
  Term guard = term_and_all(context, &literals), before = guess->formula;
  size_t place = 0;
  while (place < guess->phases.count && guess->phases.items[place].guard != guard) place++;
  if (place < guess->phases.count)
    envelope_add_point(&guess->phases.items[place].envelope, &guess->template, guesser->point);
  else PUSH(guess->phases, {guard, 0, envelope_of_point(&guess->template, guesser->point)});
  envelope_literals(&guess->phases.items[place].envelope, &guess->template, context, &literals);
  guess->phases.items[place].formula = term_and_all(context, &literals);
  guess->formula = join_phases(context, guess);
  return guess->formula != before && guess->phases.count <= PHASE_LIMIT;
}

static Verdict ask_clause(Guesser *guesser, size_t number) {
  Context *context = guesser->context;
  const HornSystem *system = guesser->system;
  const Clause *clause = system->clauses.items + number;
  SCOPED Terms assumptions = {0};
  EACH (call, clause->body)
    term_conjuncts(context,
                   call_apply(system, call, guesser->guesses[call_number(context, call)].formula),
                   &assumptions);
  term_conjuncts(context,
                 -call_apply(system, clause->head,
                             guesser->guesses[call_number(context, clause->head)].formula),
                 &assumptions);
  if (integers_contain(&assumptions, TERM_FALSE)) return VERDICT_UNSAT;
  if (!guesser->engines[number]) {
    guesser->engines[number] = engine_create(context, (EngineSettings){0});
    engine_add(guesser->engines[number], clause_premise(system, clause));
  }
  budget_charge(&context->budget, assumptions.count);
  model_clear(guesser->model);
  return engine_check(guesser->engines[number], &assumptions, guesser->model, NULL);
}

/* `head` is read in the model. */
static bool take_point(Guesser *guesser, Term head) {
  Context *context = guesser->context;
  const Predicate *predicate = call_predicate(guesser->system, head);
  model_clear(guesser->point);
  EACH (parameter, term_info(context, predicate->parameters)->children)
    model_assign(guesser->point, parameter,
                 model_value(guesser->model, term_child(context, head, parameter_index)));
  EACH (user, predicate->users) guesser->settled[user] = false;
  return add_point(guesser, guesser->guesses + call_number(context, head));
}

/* An equivalent conjunction, without the literals that the others imply. Long ones go first. */
static Term irredundant(Context *context, Term conjunction) {
  SCOPED Terms literals = {0};
  Engine *engine = engine_create(context, (EngineSettings){0});
  term_conjuncts(context, conjunction, &literals);
  for (size_t i = literals.count; i--;) {
    Term literal = literals.items[i];
    literals.items[i] = -literal;
    literals.items[i] =
        engine_check(engine, &literals, NULL, NULL) == VERDICT_UNSAT && !out_of_budget(context)
            ? TERM_TRUE
            : literal;
  }
  engine_destroy(engine);
  return term_and_all(context, &literals);
}

/* The guesses are inductive. Many phases, or products, would slow the other engines more than they
 * help. */
static Outcome share_guesses(Guesser *guesser) {
  Context *context = guesser->context;
  bool proved = true, small = guesser->shape.degree == 1;
  EACH (clause, guesser->system->predicates.items[GOAL].clauses)
    proved = proved && ask_clause(guesser, (size_t)clause) == VERDICT_UNSAT;
  if (out_of_budget(context)) return OUTCOME_PAUSED;
  EACH (predicate, guesser->system->predicates)
    small &= guesser->guesses[predicate_index].phases.count <= SHARED_PHASES;
  for (size_t number = GOAL + !proved;
       number < guesser->system->predicates.count && (proved || small); number++) {
    Guess *guess = guesser->guesses + number;
    Terms *invariants = &guesser->system->predicates.items[number].invariants;
    SCOPED Terms conjuncts = {0};
    EACH_PLACE (phase, guess->phases) phase->formula = irredundant(context, phase->formula);
    if (proved) PUSH(*invariants, join_phases(context, guess));
    else term_conjuncts(context, join_phases(context, guess), &conjuncts);
    EACH (conjunct, conjuncts)
      if (!integers_contain(invariants, conjunct)) PUSH(*invariants, conjunct);
  }
  return proved ? OUTCOME_SAT : OUTCOME_NEXT;
}

/* Whether some equation has a product that no linear equation accounts for. */
static bool promises_polynomial(const Guess *guess) {
  return guess->phases.count &&
         envelope_is_curved(&guess->phases.items[0].envelope, &guess->template);
}

/* The solver's own points may be huge, and then so are the coefficients of a polynomial through
 * them. Those of sample runs are small. False if they show that none is worth looking for. */
static bool seed_with_runs(Guesser *guesser) {
  SCOPED Terms facts = {0};
  bool is_curved = false;
  EACH (predicate, guesser->system->predicates)
    if (guesser->vocabularies[predicate_index].numbers.count > FEW_NUMBERS) return false;
  sample_runs(guesser->system, &facts);
  EACH (fact, facts) take_point(guesser, fact);
  EACH (predicate, guesser->system->predicates)
    is_curved |= promises_polynomial(guesser->guesses + predicate_index);
  return is_curved;
}

static Outcome advance(void *state, uint64_t until) {
  Guesser *guesser = state;
  if (guesser->shape.degree > 1 && !guesser->is_seeded && !seed_with_runs(guesser))
    return OUTCOME_NEXT;
  guesser->is_seeded = true;
  for (bool changed = true; changed;) {
    changed = false;
    EACH (clause, guesser->system->clauses) {
      while (!guesser->settled[clause_index] &&
             call_number(guesser->context, clause.head) != GOAL) {
        if (turn_is_over(guesser->context, until)) return OUTCOME_PAUSED;
        Verdict verdict = ask_clause(guesser, clause_index);
        if (out_of_budget(guesser->context)) return OUTCOME_PAUSED;
        guesser->settled[clause_index] = verdict == VERDICT_UNSAT;
        if (!verdict || (verdict == VERDICT_SAT && !take_point(guesser, clause.head)))
          return OUTCOME_NEXT;
        changed = true;
      }
    }
  }
  return share_guesses(guesser);
}

const Method guess_method = {create, advance, destroy, HORN_PACE};
