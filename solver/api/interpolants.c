#include "solver/api/interpolants.h"

#include "core/print.h"
#include "solver/api/inquiry.h"
#include "solver/game/eliminate.h"
#include "solver/horn/cubes.h"
#include "solver/horn/equations.h"
#include "solver/prep/simplify.h"

/* The declared constants and functions of a formula. */
static void find_symbols(const Context *context, Term formula, Map *set, Symbols *list) {
  SCOPED Map seen = {0};
  SCOPED Terms subterms = {0};
  term_subterms(context, formula, true, &seen, &subterms);
  EACH (term, subterms) {
    const TermInfo *info = term_info(context, term);
    bool is_declared = info->kind == OP_APPLY
                           ? info->symbol > SYMBOL_DIVIDE
                           : info->kind == OP_VARIABLE && !(info->flags & HAS_BOUND);
    if (is_declared && map_insert(set, info->symbol)) PUSH(*list, info->symbol);
  }
}

/* The formula, with `exists` over the constants that are not shared. */
static Term hide_locals(Context *context, Term formula, const Map *shared) {
  SCOPED Terms constants = {0};
  SCOPED Terms variables = {0};
  SCOPED Map renaming = {0};
  SCOPED Map cache = {0};
  term_constants(context, TERMS(formula), &constants);
  /* The game projects quantifiers, so there is always an idle variable. */
  PUSH(variables, term_variable(context, NULL, SORT_BOOL, HAS_BOUND));
  EACH (constant, constants)
    if (!map_get(shared, term_info(context, constant)->symbol))
      PUSH(variables,
           map_set(&renaming, constant,
                   term_variable(context, NULL, term_sort(context, constant), HAS_BOUND)));
  return term_exists(context, &variables,
                     simplify(context, term_replace(context, formula, &renaming), &cache));
}

typedef struct {
  Session *session;
  Inquiry first, second;
  Term hidden;
  Map shared;
  Terms cubes;
} Interpolation;

static bool is_shared(Interpolation *interpolation, Term formula) {
  SCOPED Map set = {0};
  SCOPED Symbols symbols = {0};
  find_symbols(interpolation->session->context, formula, &set, &symbols);
  EACH (symbol, symbols)
    if (!map_get(&interpolation->shared, symbol)) return false;
  return true;
}

/* From the model of the first formula. */
static bool add_cube(Interpolation *interpolation) {
  Session *session = interpolation->session;
  Context *context = session->context;
  SCOPED Terms cube = {0};
  Game *game = game_create_for(context, interpolation->hidden, interpolation->first.model);
  const Step *step = game_decide(game, interpolation->hidden, interpolation->first.model, false);
  bool is_projected = step && step->truth;
  if (is_projected) term_conjuncts(context, term_and_all(context, &step->cube), &cube);
  game_destroy(game);
  cube_split(context, &cube);
  EACH_PLACE (literal, cube)
    if (!is_shared(interpolation, *literal)) *literal = TERM_TRUE;
  if (!is_projected || inquiry_ask(&interpolation->second, &cube) != VERDICT_UNSAT) return false;
  inquiry_minimize(&interpolation->second, &cube);
  Term formula = term_and_all(context, &cube);
  if (integers_contain(&interpolation->cubes, formula)) return false;
  PUSH(interpolation->cubes, formula);
  return true;
}

static Term cover(Interpolation *interpolation) {
  Context *context = interpolation->session->context;
  SCOPED Terms outside = {0};
  for (;;) {
    outside.count = 0;
    EACH (cube, interpolation->cubes) PUSH(outside, -cube);
    Verdict verdict = inquiry_ask(&interpolation->first, &outside);
    if (verdict == VERDICT_UNSAT) break;
    if (!verdict || !add_cube(interpolation)) return 0;
  }
  inquiry_minimize(&interpolation->first, &outside);
  return join_bounds(context, -term_and_all(context, &outside));
}

/* The last word is that of a check of the whole, as it will be printed. */
static Term interpolate(Session *session, Term first, Term second) {
  Context *context = session->context;
  SCOPED Map own = {0};
  SCOPED Symbols symbols = {0};
  SCOPED Map others = {0};
  Interpolation interpolation = {session, inquiry_start(context, first),
                                 .second = inquiry_start(context, second)};
  find_symbols(context, second, &others, &symbols);
  symbols.count = 0;
  find_symbols(context, first, &own, &symbols);
  EACH (symbol, symbols)
    if (map_get(&others, symbol)) map_insert(&interpolation.shared, symbol);
  interpolation.hidden = hide_locals(context, first, &interpolation.shared);
  Term result = cover(&interpolation);
  if (result &&
      (inquiry_ask(&interpolation.first, &(Terms){&(Term){-result}, 1, 0}) != VERDICT_UNSAT ||
       inquiry_ask(&interpolation.second, &(Terms){&(Term){result}, 1, 0}) != VERDICT_UNSAT))
    result = 0;
  inquiry_release(&interpolation.first);
  inquiry_release(&interpolation.second);
  RELEASE(&interpolation.shared, &interpolation.cubes);
  return result;
}

/* A function or a quantifier of one side may have no projection, where the other side has one. */
static Term interpolate_either_way(Session *session, Term first, Term second) {
  Term result = interpolate(session, first, second);
  if (!result && !out_of_budget(session->context)) result = -interpolate(session, second, first);
  if (!result && !out_of_budget(session->context))
    return fail(&session->error,
                "no interpolant was found: what only one formula speaks of has no projection");
  return session_finish(session, result);
}

static bool require_contradiction(Session *session, const Terms *formulas) {
  Context *context = session->context;
  Term whole = term_and_all(context, formulas);
  if (!session_require_monomorphic(session, whole)) return false;
  if (context->has_foreign &&
      is_foreign(foreign_inspect(context, term_tuple(context, 0, formulas))))
    return fail(&session->error, "no interpolant for a theory that is read as uninterpreted");
  session_start(session);
  Inquiry inquiry = inquiry_start(context, whole);
  Verdict verdict = inquiry_ask(&inquiry, &(Terms){0});
  inquiry_release(&inquiry);
  return verdict == VERDICT_SAT
             ? fail(&session->error, "there is no interpolant: the formulas hold together")
             : session_finish(session, verdict ? TERM_TRUE : 0);
}

Term session_interpolate(Session *session, Term first, Term second) {
  return require_contradiction(session, TERMS(first, second))
             ? interpolate_either_way(session, first, second)
             : 0;
}

bool session_interpolate_sequence(Session *session, const Terms *formulas, Terms *interpolants) {
  Context *context = session->context;
  Term last = require_contradiction(session, formulas) ? TERM_TRUE : 0;
  for (size_t cut = 1; last && cut < formulas->count; cut++) {
    Terms rest = {formulas->items + cut, formulas->count - cut, 0};
    last = interpolate_either_way(session, term_and(context, last, formulas->items[cut - 1]),
                                  term_and_all(context, &rest));
    PUSH(*interpolants, last);
  }
  return last;
}
