/* What a session can be asked beside a check: values, elimination and projection. */
#include "core/implicant.h"
#include "mbp/qel/axioms.h"
#include "mbp/qel/qel.h"
#include "solver/api/methods.h"
#include "solver/api/session.h"
#include "solver/game/eliminate.h"
#include "solver/models/templates.h"
#include "solver/prep/bounded.h"
#include "solver/prep/simplify.h"

bool session_require_model(Session *session) {
  if (session->checked && session->is_candidate) return true;
  if (session->checked && !session->verdict && session->context->options.mbqi == 0) {
    session_start(session);
    standing_fill_candidate(session->standing, session->model);
    return true;
  }
  if (!session_require(session, VERDICT_SAT)) return false;
  if (!session->model_is_pending) return true;
  session_start(session);
  session->model_is_pending =
      !session_finish(session, horn_fill_model(session->horn, session->model));
  return !session->model_is_pending;
}

/* Of Horn clauses a predicate, with or without arguments; else a declared function. */
static bool is_interpreted(const Session *session, const TermInfo *info) {
  if (!session->horn) return info->kind == OP_APPLY && info->symbol > SYMBOL_DIVIDE;
  return (info->kind == OP_APPLY || info->kind == OP_VARIABLE) &&
         integers_contain(&session->horn->symbols, info->symbol);
}

static Term expand_calls(Session *session, Term term) {
  Context *context = session->context;
  SCOPED Map seen = {0};
  SCOPED Map replacements = {0};
  SCOPED Terms subterms = {0};
  term_subterms(context, term, true, &seen, &subterms);
  EACH (call, subterms) {
    const TermInfo *info = term_info(context, call);
    if (!is_interpreted(session, info)) continue;
    SCOPED Terms arguments = {0};
    EACH (child, info->children) PUSH(arguments, term_replace(context, child, &replacements));
    map_set(&replacements, call,
            model_expand(session->model, info->symbol, arguments.count ? arguments.items : &call));
  }
  return term_replace(context, term, &replacements);
}

/* Writes into a term those definitions of the model that evaluation cannot follow. */
static Term expand_definitions(Session *session, Term term) {
  Context *context = session->context;
  if (!session->horn) {
    term = symbolic_resolve(session->model, term);
    return term
               ? term
               : fail(
                     &session->error,
                     "no result: this has no finite value in the model, or none within the limits");
  }
  term = expand_calls(session, term);
  bool endless =
      session->horn->reduction.system.folds.count && term_has(context, term, HAS_QUANTIFIER);
  return endless ? fail(&session->error,
                        "no result: the model has a recursive function under a quantifier")
                 : term;
}

bool session_require_monomorphic(Session *session, Term term) {
  return !term_has(session->context, term, HAS_PARAMETER) ||
         fail(&session->error, "a term with a sort parameter can only be asserted or defined");
}

/* The model has such an operator right where it satisfies its facts, and those say all. */
static bool is_evaluable(Session *session, Foreignness foreign) {
  return !term_has(session->context, foreign.facts, HAS_QUANTIFIER) &&
         model_holds(session->model,
                     term_and(session->context, foreign.exact_where, foreign.facts));
}

Term session_value(Session *session, Term term) {
  if (!session_require_model(session) || !session_require_monomorphic(session, term)) return 0;
  Foreignness foreign = foreign_inspect(session->context, session->verdict ? term : 0);
  if (is_foreign(foreign) && !(foreign.theory && is_evaluable(session, foreign)))
    return fail(&session->error, "no result: the model does not cover %s",
                foreign.theory ? foreign.theory : "special relations");
  session_start(session);
  term = expand_definitions(session, term);
  if (!term) return 0;
  return session_finish(
      session, game_evaluate(session->game, simplify(session->context, term, &session->simplified),
                             session->model));
}

