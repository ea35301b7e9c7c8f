/* Spacer (Komuravelli, Gurfinkel and Chaki), with MBP-QEL as its projection.
 *
 * An obligation is a cube that is to be reached or blocked, at a level. It is reached if a clause
 * leads into it from facts; it begets a child if a clause leads into it from lemmas; and otherwise
 * it is blocked, and becomes a lemma. When the goal is blocked, lemmas rise and the bound grows.
 *
 * An obligation without a parent, other than the goal, is a conjecture of global guidance
 * (Krishnan, Chen, Shoham and Gurfinkel). Nothing follows if it is reached, and its search has
 * little fuel. */
#include "solver/horn/cubes.h"
#include "solver/horn/generalize.h"
#include "solver/horn/method.h"
#include "solver/horn/reached.h"

enum { CONJECTURE_FUEL = 20, CONJECTURE_TRIES = 3, FAILURE_LIMIT = 20 };

typedef struct Obligation {
  int32_t predicate, level;
  Terms cube;
  struct Obligation *parent, *root;
  /* What it would give the parent: a fact for each call of a clause, but 0 at `position` and at
   * others that are still open. */
  int32_t clause, position;
  Integers facts;
  int32_t fuel; /* of a root */
  bool queued, closed;
} Obligation;

typedef struct {
  Context *context;
  HornSystem *system;
  Frames frames;
  Reached reached;
  VECTOR(Obligation *) all, queue;
  int32_t bound;
  int32_t goal_fact;
  int failures; /* of the theories, to give a model */
  Map conjectured;
} Spacer;

static void enqueue(Spacer *spacer, Obligation *obligation) {
  if (!obligation->queued) PUSH(spacer->queue, obligation);
  obligation->queued = true;
}

/* Takes over the cube. */
static Obligation *add_obligation(Spacer *spacer, Obligation obligation) {
  Obligation *added = NEW(Obligation);
  *added = obligation;
  added->root = added->parent ? added->parent->root : added;
  PUSH(spacer->all, added);
  enqueue(spacer, added);
  spacer->context->statistics.horn_obligations++;
  return added;
}

static void clear_obligations(Spacer *spacer) {
  EACH (obligation, spacer->all) {
    RELEASE(&obligation->cube, &obligation->facts);
    free(obligation);
  }
  spacer->all.count = spacer->queue.count = 0;
}

/* The newest of the lowest level. Those that are done leave the queue. */
static Obligation *next_obligation(Spacer *spacer) {
  Obligation *best = NULL;
  size_t kept = 0;
  EACH (obligation, spacer->queue) {
    obligation->queued = !obligation->closed && obligation->level <= spacer->bound &&
                         obligation->root->fuel > 0 && !obligation->root->closed;
    if (!obligation->queued) continue;
    spacer->queue.items[kept++] = obligation;
    if (!best || obligation->level <= best->level) best = obligation;
  }
  spacer->queue.count = kept;
  return best;
}

/* Projects onto the first call that has no fact. The others stay within their facts or frames. */
static void add_child(Spacer *spacer, Obligation *parent, int32_t number, const Integers *facts) {
  Context *context = spacer->context;
  const Clause *clause = spacer->system->clauses.items + number;
  Obligation child = {
      .level = parent->level - 1, .parent = parent, .clause = number, .position = -1};
  SCOPED Terms parts = {0};
  PUSH(parts, clause->constraint);
  PUSH(parts, call_apply(spacer->system, clause->head, term_and_all(context, &parent->cube)));
  EACH (call, clause->body) {
    Term known = spacer->reached.facts.items[facts->items[call_index]].formula;
    if (!known && child.position < 0) {
      child.position = (int32_t)call_index;
      child.predicate = call_number(context, call);
      continue;
    }
    if (!known)
      known = term_and(context,
                       frames_formula(&spacer->frames, call_number(context, call), child.level),
                       term_and_all(context, &call_predicate(spacer->system, call)->invariants));
    PUSH(parts, call_apply(spacer->system, call, known));
  }
  Term formula = term_and_all(context, &parts);
  bool holds = model_holds(spacer->frames.model, formula);
  if (holds)
    project_onto_call(spacer->system, spacer->frames.model, formula,
                      clause->body.items[child.position], &child.cube);
  spacer->failures += !holds;
  if (!holds || out_of_budget(context)) {
    free(child.cube.items);
    return;
  }
  cube_split(context, &child.cube);
  APPEND(child.facts, *facts);
  add_obligation(spacer, child);
}

/* The model shows the clause leading into the obligation. Returns a fact, if that reaches it. */
static int32_t follow_model(Spacer *spacer, Obligation *obligation, int32_t number,
                            Integers *facts) {
  bool open = false;
  EACH (call, spacer->system->clauses.items[number].body) {
    if (call_index == facts->count) PUSH(*facts, 0);
    if (!facts->items[call_index])
      facts->items[call_index] = reached_holding(&spacer->reached, spacer->frames.model, call);
    open |= !facts->items[call_index];
  }
  if (!open) return reached_add(&spacer->reached, spacer->frames.model, number, facts);
  add_child(spacer, obligation, number, facts);
  return 0;
}

