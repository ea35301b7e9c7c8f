#include "solver/models/recursion.h"

#include "core/invariants.h"
#include "core/journal.h"
#include "solver/engine/engine.h"
#include "solver/models/definitions.h"
#include "solver/prep/lower.h"

/* Evaluation takes less of the stack than reading does: this many subterms fit one level of it. */
enum { TERMS_PER_LEVEL = 6 };

typedef struct {
  const Problem *problem;
  Context *context;
  Engine *engine;
  Term formula;             /* without the definitions */
  Terms definitions;        /* pairs of a head and its body */
  Terms ordered;            /* the same functions, each defined by itself and those before it */
  Terms lambdas, witnesses; /* as a model has them */
  Terms relied;             /* the assumptions under which quantifiers stand */
  Terms blockers;           /* each says that a call is not made */
  Map calls;                /* blocker -> its call */
  Map blocker_of, unfolded;
  Map axioms;      /* head -> the quantifier that defines it */
  Finding finding; /* for the journal */
} Unfolder;

/* A named assertion holds if its name is assumed. */
static Term strip_assumptions(Unfolder *unfolder, Term conjunct) {
  Context *context = unfolder->context;
  SCOPED Terms rest = {0};
  if (conjunct > 0 || term_kind(context, conjunct) != OP_AND) return conjunct;
  EACH (denial, term_info(context, conjunct)->children) {
    bool is_assumed = integers_contain(unfolder->problem->assumptions, denial);
    Terms *list = is_assumed ? &unfolder->relied : &rest;
    if (!is_assumed || !integers_contain(list, denial)) PUSH(*list, denial);
  }
  return -term_and_all(context, &rest);
}

static Term open_witness(Unfolder *unfolder, Term quantifier) {
  Context *context = unfolder->context;
  SCOPED Terms constants = {0};
  SCOPED Map values = {0};
  Term body = term_open_run(context, quantifier, &constants);
  EACH_PLACE (variable, constants)
    *variable =
        map_set(&values, *variable, term_variable(context, NULL, term_sort(context, *variable), 0));
  journal_skolems(context, quantifier, &constants);
  PUSH(unfolder->witnesses, journal_instance(context, quantifier, &constants));
  return term_substitute(context, body, &values);
}

/* Replaces the conjuncts with quantifiers by true. False unless each is a definition that ends, or
 * an `exists` over such conjuncts. */
static bool take_definitions(Unfolder *unfolder, Terms *conjuncts) {
  Context *context = unfolder->context;
  Terms *definitions = &unfolder->definitions;
  EACH (conjunct, *conjuncts) {
    if (!term_has(context, conjunct, HAS_QUANTIFIER)) continue;
    budget_charge(&context->budget, definitions->count / 1024);
    if (out_of_budget(context)) return false;
    Term claim = strip_assumptions(unfolder, conjunct);
    conjuncts->items[conjunct_index] = TERM_TRUE;
    if (claim != conjunct) term_conjuncts(context, claim, conjuncts);
    else if (term_is_exists(context, claim))
      term_conjuncts(context, open_witness(unfolder, claim), conjuncts);
    else if (definition_read(context, claim, definitions))
      map_set(&unfolder->axioms, definitions->items[definitions->count - 2], -claim);
    else if (context->journal || !lambda_read(context, claim, &unfolder->lambdas)) return false;
  }
  APPEND(unfolder->ordered, *definitions);
  /* Without recursion, the other methods do better on what had an `exists`. */
  return (definitions->count || !unfolder->witnesses.count) &&
         lambdas_are_only_read(context, &unfolder->lambdas, definitions,
                               term_tuple(context, 0,
                                          TERMS(term_and_all(context, conjuncts),
                                                term_tuple(context, 0, definitions)))) &&
         definitions_order(context, &unfolder->ordered);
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
  RELEASE(&unfolder->lambdas, &unfolder->witnesses, &unfolder->relied);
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
  unfolder->formula = formula =
      lambdas_apply(context, &unfolder->lambdas, term_and_all(context, &conjuncts));
  term_subterms(context, formula, false, &seen, &subterms);
  EACH (term, subterms)
    if (definition_find(context, &unfolder->definitions, term))
      APPEND(calls, *TERMS(term, TERM_TRUE));
  add_formula(unfolder, formula, &calls);
  return unfolder;
}