bool session_find_reasons(Session *session, Map *reasons) {
  Context *context = session->context;
  SCOPED Terms subterms = {0};
  SCOPED Terms literals = {0};
  SCOPED Map seen = {0};
  if (!session_require_model(session)) return false;
  if (!session->verdict && !session->is_candidate) {
    EACH (term, session->model->assigned)
      if (term_sort(context, term) == SORT_BOOL)
        map_insert(reasons, term_signed(term, model_holds(session->model, term)));
    return true;
  }
  Term formula = session_checked_formula(session);
  term_subterms(context, formula, false, &seen, &subterms);
  EACH (term, subterms) {
    Term value = term_kind(context, term) == OP_EXISTS ? session_value(session, term) : TERM_TRUE;
    if (!value) return false;
    if (term_kind(context, term) == OP_EXISTS) model_assign(session->model, term, value);
  }
  if (model_holds(session->model, formula))
    implicant(session->model, formula, &(Map){0}, &literals);
  map_insert_all(reasons, &literals);
  return true;
}

Term session_interpret(Session *session, Term term) {
  Context *context = session->context;
  if (!session_require_model(session) || !session_require_monomorphic(session, term)) return 0;
  if (is_foreign(foreign_inspect(context, term)) || session->model->recursive.count ||
      (session->horn && session->horn->reduction.system.folds.count))
    return fail(&session->error,
                "no result: the model is recursive, or does not cover this theory");
  session_start(session);
  return session_finish(session, expand_calls(session, term));
}

static Term eliminate(Session *session, Term term) {
  term = simplify(session->context, term, &session->simplified);
  bool is_apart = needs_algebraic_game(session->context, term, NULL);
  Game *game = is_apart ? game_create_algebraic(session->context, 1) : session->game;
  term = eliminate_quantifiers(game, session->context, term, &session->error);
  if (is_apart) game_destroy(game);
  return term;
}

/* An index has no projection, but one with a bounded range can be spelled out. */
Term session_eliminate(Session *session, Term term) {
  Context *context = session->context;
  if (!session_require_monomorphic(session, term)) return 0;
  session_start(session);
  Term result = eliminate(session, term);
  if (!result && !out_of_budget(context)) {
    session->error.count = 0;
    result =
        eliminate(session, ground_bounded(context, simplify(context, term, &session->simplified)));
  }
  return session_finish(session, result);
}

static bool require_existential(Session *session, Term formula) {
  if (!session_require_monomorphic(session, formula)) return false;
  return formula > 0 || term_kind(session->context, formula) != OP_EXISTS ||
         fail(&session->error, "this needs a formula of the form (exists ...), not a forall");
}

Term session_qel(Session *session, Term formula, const Terms *axioms) {
  Context *context = session->context;
  if (!require_existential(session, formula)) return 0;
  EACH (axiom, *axioms)
    if (!axiom_check(context, axiom, &session->error)) return 0;
  bool theories = context->options.theory_qel != 0;
  session_start(session);
  return session_finish(session, qel_reduce(context,
                                            (QelSettings){NULL, theories, theories || axioms->count,
                                                          axioms, UINT64_MAX},
                                            formula));
}

/* Projection makes up a constant for each element that it needs. An element means nothing outside
 * its model, so a term of the input with that value takes the constant's place. */
static Term name_elements(Session *session, Term formula, Term cube) {
  Context *context = session->context;
  SCOPED Map seen = {0};
  SCOPED Map names = {0};
  SCOPED Map replacements = {0};
  SCOPED Terms subterms = {0};
  term_subterms(context, formula, true, &seen, &subterms);
  term_subterms(context, session_checked_formula(session), true, &seen, &subterms);
  EACH (term, subterms)
    if (term_sort_kind(context, term) == KIND_UNINTERPRETED &&
        !term_has(context, term, HAS_BOUND) && !map_get(&names, model_value(session->model, term)))
      map_set(&names, model_value(session->model, term), term);
  subterms.count = 0;
  term_subterms(context, cube, false, &seen, &subterms);
  EACH (term, subterms) {
    if (term_kind(context, term) != OP_VARIABLE || variable_info(context, term)->name) continue;
    if (!map_set(&replacements, term, map_get(&names, model_value(session->model, term))))
      return fail(&session->error,
                  "the projection needs an element that no term of the input names");
  }
  return term_replace(context, cube, &replacements);
}