/* Goes on with the clause that begot a child, now that the child has a fact. */
static int32_t resume_parent(Spacer *spacer, Obligation *child, int32_t fact) {
  Obligation *parent = child->parent;
  SCOPED Terms formulas = {0};
  child->facts.items[child->position] = fact;
  EACH (premise, child->facts) PUSH(formulas, spacer->reached.facts.items[premise].formula);
  Question question = {.cube = &parent->cube,
                       .level = parent->level > spacer->bound ? spacer->bound : parent->level,
                       .facts = &formulas,
                       .wants_model = true};
  if (frames_ask(&spacer->frames, child->clause, &question) != VERDICT_SAT) return 0;
  bool open = false;
  EACH (premise, child->facts) open |= !premise;
  return open && parent->level > spacer->bound
             ? 0
             : follow_model(spacer, parent, child->clause, &child->facts);
}

static void reach(Spacer *spacer, Obligation *obligation, int32_t fact) {
  for (; fact; obligation = obligation->parent) {
    obligation->closed = true;
    if (obligation->predicate == GOAL) spacer->goal_fact = fact;
    if (!obligation->parent || obligation->parent->closed) return;
    fact = resume_parent(spacer, obligation, fact);
  }
}

static void conjecture(Spacer *spacer, int32_t predicate, const Terms *lemma, int32_t level) {
  Obligation guess = {.predicate = predicate, .level = level, .fuel = CONJECTURE_FUEL};
  size_t family = extrapolate(&spacer->frames, predicate, lemma, &guess.cube);
  Term formula = term_and_all(spacer->context, &guess.cube);
  if (family && map_set(&spacer->conjectured, formula,
                        map_get(&spacer->conjectured, formula) + 1) <= CONJECTURE_TRIES)
    add_obligation(spacer, guess);
  else free(guess.cube.items);
}

/* An obligation that is blocked comes back one level up, which finds long derivations early. */
static void postpone(Obligation *obligation, int32_t level) {
  obligation->closed = level == FOREVER;
  if (!obligation->closed) obligation->level = level + 1;
}

static void block(Spacer *spacer, Obligation *obligation, const Map *core, int32_t level) {
  SCOPED Terms cube = {0};
  APPEND(cube, obligation->cube);
  generalize(&spacer->frames, obligation->predicate, &cube, core, &level);
  if (out_of_budget(spacer->context)) return;
  frames_add_lemma(&spacer->frames, obligation->predicate, &cube, level);
  postpone(obligation, level);
  if (level <= spacer->bound && obligation->root->predicate == GOAL)
    conjecture(spacer, obligation->predicate, &cube, level);
}

static void work_on(Spacer *spacer, Obligation *obligation) {
  SCOPED Map core = {0};
  SCOPED Integers facts = {0};
  int32_t clause = 0,
          level = frames_blocking_level(&spacer->frames, obligation->predicate, &obligation->cube);
  if (level >= obligation->level) {
    postpone(obligation, level);
    return;
  }
  obligation->root->fuel -= obligation->root->predicate != GOAL;
  int32_t fact = reached_meeting(&spacer->reached, obligation->predicate, &obligation->cube);
  if (!fact) {
    Question question = {
        .cube = &obligation->cube, .level = obligation->level, .wants_model = true, .core = &core};
    Verdict verdict = frames_ask_all(&spacer->frames, obligation->predicate, &question, &clause);
    if (verdict == VERDICT_UNSAT) block(spacer, obligation, &core, question.valid);
    if (verdict == VERDICT_SAT) fact = follow_model(spacer, obligation, clause, &facts);
    spacer->failures += !verdict && !out_of_budget(spacer->context);
  }
  reach(spacer, obligation, fact);
}

static void raise_bound(Spacer *spacer) {
  clear_obligations(spacer);
  for (int32_t level = 1; level <= spacer->bound; level++)
    if (frames_propagate(&spacer->frames, level)) break;
  if (out_of_budget(spacer->context)) return;
  add_obligation(spacer, (Obligation){.predicate = GOAL, .level = ++spacer->bound, .fuel = 1});
  if ((uint64_t)spacer->bound > spacer->context->statistics.horn_level)
    spacer->context->statistics.horn_level = (uint64_t)spacer->bound;
}

static Outcome advance(void *state, uint64_t until) {
  Spacer *spacer = state;
  const Terms *verdicts = &spacer->system->predicates.items[GOAL].invariants;
  while (!verdicts->count && !spacer->goal_fact) {
    if (spacer->failures > FAILURE_LIMIT) return OUTCOME_EXHAUSTED;
    if (turn_is_over(spacer->context, until)) return OUTCOME_PAUSED;
    Obligation *obligation = next_obligation(spacer);
    if (obligation) work_on(spacer, obligation);
    else raise_bound(spacer);
  }
  if (verdicts->count) return OUTCOME_SAT;
  derivation_clear(&spacer->system->derivation);
  if (reached_derive(&spacer->reached, spacer->goal_fact, &spacer->system->derivation))
    return OUTCOME_UNSAT;
  return out_of_budget(spacer->context) ? OUTCOME_PAUSED : OUTCOME_EXHAUSTED;
}

static void *create(const Problem *problem, const void *settings, int variant) {
  HornSystem *system = problem->system;
  (void)settings, (void)variant;
  Spacer *spacer = NEW(Spacer);
  *spacer = (Spacer){.context = system->context, .system = system};
  frames_initialize(&spacer->frames, system);
  reached_initialize(&spacer->reached, system);
  return spacer;
}

static void destroy(void *state) {
  Spacer *spacer = state;
  clear_obligations(spacer);
  frames_release(&spacer->frames);
  reached_release(&spacer->reached);
  RELEASE(&spacer->all, &spacer->queue, &spacer->conjectured);
  free(spacer);
}

const Method spacer_method = {create, advance, destroy, HORN_PACE};
