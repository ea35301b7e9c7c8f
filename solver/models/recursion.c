#include "solver/models/recursion.h"

#include "core/invariants.h"
#include "core/journal.h"
#include "solver/engine/engine.h"
#include "solver/prep/lower.h"
#include "solver/prep/macros.h"

enum { PATH_LIMIT = 2000, HEADROOM = 1000000, INLINING_LIMIT = 6 };
/* Evaluation takes less of the stack than reading does: this many subterms fit one level of it. */
enum { TERMS_PER_LEVEL = 6 };

typedef struct {
  const Problem *problem;
  Context *context;
  Engine *engine;
  Term formula;      /* without the definitions */
  Terms definitions; /* pairs of a head and its body */
  Terms ordered;     /* the same functions, each defined by itself and those before it */
  Terms blockers;    /* each says that a call is not made */
  Map calls;         /* blocker -> its call */
  Map blocker_of, unfolded;
  Map axioms;      /* head -> the quantifier that defines it */
  Finding finding; /* for the journal */
} Unfolder;

/* The head of the definition that the term calls, which its body follows; or NULL. */
static const Term *definition_of(const Context *context, const Terms *definitions, Term term) {
  for (size_t i = 0; term_kind(context, term) == OP_APPLY && i < definitions->count; i += 2)
    if (term_info(context, definitions->items[i])->symbol == term_info(context, term)->symbol)
      return definitions->items + i;
  return NULL;
}

static Term unfold(Context *context, const Term *definition, Term call) {
  SCOPED Map arguments = {0};
  EACH (parameter, term_info(context, definition[0])->children)
    map_set(&arguments, parameter, term_child(context, call, parameter_index));
  return term_substitute(context, definition[1], &arguments);
}

/* Appends pairs of a call and the condition under which its value matters. In a conjunction, that
 * is when the parts without functions hold. */
static void find_calls(Context *context, const Terms *definitions, Term term, Term path,
                       Terms *calls) {
  const TermInfo *info = term_info(context, term);
  if (!(info->flags & HAS_FUNCTION) || calls->count > PATH_LIMIT || out_of_budget(context)) return;
  if (definition_of(context, definitions, term)) {
    PUSH(*calls, abs(term));
    PUSH(*calls, path);
  }
  EACH (child, info->children)
    if (info->kind == OP_AND && !term_has(context, child, HAS_FUNCTION))
      path = term_and(context, path, child);
  EACH (child, info->children) {
    bool branch = info->kind == OP_ITE && child_index;
    find_calls(context, definitions, child,
               branch
                   ? term_and(context, path, term_signed(info->children.items[0], child_index == 1))
                   : path,
               calls);
  }
}

static bool is_valid(Context *context, Term formula) {
  Engine *engine = engine_create(context, (EngineSettings){0});
  engine_limit_refinement(engine, 0);
  engine_add(engine, -formula);
  bool valid = engine_check(engine, &(Terms){0}, NULL, NULL) == VERDICT_UNSAT;
  engine_destroy(engine);
  return valid;
}

/* A condition under which `next` is a part of the datatype `measure`, or a smaller integer. */
static Term decreases(Context *context, Term measure, Term next) {
  if (term_sort(context, measure) == SORT_INT)
    return term_and(context, term_less(context, next, measure),
                    term_at_most(context, term_small_number(context, 0, SORT_INT), measure));
  if (term_kind(context, next) != OP_SELECTOR) return TERM_FALSE;
  Term whole = term_child(context, next, 0),
       fits = term_tester(
           context, symbol_info(context, term_info(context, next)->symbol)->constructor, whole);
  return whole == measure ? fits : term_and(context, fits, decreases(context, measure, whole));
}

/* The candidate, raised if it is an integer; or 0 if it does not fall. */
static Term as_measure(Context *context, Term head, Term measure, const Terms *calls) {
  SCOPED Terms claims = {0};
  if (term_sort(context, measure) == SORT_INT)
    measure = term_add(context, measure, SMALL(HEADROOM), term_small_number(context, 1, SORT_INT));
  for (size_t i = 0; i < calls->count; i += 2)
    PUSH(claims, term_or(context, -calls->items[i + 1],
                         decreases(context, measure,
                                   unfold(context, (Term[]){head, measure}, calls->items[i]))));
  return is_valid(context, term_and_all(context, &claims)) ? measure : 0;
}

/* The measures tried are each parameter; for integers also their negations, differences and sums.
 */
