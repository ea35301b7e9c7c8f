#include "solver/horn/frames.h"

#include "core/trace.h"
#include "solver/horn/cubes.h"

enum { STALE_ALLOWANCE = 60 };

/* What the engine of a clause has been told of one call. */
typedef struct {
  Terms guards; /* by level */
  size_t changes, invariants;
  Map replacements; /* parameter -> argument */
} Premise;

struct Transition {
  Engine *engine;
  Premise *premises;
  Map replacements; /* for the head */
  Map guards;       /* parameter -> the guard of its equation with the head's argument */
  size_t added;
};

static void bind_parameters(const HornSystem *system, Term call, Map *replacements) {
  Terms parameters = call_arguments(system->context, call_predicate(system, call)->parameters);
  EACH (parameter, parameters)
    map_set(replacements, parameter, term_child(system->context, call, parameter_index));
}

void frames_initialize(Frames *frames, HornSystem *system) {
  *frames = (Frames){.system = system,
                     .context = system->context,
                     .model = model_create(system->context),
                     .frames = allocate(system->predicates.count, sizeof(Frame)),
                     .transitions = allocate(system->clauses.count + 1, sizeof(Transition))};
  EACH (clause, system->clauses) {
    Transition *transition = frames->transitions + clause_index;
    transition->premises = allocate(clause.body.count + 1, sizeof(Premise));
    bind_parameters(system, clause.head, &transition->replacements);
    EACH (call, clause.body)
      bind_parameters(system, call, &transition->premises[call_index].replacements);
  }
}

void frames_release(Frames *frames) {
  EACH (clause, frames->system->clauses) {
    Transition *transition = frames->transitions + clause_index;
    engine_destroy(transition->engine);
    EACH (call, clause.body)
      RELEASE(&transition->premises[call_index].guards,
              &transition->premises[call_index].replacements);
    RELEASE(&transition->premises, &transition->replacements, &transition->guards);
  }
  EACH (predicate, frames->system->predicates) {
    Frame *frame = frames->frames + predicate_index;
    EACH (lemma, frame->lemmas) free(lemma.cube.items);
    RELEASE(&frame->lemmas, &frame->changes);
  }
  model_destroy(frames->model);
  RELEASE(&frames->frames, &frames->transitions);
}

static Frame *frame_of(const Frames *frames, Term call) {
  return frames->frames + call_number(frames->context, call);
}

static void teach_premise(Frames *frames, Transition *transition, Premise *premise, Term call) {
  Context *context = frames->context;
  const Frame *frame = frame_of(frames, call);
  const Terms *invariants = &call_predicate(frames->system, call)->invariants;
  SCOPED Map taught = {0};
  for (; premise->invariants < invariants->count; premise->invariants++, transition->added++)
    engine_add(transition->engine, term_substitute(context, invariants->items[premise->invariants],
                                                   &premise->replacements));
  for (; premise->changes < frame->changes.count; premise->changes += 2) {
    const Lemma *lemma = frame->lemmas.items + frame->changes.items[premise->changes];
    if (!lemma->level || lemma->level == FOREVER || !map_insert(&taught, lemma->formula)) continue;
    while (premise->guards.count <= (size_t)lemma->level) PUSH(premise->guards, 0);
    Term *guard = premise->guards.items + lemma->level;
    if (!*guard) *guard = term_variable(context, NULL, SORT_BOOL, 0);
    SCOPED Terms literals = {0};
    PUSH(literals, *guard);
    EACH (literal, lemma->cube)
      PUSH(literals, term_substitute(context, literal, &premise->replacements));
    engine_add(transition->engine, -term_and_all(context, &literals));
    transition->added++;
  }
}

/* A lemma that rises leaves its old copy behind, so now and then the engine starts anew. */
static void update_transition(Frames *frames, const Clause *clause, Transition *transition) {
  size_t live = 0;
  if (transition->added > STALE_ALLOWANCE && !(transition->added % 16))
    EACH (call, clause->body) {
      live += call_predicate(frames->system, call)->invariants.count;
      EACH_PLACE (lemma, frame_of(frames, call)->lemmas)
        live += lemma->level && lemma->level != FOREVER;
    }
  if (!transition->engine || (live && transition->added > 3 * live + STALE_ALLOWANCE)) {
    engine_destroy(transition->engine);
    transition->engine = engine_create(frames->context, (EngineSettings){.keeps_sums = true});
    engine_add(transition->engine, clause->constraint);
    transition->added = 0;
    map_clear(&transition->guards);
    EACH (call, clause->body) {
      Premise *premise = transition->premises + call_index;
      premise->changes = premise->invariants = premise->guards.count = 0;
    }
  }
  EACH (call, clause->body)
    teach_premise(frames, transition, transition->premises + call_index, call);
}

