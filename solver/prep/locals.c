#include "solver/prep/locals.h"

#include "core/journal.h"

/* A longer sum keeps its name: a chain of them would be quadratic, and fill the tableau. */
enum { SUM_LIMIT = 12, STEPS_PER_SUBTERM = 40 };
enum { POSITIVE = 1, NEGATIVE = 2, BOTH = 3 };

typedef struct {
  Context *context;
  const Map *frozen;
  Term root;
  Map dominators; /* term -> the nearest term through which every path to it passes */
  Map signs;
  size_t fuel;
  Map candidates; /* variable -> a term that it equals; these may form cycles */
  Map resolved, open;
  Terms *definitions;
} Locals;

/* Parents are younger than their children, so the older of two terms is the one to move up. */
static Term common_dominator(Locals *locals, Term first, Term second) {
  for (; first != second; locals->fuel--) {
    if (!locals->fuel) return locals->root;
    if (first > second) SWAP(first, second);
    first = map_get(&locals->dominators, first);
  }
  return first;
}

static int32_t signs_of_child(const TermInfo *parent, int32_t signs, Term child) {
  if (parent->kind != OP_AND || signs == BOTH) return BOTH;
  return child > 0 ? signs : BOTH - signs;
}

static void find_dominators(Locals *locals, const Terms *subterms) {
  for (size_t i = subterms->count; i--;) {
    Term parent = subterms->items[i];
    const TermInfo *info = term_info(locals->context, parent);
    EACH (child, info->children) {
      Term known = map_get(&locals->dominators, abs(child));
      if (known != locals->root)
        map_set(&locals->dominators, abs(child),
                known ? common_dominator(locals, known, parent) : parent);
      map_set(&locals->signs, abs(child),
              map_get(&locals->signs, abs(child)) |
                  signs_of_child(info, map_get(&locals->signs, parent), child));
    }
  }
}

static bool may_be_captured(const Locals *locals, Term term) {
  return term_has(locals->context, locals->root, HAS_QUANTIFIER) &&
         term_has(locals->context, term, HAS_BOUND);
}

static bool is_local(Locals *locals, Term variable, Term conjunction) {
  if (variable < 0 || term_kind(locals->context, variable) != OP_VARIABLE ||
      map_get(locals->frozen, variable) || may_be_captured(locals, variable) ||
      map_get(&locals->candidates, variable))
    return false;
  return conjunction == locals->root ||
         (locals->fuel && common_dominator(locals, variable, conjunction) == conjunction);
}

/* Follows the candidates that are variables, so that x = y and y = z can define two of the three.
 */
static Term representative(Locals *locals, Term term) {
  Term next = term > 0 ? map_get(&locals->candidates, term) : 0;
  if (next <= 0 || term_kind(locals->context, next) != OP_VARIABLE) return term;
  return map_set(&locals->candidates, term, representative(locals, next));
}

static void solve_equation(Locals *locals, Term equation, Term conjunction) {
  Context *context = locals->context;
  Term left = representative(locals, term_child(context, equation, 0)),
       right = representative(locals, term_child(context, equation, 1));
  if (left == right || may_be_captured(locals, equation)) return;
  if (!is_local(locals, right, conjunction)) SWAP(left, right);
  if (is_local(locals, right, conjunction)) {
    map_set(&locals->candidates, right, term_signed(left, equation > 0));
    return;
  }
  if (!sort_is_number(term_sort(context, left))) return;
  LINEAR(row);
  row = linear_difference(context, left, right);
  for (size_t i = row.count; row.count <= SUM_LIMIT && i--;) {
    Term leaf = row.items[i].leaf,
         solution = is_local(locals, leaf, conjunction) ? term_solve(context, &row, leaf) : 0;
    if (!solution || representative(locals, solution) == leaf) continue;
    map_set(&locals->candidates, leaf, solution);
    return;
  }
}

