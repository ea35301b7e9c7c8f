#include "solver/models/axioms.h"

#include "solver/models/cases.h"
#include "solver/models/definitions.h"
#include "solver/prep/macros.h"

enum { AXIOM_LIMIT = 100 };

/* Maps the pattern's variables to parts of `term`, and appends what else must hold for a match. */
static void destructure(Context *context, Term pattern, Term term, Map *values, Terms *guards) {
  const TermInfo *info = term_info(context, pattern);
  Term leaf = info->kind == OP_SUM && info->children.count == 1 && info->numbers[0] == 1 &&
                      info->sort == SORT_INT
                  ? info->children.items[0]
                  : pattern;
  if (leaf > 0 && term_kind(context, leaf) == OP_VARIABLE && term_has(context, leaf, HAS_BOUND) &&
      !map_get(values, leaf)) {
    map_set(values, leaf,
            leaf == pattern
                ? term
                : term_add(context, term_add(context, term, SMALL(1), leaf), SMALL(-1), pattern));
  } else if (info->kind == OP_CONSTRUCT) {
    PUSH(*guards, term_tester(context, info->symbol, term));
    EACH (field, info->children)
      destructure(context, field, term_field(context, info->symbol, field_index, term), values,
                  guards);
  } else {
    PUSH(*guards, term_equal(context, term, pattern));
  }
}

/* That `call` equals `value` if the guards hold, over new parameters; or all zero. */
static Case case_of_call(Context *context, Term call, Term value, Terms *guards) {
  SCOPED Map values = {0};
  SCOPED Terms parameters = {0};
  if (term_kind(context, call) != OP_APPLY || term_info(context, call)->symbol <= SYMBOL_DIVIDE)
    return (Case){0};
  EACH (pattern, term_info(context, call)->children) {
    PUSH(parameters, term_variable(context, NULL, term_sort(context, pattern), HAS_BOUND));
    destructure(context, pattern, LAST(parameters), &values, guards);
  }
  Term guard = term_and_all(context, guards);
  Terms variables = term_free_variables(context, term_tuple(context, 0, TERMS(guard, value)));
  EACH (variable, variables)
    if (!map_get(&values, variable) && !integers_contain(&parameters, variable)) return (Case){0};
  if (term_has(context, guard, HAS_FUNCTION)) return (Case){0};
  return (Case){term_apply(context, term_info(context, call)->symbol, parameters.items),
                term_substitute(context, guard, &values), term_substitute(context, value, &values)};
}

/* Unlike in cases.h, the value may call the function. Of two sides, the deeper is the one defined.
 */
static Case read_recursive_case(Context *context, Term axiom) {
  SCOPED Terms variables = {0};
  SCOPED Terms guards = {0};
  Term claim = 0;
  term_conjuncts(context, term_open_run(context, -axiom, &variables), &guards);
  EACH_PLACE (guard, guards) {
    if (term_has(context, *guard, HAS_QUANTIFIER) ||
        (claim && term_has(context, *guard, HAS_FUNCTION)))
      return (Case){0};
    if (term_has(context, *guard, HAS_FUNCTION)) claim = -*guard, *guard = TERM_TRUE;
  }
  if (!claim || term_kind(context, claim) != OP_EQUAL)
    return claim ? case_of_call(context, abs(claim), term_signed(TERM_TRUE, claim > 0), &guards)
                 : (Case){0};
  Case found = {0};
  size_t count = guards.count, first = term_info(context, term_child(context, claim, 1))->depth >
                                       term_info(context, term_child(context, claim, 0))->depth;
  for (size_t side = 0;
       side < 2 && !found.head && (claim > 0 || term_is_equivalence(context, claim)); side++) {
    guards.count = count;
    found =
        case_of_call(context, term_child(context, claim, side ^ first),
                     term_signed(term_child(context, claim, !side ^ first), claim > 0), &guards);
  }
  return found;
}

typedef VECTOR(Case) Cases;

/* `joined` has a guard that covers all its cases. The state lists the calls of the free parts. */
static bool add_case(Context *context, Cases *joined, Case found, Terms *rests) {
  Symbol function = term_info(context, found.head)->symbol;
  Case *whole = NULL;
  EACH_PLACE (other, *joined)
    if (term_info(context, other->head)->symbol == function) whole = other;
  if (!whole) {
    const SymbolInfo *info = symbol_info(context, function);
    PUSH(*rests, term_apply(context, symbol_declare(context, NULL, &info->domain, info->range),
                            term_info(context, found.head)->children.items));
    PUSH(*joined, {found.head, TERM_FALSE, LAST(*rests)});
    whole = &LAST(*joined);
  }
  Term guard = definition_unfold(context, (Term[]){found.head, found.guard}, whole->head),
       value = definition_unfold(context, (Term[]){found.head, found.value}, whole->head);
  if (!formula_is_valid(context, -term_and(context, guard, whole->guard))) return false;
  whole->guard = term_or(context, whole->guard, guard);
  whole->value = term_ite(context, guard, value, whole->value);
  return true;
}