/* Farkas sums have to be over the parameters. So for them the cube stays as it is, and each of its
 * parameters is tied to its argument. */
static void assume_parameters(Frames *frames, Transition *transition, Term literal,
                              Terms *assumptions) {
  Context *context = frames->context;
  Terms parameters = term_free_variables(context, literal);
  EACH (parameter, parameters) {
    Term guard = map_get(&transition->guards, parameter);
    if (!guard) {
      guard = map_set(&transition->guards, parameter, term_variable(context, NULL, SORT_BOOL, 0));
      engine_add(
          transition->engine,
          term_or(context, -guard,
                  term_equal(context, parameter, map_get(&transition->replacements, parameter))));
    }
    if (!integers_contain(assumptions, guard)) PUSH(*assumptions, guard);
  }
}

/* `levels` gets the level of each guard. */
static void assume_body(Frames *frames, int32_t number, const Question *question,
                        Terms *assumptions, Map *levels) {
  Context *context = frames->context;
  const Clause *clause = frames->system->clauses.items + number;
  EACH (call, clause->body) {
    Premise *premise = frames->transitions[number].premises + call_index;
    Term fact = question->facts ? question->facts->items[call_index] : 0;
    if (fact) {
      term_conjuncts(context, term_substitute(context, fact, &premise->replacements), assumptions);
      continue;
    }
    for (size_t level = premise->guards.count; level-- > (size_t)question->level - 1;) {
      if (!premise->guards.items[level]) continue;
      PUSH(*assumptions, premise->guards.items[level]);
      map_set(levels, LAST(*assumptions), (int32_t)level);
    }
    if (call_number(context, call) == call_number(context, clause->head))
      PUSH(*assumptions, -term_substitute(context, term_and_all(context, question->cube),
                                          &premise->replacements));
  }
}

Verdict frames_ask(Frames *frames, int32_t number, Question *question) {
  Context *context = frames->context;
  const Clause *clause = frames->system->clauses.items + number;
  Transition *transition = frames->transitions + number;
  SCOPED Terms assumptions = {0};
  SCOPED Terms literals = {0};
  SCOPED Terms core = {0};
  SCOPED Map levels = {0};
  EACH (call, clause->body)
    if (question->level == 1 && !(question->facts && question->facts->items[call_index])) {
      question->valid = 1;
      return VERDICT_UNSAT;
    }
  EACH (literal, *question->cube) {
    PUSH(literals,
         question->sums ? literal : term_substitute(context, literal, &transition->replacements));
    if (LAST(literals) != TERM_FALSE) continue;
    if (question->core) map_insert(question->core, literal);
    return VERDICT_UNSAT;
  }
  update_transition(frames, clause, transition);
  assume_body(frames, number, question, &assumptions, &levels);
  if (question->sums)
    EACH (literal, literals) assume_parameters(frames, transition, literal, &assumptions);
  APPEND(assumptions, literals);
  if (question->wants_model) model_clear(frames->model);
  Verdict verdict = engine_check(transition->engine, &assumptions,
                                 question->wants_model ? frames->model : NULL, &core);
  if (out_of_budget(context)) return VERDICT_UNKNOWN;
  if (verdict == VERDICT_SAT && question->wants_model &&
      !(model_holds(frames->model, clause->constraint) &&
        model_holds_all(frames->model, &assumptions)))
    return VERDICT_UNKNOWN;
  if (verdict != VERDICT_UNSAT) return verdict;
  EACH (blamed, core)
    if (map_get(&levels, blamed) && map_get(&levels, blamed) < question->valid)
      question->valid = map_get(&levels, blamed) + 1;
  EACH (literal, literals)
    if (question->core && integers_contain(&core, literal))
      map_insert(question->core, question->cube->items[literal_index]);
  if (question->sums) engine_sums(transition->engine, &literals, question->sums);
  return verdict;
}

Verdict frames_ask_all(Frames *frames, int32_t predicate, Question *question, int32_t *clause) {
  question->valid = FOREVER;
  EACH (number, frames->system->predicates.items[predicate].clauses) {
    Verdict verdict = frames_ask(frames, *clause = number, question);
    if (verdict != VERDICT_UNSAT) return verdict;
  }
  return VERDICT_UNSAT;
}

Term frames_formula(Frames *frames, int32_t predicate, int32_t level) {
  SCOPED Terms formulas = {0};
  EACH_PLACE (lemma, frames->frames[predicate].lemmas)
    if (lemma->level >= level && lemma->level != FOREVER) PUSH(formulas, lemma->formula);
  return term_and_all(frames->context, &formulas);
}