Term recursion_measure(Context *context, Term head, Term body) {
  SCOPED Terms calls = {0};
  Term found = 0, zero = term_small_number(context, 0, SORT_INT);
  find_calls(context, TERMS(head, body), body, TERM_TRUE, &calls);
  if (calls.count > PATH_LIMIT) return 0;
  EACH (first, term_info(context, head)->children) {
    if (!found) found = as_measure(context, head, first, &calls);
    EACH (second, term_info(context, head)->children) {
      if (found || term_sort(context, first) != SORT_INT || term_sort(context, second) != SORT_INT)
        continue;
      Term difference = term_add(context, first == second ? zero : second, SMALL(-1), first);
      found = as_measure(context, head, difference, &calls);
      if (!found && first < second)
        found = as_measure(context, head, term_add(context, first, SMALL(1), second), &calls);
    }
  }
  return found;
}

static bool take_definition(Context *context, Term axiom, Terms *definitions) {
  SCOPED Terms variables = {0};
  if (!term_is_exists(context, -axiom)) return false;
  Term claim = -term_open_run(context, -axiom, &variables);
  if (term_has(context, claim, HAS_QUANTIFIER) || term_kind(context, claim) != OP_EQUAL ||
      (claim < 0 && !term_is_equivalence(context, claim)))
    return false;
  for (size_t side = 0; side < 2; side++) {
    Term head = term_child(context, claim, side),
         body = term_signed(term_child(context, claim, !side), claim > 0);
    if (!is_macro_head(context, head, &variables) || definition_of(context, definitions, head))
      continue;
    PUSH(*definitions, head);
    PUSH(*definitions, body);
    return true;
  }
  return false;
}

static bool calls_function_of(const Context *context, Term body, Term head) {
  return term_applies(context, body, term_info(context, head)->symbol);
}

static bool is_ordered(Context *context, const Terms *definitions) {
  for (size_t later = 0; later < definitions->count; later += 2)
    for (size_t earlier = 0; earlier < later; earlier += 2)
      if (out_of_budget(context) ||
          calls_function_of(context, definitions->items[earlier + 1], definitions->items[later]))
        return false;
  return true;
}

/* Undoes mutual recursion: a function that does not call itself is inlined into all the others, and
 * goes last. So even(n) comes to call even(n - 2), and odd(n) follows from it. */
static void untangle(Context *context, Terms *definitions) {
  size_t place = 0;
  for (int moves = 0; moves < INLINING_LIMIT && !is_ordered(context, definitions); moves++) {
    Term *items = definitions->items;
    size_t end = definitions->count - 2 * (size_t)moves;
    while (place < end && calls_function_of(context, items[place + 1], items[place])) place += 2;
    if (place == end || out_of_budget(context)) return;
    for (size_t i = 1; i < definitions->count; i += 2)
      items[i] = expand_macro(context, items[place], items[place + 1], items[i]);
    for (size_t i = place; i + 2 < definitions->count; i++) SWAP(items[i], items[i + 2]);
  }
}

static bool order_definitions(Unfolder *unfolder) {
  Context *context = unfolder->context;
  Terms *ordered = &unfolder->ordered;
  APPEND(*ordered, unfolder->definitions);
  untangle(context, ordered);
  bool ends = is_ordered(context, ordered);
  for (size_t i = 0; ends && i < ordered->count; i += 2)
    ends = recursion_measure(context, ordered->items[i], ordered->items[i + 1]);
  return ends && !out_of_budget(context);
}

/* Replaces the conjuncts with quantifiers by true. False unless they are definitions that end. */
static bool take_definitions(Unfolder *unfolder, Terms *conjuncts) {
  Terms *definitions = &unfolder->definitions;
  EACH_PLACE (conjunct, *conjuncts) {
    if (!term_has(unfolder->context, *conjunct, HAS_QUANTIFIER)) continue;
    budget_charge(&unfolder->context->budget, definitions->count / 1024);
    if (out_of_budget(unfolder->context) ||
        !take_definition(unfolder->context, *conjunct, definitions))
      return false;
    map_set(&unfolder->axioms, definitions->items[definitions->count - 2], -*conjunct);
    *conjunct = TERM_TRUE;
  }
  return order_definitions(unfolder);
}

/* The blocker of a call, while it is assumed, forbids each path to it. */
static void add_formula(Unfolder *unfolder, Term formula, const Terms *calls) {
  Context *context = unfolder->context;
  engine_add(unfolder->engine, term_checked(context, formula));
  for (size_t i = 0; i < calls->count; i += 2) {
    Term call = calls->items[i], blocker = map_get(&unfolder->blocker_of, call);
    if (!blocker) {
      blocker = map_set(&unfolder->blocker_of, call, term_variable(context, NULL, SORT_BOOL, 0));
      map_set(&unfolder->calls, blocker, call);
      PUSH(unfolder->blockers, blocker);
    }
    engine_add(unfolder->engine, -term_and(context, blocker, calls->items[i + 1]));
  }
}