/* Moves the literals among the conjuncts that hold to `cube`, and returns the rest. A player would
 * split a disequation between numbers. */
static Term take_literals(Model *model, Term formula, Terms *cube) {
  Context *context = model->context;
  SCOPED Terms conjuncts = {0};
  term_conjuncts(context, formula, &conjuncts);
  EACH_PLACE (conjunct, conjuncts) {
    if (term_has(context, *conjunct, HAS_QUANTIFIER | HAS_ITE) ||
        term_kind(context, *conjunct) != OP_EQUAL || term_is_equivalence(context, *conjunct) ||
        !model_holds(model, *conjunct))
      continue;
    PUSH(*cube, *conjunct);
    *conjunct = TERM_TRUE;
  }
  return term_and_all(context, &conjuncts);
}

static bool soon_implies(Context *context, Term premise, Term conclusion) {
  enum { STEPS = 3000 };
  uint64_t limit = budget_narrow(&context->budget, STEPS);
  bool implies = methods_refute(context, term_and(context, premise, -conclusion));
  return !budget_widen(&context->budget, limit) && implies;
}

/* Projection over arrays and datatypes keeps each case that it took from the model, even if the
 * other case would do too. For a short cube it is cheap to ask. */
static Term drop_needless_literals(Context *context, Term cube, Term formula) {
  enum { SHORT_CUBE = 12 };
  SCOPED Terms literals = {0};
  SCOPED Terms given = {0};
  SCOPED Terms variables = {0};
  term_conjuncts(context, cube, &literals);
  if (literals.count > SHORT_CUBE || !term_has(context, formula, HAS_THEORY)) return cube;
  term_conjuncts(context, term_open_run(context, formula, &variables), &given);
  EACH (literal, literals) {
    if (integers_contain(&given, literal)) continue;
    literals.items[literal_index] = TERM_TRUE;
    if (!soon_implies(context, term_and_all(context, &literals), formula))
      literals.items[literal_index] = literal;
  }
  return term_and_all(context, &literals);
}

/* In a game of its own, as the cubes of the last check may hold that check's private constants. */
Term session_project(Session *session, Term formula) {
  Context *context = session->context;
  if (!session_require_model(session) || !require_existential(session, formula)) return 0;
  session_start(session);
  if (expand_definitions(session, formula) != formula)
    return fail(
        &session->error,
        "no result: projection cannot follow the model's definition of a symbol in this formula");
  /* The game projects quantifiers, so a formula without one in front gets an idle variable. */
  SCOPED Terms literals = {0};
  Term quantifier =
      take_literals(session->model, simplify(context, formula, &session->simplified), &literals);
  if (!term_is_exists(context, quantifier))
    quantifier =
        term_exists(context, TERMS(term_variable(context, NULL, SORT_BOOL, HAS_BOUND)), quantifier);
  Game *game = game_create_for(context, quantifier, session->model);
  const Step *step = game_decide(game, quantifier, session->model, false);
  if (step) APPEND(literals, step->cube);
  Term cube =
      step && step->truth ? name_elements(session, formula, readable_cube(context, &literals)) : 0;
  if (step && !cube)
    fail(&session->error, "the formula is false in the model, so it has no projection there");
  if (cube && term_has(context, cube, HAS_QUANTIFIER))
    cube = fail(&session->error, "an inner quantifier has no quantifier-free projection");
  game_destroy(game);
  return session_finish(session, cube ? drop_needless_literals(context, cube, formula) : 0);
}