int32_t frames_blocking_level(const Frames *frames, int32_t predicate, const Terms *cube) {
  int32_t level = 0;
  EACH_PLACE (lemma, frames->frames[predicate].lemmas)
    if (lemma->level > level && cube_implies(frames->context, cube, &lemma->cube))
      level = lemma->level;
  budget_charge(&frames->context->budget, frames->frames[predicate].lemmas.count / 32);
  return level;
}

static void set_level(Frames *frames, int32_t predicate, size_t number, int32_t level) {
  Frame *frame = frames->frames + predicate;
  Lemma *lemma = frame->lemmas.items + number;
  lemma->level = level;
  lemma->obstacle = 0;
  PUSH(frame->changes, (int32_t)number);
  PUSH(frame->changes, (int32_t)++frames->change_count);
  if (level == FOREVER)
    PUSH(frames->system->predicates.items[predicate].invariants, lemma->formula);
  EACH_PLACE (other, frame->lemmas)
    if (other != lemma && other->level && other->level <= level &&
        cube_implies(frames->context, &other->cube, &lemma->cube))
      other->level = 0;
  budget_charge(&frames->context->budget, frame->lemmas.count / 32);
}

void frames_add_lemma(Frames *frames, int32_t predicate, const Terms *cube, int32_t level) {
  Frame *frame = frames->frames + predicate;
  Lemma lemma = {.formula = -term_and_all(frames->context, cube)};
  size_t number = 0;
  while (number < frame->lemmas.count && frame->lemmas.items[number].formula != lemma.formula)
    number++;
  if (number == frame->lemmas.count) {
    APPEND(lemma.cube, *cube);
    PUSH(frame->lemmas, lemma);
    frames->context->statistics.horn_lemmas++;
  }
  TRACE(frames->context, TRACE_SPACER, "level %d: %t has the lemma %t", level,
        frames->system->predicates.items[predicate].parameters, lemma.formula);
  if (frame->lemmas.items[number].level < level) set_level(frames, predicate, number, level);
}

/* Whether no lemma has come since that rules out the values at which this one last failed. */
static bool obstacle_stands(Frames *frames, Lemma *lemma) {
  Context *context = frames->context;
  if (!lemma->obstacle) return false;
  EACH (fact, term_info(context, lemma->obstacle)->children) {
    const Frame *frame = frame_of(frames, fact);
    SCOPED Terms news = {0};
    for (size_t i = frame->changes.count;
         i && (size_t)frame->changes.items[i - 1] > lemma->obstacle_age; i -= 2)
      if (frame->lemmas.items[frame->changes.items[i - 2]].level >= lemma->level)
        PUSH(news, frame->lemmas.items[frame->changes.items[i - 2]].formula);
    if (!news.count) continue;
    Terms parameters = call_arguments(context, call_predicate(frames->system, fact)->parameters);
    model_clear(frames->model);
    EACH (parameter, parameters)
      model_assign(frames->model, parameter, term_child(context, fact, parameter_index));
    if (!model_holds_all(frames->model, &news)) return false;
  }
  lemma->obstacle_age = frames->change_count;
  return true;
}

static bool raise_lemma(Frames *frames, int32_t predicate, size_t number) {
  Lemma *lemma = frames->frames[predicate].lemmas.items + number;
  Question question = {.cube = &lemma->cube, .level = lemma->level + 1, .wants_model = true};
  int32_t clause = 0;
  if (obstacle_stands(frames, lemma)) return false;
  Verdict verdict = frames_ask_all(frames, predicate, &question, &clause);
  if (verdict == VERDICT_UNSAT) set_level(frames, predicate, number, question.valid);
  if (verdict != VERDICT_SAT) return verdict == VERDICT_UNSAT;
  SCOPED Terms facts = {0};
  EACH (call, frames->system->clauses.items[clause].body)
    PUSH(facts, call_value(frames->model, call));
  lemma->obstacle = term_tuple(frames->context, 0, &facts);
  lemma->obstacle_age = frames->change_count;
  return false;
}

bool frames_propagate(Frames *frames, int32_t level) {
  bool stays = false;
  int32_t count = (int32_t)frames->system->predicates.count;
  for (int32_t predicate = GOAL; predicate < count; predicate++)
    EACH (lemma, frames->frames[predicate].lemmas)
      if (lemma.level == level) raise_lemma(frames, predicate, lemma_index);
  for (int32_t predicate = GOAL; predicate < count; predicate++)
    EACH_PLACE (lemma, frames->frames[predicate].lemmas) stays |= lemma->level == level;
  if (stays || out_of_budget(frames->context)) return false;
  for (int32_t predicate = GOAL; predicate < count; predicate++)
    EACH (lemma, frames->frames[predicate].lemmas)
      if (lemma.level > level && lemma.level != FOREVER)
        set_level(frames, predicate, lemma_index, FOREVER);
  return true;
}