static void find_candidates(Locals *locals, Term formula, Term conjunction, Map *visited) {
  Context *context = locals->context;
  Operator kind = term_kind(context, formula);
  if (kind == OP_AND && formula > 0) {
    if (map_insert(visited, formula))
      EACH (child, term_info(context, formula)->children)
        find_candidates(locals, child, conjunction, visited);
  } else if (kind == OP_EQUAL && (formula > 0 || term_is_equivalence(context, formula))) {
    solve_equation(locals, formula, conjunction);
  } else if (is_local(locals, abs(formula), conjunction)) {
    map_set(&locals->candidates, abs(formula), term_signed(TERM_TRUE, formula > 0));
  }
}

enum { OPEN = 1, NEEDED_MEANWHILE };

/* A variable that is met on the way to its own definition stays, which breaks the cycle. */
static Term resolve(void *state, Term term) {
  Locals *locals = state;
  Context *context = locals->context;
  if (term < 0) return -resolve(state, -term);
  if (map_get(&locals->resolved, term)) return map_get(&locals->resolved, term);
  if (term_kind(context, term) != OP_VARIABLE)
    return map_set(&locals->resolved, term, term_map_with_hints(context, term, resolve, state));
  Term candidate = map_get(&locals->candidates, term);
  if (!candidate) return term;
  if (map_get(&locals->open, term)) {
    map_set(&locals->open, term, NEEDED_MEANWHILE);
    return term;
  }
  map_set(&locals->open, term, OPEN);
  Term definition = resolve(state, candidate);
  const TermInfo *info = term_info(context, definition);
  if (map_get(&locals->open, term) != OPEN ||
      (info->kind == OP_SUM && info->children.count > SUM_LIMIT))
    return map_set(&locals->resolved, term, term);
  PUSH(*locals->definitions, term);
  PUSH(*locals->definitions, definition);
  return map_set(&locals->resolved, term, definition);
}

static Term eliminate_once(Context *context, Term formula, const Map *frozen, Terms *definitions) {
  Locals locals = {
      .context = context, .frozen = frozen, .root = abs(formula), .definitions = definitions};
  SCOPED Map seen = {0};
  SCOPED Terms subterms = {0};
  size_t known = definitions->count;
  term_subterms(context, formula, true, &seen, &subterms);
  locals.fuel = STEPS_PER_SUBTERM * subterms.count;
  map_set(&locals.signs, locals.root, formula > 0 ? POSITIVE : NEGATIVE);
  find_dominators(&locals, &subterms);
  map_clear(&seen);
  find_candidates(&locals, formula, locals.root, &seen);
  for (size_t i = subterms.count; i--;) {
    Term term = subterms.items[i];
    if (term_kind(context, term) == OP_AND && map_get(&locals.signs, term) == POSITIVE)
      find_candidates(&locals, term, term, &seen);
  }
  Term before = formula;
  if (locals.candidates.count) formula = resolve(&locals, formula);
  if (context->journal && definitions->count > known && term_has(context, before, HAS_QUANTIFIER))
    journal_rewrite(
        context, REWRITE_LOCALS, before, formula,
        term_tuple(context, 0,
                   &(Terms){definitions->items + known, definitions->count - known, 0}));
  budget_charge(&context->budget, subterms.count / 4);
  RELEASE(&locals.dominators, &locals.signs, &locals.candidates, &locals.resolved, &locals.open);
  return formula;
}

Term eliminate_locals(Context *context, Term formula, const Map *frozen, Terms *definitions) {
  enum { PASSES = 4 };
  for (size_t pass = 0, before = SIZE_MAX; pass < PASSES && before != definitions->count; pass++) {
    before = definitions->count;
    formula = eliminate_once(context, formula, frozen, definitions);
  }
  return formula;
}

void locals_extend_model(const Terms *definitions, Model *model) {
  for (size_t i = 0; i < definitions->count; i += 2)
    model_define(model, definitions->items[i], definitions->items[i + 1]);
}

static Term apply_elimination(const Problem *problem, int variant, void **state) {
  SCOPED Map frozen = {0};
  (void)variant;
  EACH (assumption, *problem->assumptions) map_insert(&frozen, abs(assumption));
  return eliminate_locals(problem->context, problem->formula, &frozen, transform_terms(state));
}

void locals_restore_model(void *state, Model *model) { locals_extend_model(state, model); }

const Transform local_elimination = {
    "substitution",         ON_BOTH, ON_UNSAT, apply_elimination, locals_restore_model,
    transform_release_terms};