static void note_instance(Unfolder *unfolder, Term call) {
  Context *context = unfolder->context;
  Term head = *definition_find(context, &unfolder->definitions, call),
       axiom = map_get(&unfolder->axioms, head);
  SCOPED Terms arguments = {0};
  term_open_run(context, axiom, &arguments);
  EACH_PLACE (argument, arguments)
    *argument = definition_unfold(context, (Term[]){head, *argument}, call);
  PUSH(unfolder->finding.instances, journal_instance(context, axiom, &arguments));
}

/* Whether a term means the same in every model of the definitions. */
static bool is_closed(const Unfolder *unfolder, Term term, Map *seen) {
  const Context *context = unfolder->context;
  const TermInfo *info = term_info(context, term);
  const Term *definition = definition_find(context, &unfolder->definitions, term);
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
  if (!body)
    body = definition_unfold(context, definition_find(context, &unfolder->definitions, call), call);
  body = lambdas_apply(context, &unfolder->lambdas, body);
  definitions_find_calls(context, &unfolder->definitions, body, -blocker, &calls);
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
  APPEND(model->lambdas, unfolder->lambdas);
  APPEND(model->witnesses, unfolder->witnesses);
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
    EACH (assumption, unfolder->relied)
      if (!integers_contain(&blamed, assumption)) PUSH(*problem->core, assumption);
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
  PUSH(parts,
       lambdas_apply(context, &model->lambdas, lower_quantifiers(context, -axiom, 0, &fresh)));
  /* To undo mutual recursion, a definition was inlined at most this often. */
  for (size_t depth = 0, read = 0, unfolded = 0; depth <= INLINING_LIMIT; depth++) {
    if (formula_is_valid(context, -term_and_all(context, &parts))) return true;
    while (read < parts.count) term_subterms(context, parts.items[read++], false, &seen, &subterms);
    for (; unfolded < subterms.count && parts.count < PATH_LIMIT; unfolded++) {
      Term call = subterms.items[unfolded];
      const Term *definition = definition_find(context, &model->recursive, call);
      if (definition)
        PUSH(parts, term_equal(context, call, definition_unfold(context, definition, call)));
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

/* The value of a call follows only the paths that `definitions_find_calls` knows of. */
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
      info->kind == OP_APPLY ? definition_find(model->context, &model->recursive, term) : NULL;
  evaluation->failed |= definition && term_has(model->context, term, HAS_BOUND);
  if (!definition || evaluation->failed) return term;
  SCOPED Terms values = {0};
  EACH (argument, term_info(model->context, term)->children)
    PUSH(values, lambda_find(model->context, &model->lambdas, argument)
                     ? argument
                     : model_value(model, argument));
  Term call = term_apply(model->context, info->symbol, values.items);
  if (map_get(&evaluation->done, call)) return map_get(&evaluation->done, call);
  if (evaluation->calls) PUSH(*evaluation->calls, call);
  Term body = lambdas_apply(model->context, &model->lambdas,
                            definition_unfold(model->context, definition, call));
  return map_set(&evaluation->done, call, model_value(model, evaluate(evaluation, body)));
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
  term = evaluate(&evaluation, lambdas_apply(model->context, &model->lambdas, term));
  free(evaluation.done.entries);
  return evaluation.failed ? 0 : term;
}

/* `conjuncts` grows while it is read. */
void recursion_open(Model *model, Term formula, Terms *conjuncts, Terms *used) {
  Context *context = model->context;
  term_conjuncts(context, formula, conjuncts);
  EACH (conjunct, *conjuncts) {
    SCOPED Terms rest = {0};
    if (!term_has(context, conjunct, HAS_QUANTIFIER)) continue;
    Term stronger = conjunct;
    if (conjunct < 0 && term_kind(context, conjunct) == OP_AND) {
      EACH (denial, term_info(context, conjunct)->children)
        if (term_kind(context, denial) != OP_VARIABLE || !model_holds(model, denial))
          PUSH(rest, denial);
      stronger = -term_and_all(context, &rest);
    }
    EACH (witness, model->witnesses) {
      const Term *parts = term_info(context, witness)->children.items;
      if (parts[0] != conjunct || stronger != conjunct) continue;
      SCOPED Terms variables = {0};
      SCOPED Map values = {0};
      Term body = term_open_run(context, conjunct, &variables);
      EACH (variable, variables) map_set(&values, variable, parts[1 + variable_index]);
      stronger = term_substitute(context, body, &values);
      PUSH(*used, witness);
    }
    if (stronger == conjunct) continue;
    conjuncts->items[conjunct_index] = TERM_TRUE;
    term_conjuncts(context, stronger, conjuncts);
  }
}