static void destroy(void *state) {
  Unfolder *unfolder = state;
  engine_destroy(unfolder->engine);
  RELEASE(&unfolder->definitions, &unfolder->ordered, &unfolder->blockers, &unfolder->calls,
          &unfolder->blocker_of, &unfolder->unfolded, &unfolder->axioms,
          &unfolder->finding.instances);
  free(unfolder);
}

static void *create(const Problem *problem, const void *settings, int variant) {
  Context *context = problem->context;
  Term formula = problem->formula;
  (void)settings, (void)variant;
  SCOPED Terms conjuncts = {0};
  SCOPED Terms subterms = {0};
  SCOPED Terms calls = {0};
  SCOPED Map seen = {0};
  Unfolder *unfolder = NEW(Unfolder);
  *unfolder = (Unfolder){problem, .context = context};
  term_conjuncts(context, formula, &conjuncts);
  if (!take_definitions(unfolder, &conjuncts)) {
    destroy(unfolder);
    return NULL;
  }
  unfolder->engine = engine_create(context, (EngineSettings){0});
  unfolder->formula = formula = term_and_all(context, &conjuncts);
  term_subterms(context, formula, false, &seen, &subterms);
  EACH (term, subterms)
    if (definition_of(context, &unfolder->definitions, term))
      APPEND(calls, *TERMS(term, TERM_TRUE));
  add_formula(unfolder, formula, &calls);
  return unfolder;
}

static void note_instance(Unfolder *unfolder, Term call) {
  Context *context = unfolder->context;
  Term head = *definition_of(context, &unfolder->definitions, call),
       axiom = map_get(&unfolder->axioms, head);
  SCOPED Terms arguments = {0};
  term_open_run(context, axiom, &arguments);
  EACH_PLACE (argument, arguments) *argument = unfold(context, (Term[]){head, *argument}, call);
  PUSH(unfolder->finding.instances, journal_instance(context, axiom, &arguments));
}

/* Whether a term means the same in every model of the definitions. */
static bool is_closed(const Unfolder *unfolder, Term term, Map *seen) {
  const Context *context = unfolder->context;
  const TermInfo *info = term_info(context, term);
  const Term *definition = definition_of(context, &unfolder->definitions, term);
  if (!map_insert(seen, abs(term))) return true;
  if (info->kind == OP_VARIABLE) return info->flags & HAS_BOUND;
  if (sort_info(context, info->sort)->open ||
      (info->kind == OP_APPLY && !(definition && is_closed(unfolder, definition[1], seen))))
    return false;
  EACH (child, info->children)
    if (!is_closed(unfolder, child, seen)) return false;
  return true;
}

/* A closed call has one value, and to compute it is far cheaper than to unfold it through the
 * engine. 0 if it has none: a model notes each division by zero and each selector that misses. */
static Term value_of_closed_call(Unfolder *unfolder, Term call) {
  Context *context = unfolder->context;
  SCOPED Map seen = {0};
  SCOPED Terms calls = {0};
  if (!is_closed(unfolder, call, &seen)) return 0;
  Model *model = model_create(context);
  APPEND(model->recursive, unfolder->definitions);
  Term value = recursion_evaluate(model, call, context->journal ? &calls : NULL);
  if (model->functions.count) value = 0;
  model_destroy(model);
  EACH (made, calls)
    if (value) note_instance(unfolder, made);
  return value;
}

/* False if the body has too many paths. */
static bool unfold_call(Unfolder *unfolder, Term blocker) {
  Context *context = unfolder->context;
  SCOPED Terms calls = {0};
  Term call = map_get(&unfolder->calls, blocker), body = value_of_closed_call(unfolder, call);
  if (!body) body = unfold(context, definition_of(context, &unfolder->definitions, call), call);
  find_calls(context, &unfolder->definitions, body, -blocker, &calls);
  if (calls.count > PATH_LIMIT || out_of_budget(context)) return false;
  map_insert(&unfolder->unfolded, blocker);
  if (context->journal) note_instance(unfolder, call);
  add_formula(unfolder, term_or(context, blocker, term_equal(context, call, body)), &calls);
  return true;
}

/* Evaluation, by the definitions themselves, has the last word. */
static bool confirm(const Unfolder *unfolder) {
  Model *model = unfolder->problem->model;
  APPEND(model->recursive, unfolder->ordered);
  Term value = recursion_evaluate(model, unfolder->formula, NULL);
  return value && model_holds(model, value) &&
         model_holds_all(model, unfolder->problem->assumptions) && !unfolder->context->budget.stop;
}

