#include "solver/prep/macros.h"

#include "core/hints.h"
#include "core/journal.h"
#include "solver/prep/simplify.h"

typedef struct {
  Context *context;
  Term head, body;
  Map done;
  bool quantified; /* the body may have quantifiers */
} Macro;

bool is_macro_head(const Context *context, Term head, const Terms *variables) {
  const TermInfo *info = term_info(context, head);
  if (info->kind != OP_APPLY || info->symbol <= SYMBOL_DIVIDE_ZERO ||
      info->children.count != variables->count)
    return false;
  SCOPED Map arguments = {0};
  EACH (argument, info->children)
    if (!integers_contain(variables, argument) || !map_insert(&arguments, argument)) return false;
  return true;
}

static bool accept(Macro *macro, const Terms *variables, Term head, Term body) {
  if (!body || !is_macro_head(macro->context, head, variables) ||
      term_applies(macro->context, body, term_info(macro->context, head)->symbol))
    return false;
  macro->head = abs(head);
  macro->body = term_signed(body, head > 0);
  return true;
}

static bool accept_equation(Macro *macro, const Terms *variables, Term equation) {
  Context *context = macro->context;
  Term left = term_child(context, equation, 0), right = term_child(context, equation, 1);
  if (term_is_equivalence(context, equation)) right = term_signed(right, equation > 0);
  else if (equation < 0) return false;
  if (accept(macro, variables, left, right) || accept(macro, variables, right, left)) return true;
  if (!sort_is_number(term_sort(context, left))) return false;
  LINEAR(row);
  row = linear_difference(context, left, right);
  EACH (item, row)
    if (is_macro_head(context, item.leaf, variables) &&
        accept(macro, variables, item.leaf, term_solve(context, &row, item.leaf)))
      return true;
  return false;
}

bool read_definition(Context *context, const Terms *variables, Term claim, Term *head, Term *body) {
  Macro macro = {.context = context};
  bool found = term_kind(context, claim) == OP_EQUAL ? accept_equation(&macro, variables, claim)
                                                     : accept(&macro, variables, claim, TERM_TRUE);
  *head = macro.head;
  *body = macro.body;
  return found;
}

static bool find_macro(Macro *macro, Term assertion) {
  Context *context = macro->context;
  if (assertion > 0 || term_kind(context, assertion) != OP_EXISTS ||
      !term_has(context, assertion, HAS_FUNCTION))
    return false;
  SCOPED Terms variables = {0};
  Term claim = -term_body(context, assertion);
  term_bound_variables(context, assertion, &variables);
  if (term_has(context, claim, HAS_QUANTIFIER) && !macro->quantified) return false;
  return read_definition(context, &variables, claim, &macro->head, &macro->body);
}

static Term expand(void *state, Term term) {
  Macro *macro = state;
  Context *context = macro->context;
  if (term < 0) return -expand(state, -term);
  if (!term_has(context, term, HAS_FUNCTION)) return term;
  if (map_get(&macro->done, term)) return map_get(&macro->done, term);
  Term result = term_map_with_hints(context, term, expand, state);
  const TermInfo *head = term_info(context, macro->head);

  if (term_kind(context, term) == OP_APPLY && term_info(context, term)->symbol == head->symbol) {
    SCOPED Map replacements = {0};
    EACH (parameter, head->children)
      map_set(&replacements, parameter, term_child(context, result, parameter_index));
    result = (macro->quantified ? term_substitute_apart : term_substitute)(context, macro->body,
                                                                           &replacements);
    /* Copies that share nothing can double with each layer of definitions. */
    if (macro->quantified) budget_charge(&context->budget, replacements.count);
  }
  return map_set(&macro->done, term, result);
}

Term expand_macro(Context *context, Term head, Term body, Term term) {
  Macro macro = {.context = context, .head = head, .body = body};
  term = expand(&macro, term);
  free(macro.done.entries);
  return term;
}

/* For each function, the places of the assertions that may apply it. */
typedef struct {
  Map numbers; /* symbol -> 1 + its place in `lists` */
  VECTOR(Integers) lists;
} Users;

