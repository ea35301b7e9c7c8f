#include "solver/models/definitions.h"

#include "solver/engine/engine.h"
#include "solver/prep/macros.h"

enum { HEADROOM = 1000000 };

const Term *definition_find(const Context *context, const Terms *definitions, Term term) {
  for (size_t i = 0; term_kind(context, term) == OP_APPLY && i < definitions->count; i += 2)
    if (term_info(context, definitions->items[i])->symbol == term_info(context, term)->symbol)
      return definitions->items + i;
  return NULL;
}

Term definition_unfold(Context *context, const Term *definition, Term call) {
  SCOPED Map arguments = {0};
  EACH (parameter, term_info(context, definition[0])->children)
    map_set(&arguments, parameter, term_child(context, call, parameter_index));
  return term_substitute(context, definition[1], &arguments);
}

void definitions_find_calls(Context *context, const Terms *definitions, Term term, Term path,
                            Terms *calls) {
  const TermInfo *info = term_info(context, term);
  if (!(info->flags & HAS_FUNCTION) || calls->count > PATH_LIMIT || out_of_budget(context)) return;
  if (definition_find(context, definitions, term)) {
    PUSH(*calls, abs(term));
    PUSH(*calls, path);
  }
  EACH (child, info->children)
    if (info->kind == OP_AND && !term_has(context, child, HAS_FUNCTION))
      path = term_and(context, path, child);
  EACH (child, info->children) {
    bool branch = info->kind == OP_ITE && child_index;
    definitions_find_calls(
        context, definitions, child,
        branch ? term_and(context, path, term_signed(info->children.items[0], child_index == 1))
               : path,
        calls);
  }
}

bool formula_is_valid(Context *context, Term formula) {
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
    PUSH(claims,
         term_or(context, -calls->items[i + 1],
                 decreases(context, measure,
                           definition_unfold(context, (Term[]){head, measure}, calls->items[i]))));
  return formula_is_valid(context, term_and_all(context, &claims)) ? measure : 0;
}

/* The measures tried are each parameter; for integers also their negations, differences and sums.
 */
Term recursion_measure(Context *context, Term head, Term body) {
  SCOPED Terms calls = {0};
  Term found = 0, zero = term_small_number(context, 0, SORT_INT);
  definitions_find_calls(context, TERMS(head, body), body, TERM_TRUE, &calls);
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

bool definition_read(Context *context, Term axiom, Terms *definitions) {
  SCOPED Terms variables = {0};
  if (!term_is_exists(context, -axiom)) return false;
  Term claim = -term_open_run(context, -axiom, &variables);
  if (term_has(context, claim, HAS_QUANTIFIER) || term_kind(context, claim) != OP_EQUAL ||
      (claim < 0 && !term_is_equivalence(context, claim)))
    return false;
  for (size_t side = 0; side < 2; side++) {
    Term head = term_child(context, claim, side),
         body = term_signed(term_child(context, claim, !side), claim > 0);
    if (!is_macro_head(context, head, &variables) || definition_find(context, definitions, head))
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

bool definitions_order(Context *context, Terms *definitions) {
  untangle(context, definitions);
  bool ends = is_ordered(context, definitions);
  for (size_t i = 0; ends && i < definitions->count; i += 2)
    ends = recursion_measure(context, definitions->items[i], definitions->items[i + 1]);
  return ends && !out_of_budget(context);
}

bool lambda_read(Context *context, Term axiom, Terms *lambdas) {
  SCOPED Terms variables = {0};
  Term claim =
      term_is_exists(context, -axiom) ? -term_open_run(context, -axiom, &variables) : TERM_TRUE;
  if (variables.count != 1 || term_has(context, claim, HAS_QUANTIFIER | HAS_FUNCTION)) return false;
  bool is_equation =
      term_kind(context, claim) == OP_EQUAL && (claim > 0 || term_is_equivalence(context, claim));
  for (size_t side = 0; side <= is_equation; side++) {
    SCOPED Terms constants = {0};
    Term cell = is_equation ? term_child(context, claim, side) : abs(claim),
         body = term_signed(is_equation ? term_child(context, claim, !side) : TERM_TRUE, claim > 0);
    if (term_kind(context, cell) != OP_READ || term_child(context, cell, 1) != variables.items[0])
      continue;
    Term array = term_child(context, cell, 0);
    term_constants(context, TERMS(body), &constants);
    bool is_new = term_kind(context, array) == OP_VARIABLE &&
                  !variable_info(context, array)->name && !lambda_find(context, lambdas, array);
    EACH (constant, constants)
      is_new &=
          term_sort_kind(context, constant) != KIND_ARRAY || variable_info(context, constant)->name;
    if (!is_new) continue;
    APPEND(*lambdas, *TERMS(cell, body));
    return true;
  }
  return false;
}

const Term *lambda_find(const Context *context, const Terms *lambdas, Term array) {
  for (size_t i = 0; i < lambdas->count; i += 2)
    if (term_child(context, lambdas->items[i], 0) == array) return lambdas->items + i;
  return NULL;
}

Term lambdas_apply(Context *context, const Terms *lambdas, Term term) {
  SCOPED Map seen = {0};
  SCOPED Map cells = {0};
  SCOPED Terms subterms = {0};
  if (!lambdas->count) return term;
  term_subterms(context, term, true, &seen, &subterms);
  EACH (cell, subterms) {
    const Term *lambda = term_kind(context, cell) == OP_READ
                             ? lambda_find(context, lambdas, term_child(context, cell, 0))
                             : NULL;
    if (lambda)
      map_set(&cells, cell,
              term_substitute_one(context, lambda[1], term_child(context, lambda[0], 1),
                                  term_replace(context, term_child(context, cell, 1), &cells)));
  }
  return term_replace(context, term, &cells);
}

bool lambdas_are_only_read(const Context *context, const Terms *lambdas, const Terms *definitions,
                           Term term) {
  SCOPED Map seen = {0};
  SCOPED Map sorts = {0};
  SCOPED Terms subterms = {0};
  for (size_t i = 0; i < lambdas->count; i += 2)
    map_insert(&sorts, term_sort(context, term_child(context, lambdas->items[i], 0)));
  if (lambdas->count) term_subterms(context, term, false, &seen, &subterms);
  EACH (parent, subterms)
    EACH (child, term_info(context, parent)->children)
      if (map_get(&sorts, term_sort(context, child)) &&
          (term_kind(context, child) != OP_VARIABLE ||
           !((term_kind(context, parent) == OP_READ && !child_index) ||
             definition_find(context, definitions, parent))))
        return false;
  return true;
}