static Outcome advance(void *state, uint64_t until) {
  Unfolder *unfolder = state;
  const Problem *problem = unfolder->problem;
  while (!turn_is_over(unfolder->context, until)) {
    SCOPED Terms assumed = {0};
    SCOPED Terms blamed = {0};
    bool blocked = false;
    APPEND(assumed, *problem->assumptions);
    EACH (blocker, unfolder->blockers)
      if (!map_get(&unfolder->unfolded, blocker)) PUSH(assumed, blocker);
    model_clear(problem->model);
    Verdict verdict = engine_check(unfolder->engine, &assumed, problem->model, &blamed);
    if (unfolder->context->budget.stop) break;
    if (verdict != VERDICT_UNSAT)
      return verdict && confirm(unfolder) ? OUTCOME_SAT : OUTCOME_EXHAUSTED;
    EACH (literal, blamed) {
      blocked |= map_get(&unfolder->calls, literal) != 0;
      if (map_get(&unfolder->calls, literal) && !unfold_call(unfolder, literal))
        return OUTCOME_EXHAUSTED;
    }
    if (blocked) continue;
    APPEND(*problem->core, blamed);
    journal_finding(unfolder->context, &unfolder->finding);
    return OUTCOME_UNSAT;
  }
  return OUTCOME_PAUSED;
}

const Method unfolding_method = {create, advance, destroy, PATIENT_PACE};

bool recursion_implies(Model *model, Term axiom) {
  Context *context = model->context;
  SCOPED Map seen = {0};
  SCOPED Terms subterms = {0};
  SCOPED Terms parts = {0};
  SCOPED Terms fresh = {0};
  PUSH(parts, lower_quantifiers(context, -axiom, 0, &fresh));
  /* To undo mutual recursion, a definition was inlined at most this often. */
  for (size_t depth = 0, read = 0, unfolded = 0; depth <= INLINING_LIMIT; depth++) {
    if (is_valid(context, -term_and_all(context, &parts))) return true;
    while (read < parts.count) term_subterms(context, parts.items[read++], false, &seen, &subterms);
    for (; unfolded < subterms.count && parts.count < PATH_LIMIT; unfolded++) {
      Term call = subterms.items[unfolded];
      const Term *definition = definition_of(context, &model->recursive, call);
      if (definition) PUSH(parts, term_equal(context, call, unfold(context, definition, call)));
    }
  }
  return false;
}

typedef struct {
  Model *model;
  Terms *calls;
  Map done;
  uint32_t depth;
  bool failed;
} Evaluation;

static Term evaluate(void *state, Term term);

/* The value of a call follows only the paths that `find_calls` knows of. */
static Term evaluate_lazily(Evaluation *evaluation, Term term) {
  Model *model = evaluation->model;
  const TermInfo *info = term_info(model->context, term);
  if (info->kind == OP_ITE && !term_has(model->context, info->children.items[0], HAS_BOUND))
    return evaluate(
        evaluation,
        info->children
            .items[model_holds(model, evaluate(evaluation, info->children.items[0])) ? 1 : 2]);
  EACH (child, info->children)
    if (info->kind == OP_AND && !term_has(model->context, child, HAS_FUNCTION | HAS_BOUND) &&
        !model_holds(model, child))
      return TERM_FALSE;
  term = term_map_children(model->context, term, evaluate, evaluation);
  const Term *definition =
      info->kind == OP_APPLY ? definition_of(model->context, &model->recursive, term) : NULL;
  evaluation->failed |= definition && term_has(model->context, term, HAS_BOUND);
  if (!definition || evaluation->failed) return term;
  SCOPED Terms values = {0};
  EACH (argument, term_info(model->context, term)->children)
    PUSH(values, model_value(model, argument));
  Term call = term_apply(model->context, info->symbol, values.items);
  if (map_get(&evaluation->done, call)) return map_get(&evaluation->done, call);
  if (evaluation->calls) PUSH(*evaluation->calls, call);
  return map_set(
      &evaluation->done, call,
      model_value(model, evaluate(evaluation, unfold(model->context, definition, call))));
}

static Term evaluate(void *state, Term term) {
  Evaluation *evaluation = state;
  Context *context = evaluation->model->context;
  if (term < 0) return -evaluate(state, -term);
  evaluation->failed |=
      evaluation->depth > TERMS_PER_LEVEL * context->nesting_limit || out_of_budget(context);
  if (evaluation->failed || !term_has(context, term, HAS_FUNCTION)) return term;
  if (map_get(&evaluation->done, term)) return map_get(&evaluation->done, term);
  evaluation->depth++;
  Term result = evaluate_lazily(evaluation, term);
  evaluation->depth--;
  return map_set(&evaluation->done, term, result);
}

Term recursion_evaluate(Model *model, Term term, Terms *calls) {
  Evaluation evaluation = {.model = model, .calls = calls};
  term = evaluate(&evaluation, term);
  free(evaluation.done.entries);
  return evaluation.failed ? 0 : term;
}