static Integers *users_of(Users *users, Symbol function) {
  if (!map_get(&users->numbers, function)) {
    PUSH(users->lists, {0});
    map_set(&users->numbers, function, (int32_t)users->lists.count);
  }
  return users->lists.items + map_get(&users->numbers, function) - 1;
}

static void add_users(Context *context, Users *users, Term term, const Integers *places) {
  SCOPED Map seen = {0};
  SCOPED Map functions = {0};
  SCOPED Terms subterms = {0};
  if (term_has(context, term, HAS_FUNCTION)) term_subterms(context, term, true, &seen, &subterms);
  hints_add_subterms(context, &seen, &subterms);
  EACH (subterm, subterms) {
    const TermInfo *info = term_info(context, subterm);
    if (info->kind != OP_APPLY || !map_insert(&functions, info->symbol)) continue;
    Integers *list = users_of(users, info->symbol);
    APPEND(*list, *places);
  }
  budget_charge(&context->budget, subterms.count / 16);
}

static void inline_macro(Macro *macro, Terms *assertions, size_t own, Users *users) {
  Context *context = macro->context;
  SCOPED Integers places = {0};
  Term before = context->journal ? term_and_all(context, assertions) : 0,
       axiom = assertions->items[own];
  SWAP(places, *users_of(users, term_info(context, macro->head)->symbol));
  integers_sort_unique(&places);
  assertions->items[own] = TERM_TRUE;
  EACH (place, places) assertions->items[place] = expand(macro, assertions->items[place]);
  add_users(context, users, macro->body, &places);
  if (before)
    journal_rewrite(context, REWRITE_MACRO, before, term_and_all(context, assertions),
                    term_tuple(context, 0, TERMS(macro->head, macro->body, axiom)));
}

static Term inline_all(Context *context, Term formula, bool quantified, Terms *macros) {
  SCOPED Terms assertions = {0};
  Users users = {0};
  term_conjuncts(context, formula, &assertions);
  EACH (assertion, assertions) {
    Macro macro = {.context = context, .quantified = quantified};
    if (out_of_budget(context) || !find_macro(&macro, assertion)) continue;
    for (size_t i = 0; !macros->count && i < assertions.count && !out_of_budget(context); i++)
      add_users(context, &users, assertions.items[i], TERMS((int32_t)i));
    if (context->budget.stop) break;
    APPEND(*macros, *TERMS(macro.head, macro.body));
    inline_macro(&macro, &assertions, assertion_index, &users);
    free(macro.done.entries);
  }
  EACH (list, users.lists) free(list.items);
  RELEASE(&users.numbers, &users.lists);
  return term_and_all(context, &assertions);
}

static Term apply_inlining(const Problem *problem, int variant, void **state) {
  Terms *macros = transform_terms(state);
  Term result = inline_all(problem->context, problem->formula, false, macros);
  (void)variant;
  return macros->count ? simplify(problem->context, result, problem->cache) : 0;
}

static void restore_macros(void *state, Model *model) { macros_extend_model(state, model); }

const Transform macro_inlining = {"macros",       ON_BOTH,        ON_BOTH,
                                  apply_inlining, restore_macros, transform_release_terms};

static Term apply_quantified_inlining(const Problem *problem, int variant, void **state) {
  SCOPED Terms macros = {0};
  SCOPED Map cache = {0};
  Term result = inline_all(problem->context, problem->formula, true, &macros);
  (void)variant, (void)state;
  return macros.count ? simplify(problem->context, result, &cache) : 0;
}

const Transform quantified_macro_inlining = {"inlining", ON_UNSAT, 0,
                                             .apply = apply_quantified_inlining};

void macros_extend_model(const Terms *macros, Model *model) {
  for (size_t i = 0; i < macros->count; i += 2) {
    const TermInfo *head = term_info(model->context, macros->items[i]);
    Interpretation *function = model_interpretation(model, head->symbol);
    APPEND(function->parameters, head->children);
    function->body = macros->items[i + 1];
  }
  model_touch(model);
}