static Term join_cases(const Problem *problem, int variant, void **state) {
  Context *context = problem->context;
  SCOPED Terms axioms = {0};
  SCOPED Terms unused = {0};
  Terms *rests = transform_terms(state);
  Cases joined = {0};
  (void)variant;
  split_axioms(context, problem->formula, &axioms);
  bool fits = axioms.count <= AXIOM_LIMIT, is_recursive = false;
  EACH_PLACE (axiom, axioms) {
    if (!fits || !term_is_exists(context, -*axiom)) continue;
    Case found = read_recursive_case(context, *axiom);
    if (found.head ? found.guard == TERM_TRUE : definition_read(context, *axiom, &unused)) continue;
    fits = found.head && add_case(context, &joined, found, rests);
    *axiom = TERM_TRUE;
  }
  EACH (whole, joined) {
    Terms parameters = term_children(context, whole.head);
    is_recursive |= term_applies(context, whole.value, term_info(context, whole.head)->symbol);
    PUSH(axioms, -term_exists(context, &parameters, -term_equal(context, whole.head, whole.value)));
  }
  free(joined.items);
  return fits && is_recursive ? term_and_all(context, &axioms) : 0;
}

static void fill_in_rests(void *state, Model *model) {
  Context *context = model->context;
  EACH (rest, *(Terms *)state) {
    const TermInfo *info = term_info(context, rest);
    Term table = model_expand(model, info->symbol, info->children.items);
    for (size_t i = 1; i < model->recursive.count; i += 2)
      model->recursive.items[i] = expand_macro(context, rest, table, model->recursive.items[i]);
  }
}

const Transform case_joining = {"guarded axioms", ON_SAT,        ON_SAT,
                                join_cases,       fill_in_rests, transform_release_terms};

/* Moves the definitions that the other conjuncts need, directly or not, back among those. */
static void keep_used(Context *context, Terms *definitions, Terms *axioms, Terms *others) {
  SCOPED Map seen = {0};
  SCOPED Terms subterms = {0};
  EACH (other, *others) {
    subterms.count = 0;
    term_subterms(context, other, true, &seen, &subterms);
    EACH (term, subterms) {
      const Term *definition = definition_find(context, definitions, term);
      Term *axiom = definition ? axioms->items + (definition - definitions->items) / 2 : NULL;
      if (!axiom || !*axiom) continue;
      PUSH(*others, *axiom);
      *axiom = 0;
    }
  }
}

static Term remove_definitions(const Problem *problem, int variant, void **state) {
  Context *context = problem->context;
  SCOPED Terms conjuncts = {0};
  SCOPED Terms definitions = {0};
  SCOPED Terms axioms = {0};
  SCOPED Terms others = {0};
  (void)variant;
  if (!term_has(context, problem->formula, HAS_FUNCTION)) return 0;
  term_conjuncts(context, problem->formula, &conjuncts);
  if (conjuncts.count > AXIOM_LIMIT) return 0;
  EACH (conjunct, conjuncts) {
    Terms *list = definition_read(context, conjunct, &definitions) ? &axioms : &others;
    PUSH(*list, conjunct);
  }
  if (!axioms.count || !term_has(context, term_and_all(context, &others), HAS_QUANTIFIER)) return 0;
  keep_used(context, &definitions, &axioms, &others);
  Terms *unused = transform_terms(state);
  EACH (axiom, axioms)
    if (axiom)
      APPEND(*unused,
             *TERMS(definitions.items[2 * axiom_index], definitions.items[2 * axiom_index + 1]));
  /* Those without recursion are macros, which are inlined with a certificate. */
  bool ends = definitions_order(context, unused), is_recursive = false;
  for (size_t i = 0; i < unused->count; i += 2)
    is_recursive |=
        term_applies(context, unused->items[i + 1], term_info(context, unused->items[i])->symbol);
  return ends && is_recursive ? term_and_all(context, &others) : 0;
}

static void restore_definitions(void *state, Model *model) {
  APPEND(model->recursive, *(Terms *)state);
}

const Transform definition_removal = {
    "an unused definition", ON_BOTH, ON_UNSAT, remove_definitions, restore_definitions,
    transform_release_terms};
