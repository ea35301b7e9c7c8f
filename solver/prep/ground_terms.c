#include "solver/prep/ground_terms.h"

#include "core/hints.h"
#include "solver/prep/simplify.h"
#include "solver/prep/term_sets.h"

/* The paper lets a quantifier that disappears whole have any number of copies; memory does not. */
enum { COPY_LIMIT = 5000 };

typedef struct {
  Context *context;
  TermSets *sets;
  Map done, kept;
} Elimination;

static Term map_skeleton(Elimination *elimination, Term formula, Term (*map)(Elimination *, Term)) {
  SCOPED Terms parts = {0};
  EACH (child, term_info(elimination->context, formula)->children)
    PUSH(parts, map(elimination, term_signed(child, formula > 0)));
  return formula > 0 ? term_and_all(elimination->context, &parts)
                     : term_or_all(elimination->context, &parts);
}

static Term apply_skolem_functions(Context *context, Term quantifier) {
  Terms outer = term_free_variables(context, quantifier);
  SCOPED Terms variables = {0};
  SCOPED Sorts domain = {0};
  EACH (variable, outer) PUSH(domain, term_sort(context, variable));
  term_bound_variables(context, quantifier, &variables);
  EACH (variable, variables) {
    Sort sort = term_sort(context, variable);
    variables.items[variable_index] =
        outer.count ? term_apply(context, symbol_declare(context, NULL, &domain, sort), outer.items)
                    : term_variable(context, NULL, sort, 0);
  }
  return term_instantiate(context, quantifier, variables.items);
}

/* Quantifiers without functions stay: the game decides those, and Skolem functions would hinder it.
 */
static Term skolemize(Elimination *elimination, Term formula) {
  Context *context = elimination->context;
  if (!term_has(context, formula, HAS_QUANTIFIER) || !term_has(context, formula, HAS_FUNCTION))
    return formula;
  Term result = map_get(&elimination->done, formula);
  if (result) return result;
  Operator kind = term_kind(context, formula);
  if (kind == OP_AND) {
    result = map_skeleton(elimination, formula, skolemize);
  } else if (term_is_equivalence(context, formula)) {
    result = skolemize(elimination, term_expand_equation(context, formula));
  } else if (kind == OP_EXISTS && formula > 0) {
    result = skolemize(elimination, apply_skolem_functions(context, formula));
  } else if (kind == OP_EXISTS) {
    SCOPED Terms variables = {0};
    term_bound_variables(context, formula, &variables);
    result =
        -term_exists(context, &variables, -skolemize(elimination, -term_body(context, formula)));
    hints_attach(context, result, hints_of(context, formula));
  }
  return map_set(&elimination->done, formula, result ? result : formula);
}

static const Terms *choices_for(Elimination *elimination, Term variable) {
  return map_get(&elimination->kept, variable) ? NULL
                                               : term_sets_of_variable(elimination->sets, variable);
}

/* Algorithm 1, for the variables in one quantifier's scope. True if it had to keep one more. */
static bool limit_cost(Elimination *elimination, Term quantifier) {
  Context *context = elimination->context;
  SCOPED Map seen = {0};
  SCOPED Terms subterms = {0};
  double copies = 1;
  bool repeats_quantifier = false;
  Term largest = 0;
  term_subterms(context, quantifier, true, &seen, &subterms);
  EACH (variable, subterms) {
    if (term_kind(context, variable) != OP_VARIABLE || !term_has(context, variable, HAS_BOUND))
      continue;
    const Terms *choices = choices_for(elimination, variable);
    repeats_quantifier |= !choices;
    if (!choices) continue;
    copies *= (double)choices->count;
    if (!largest || choices->count > choices_for(elimination, largest)->count) largest = variable;
  }
  return largest &&
         copies > (repeats_quantifier ? context->options.ground_terms_cost : COPY_LIMIT) &&
         map_insert(&elimination->kept, largest);
}

static void choose_kept(Elimination *elimination, Term formula) {
  SCOPED Map seen = {0};
  SCOPED Terms subterms = {0};
  term_subterms(elimination->context, formula, true, &seen, &subterms);
  for (uint32_t before = UINT32_MAX; before != elimination->kept.count;) {
    before = elimination->kept.count;
    EACH (term, subterms)
      if (term_kind(elimination->context, term) == OP_EXISTS)
        while (!out_of_budget(elimination->context) && limit_cost(elimination, term)) continue;
  }
}

static void add_copies(Elimination *elimination, const Terms *variables, size_t next,
                       const Terms *kept, Term body, Terms *copies) {
  Context *context = elimination->context;
  if (next == variables->count) {
    PUSH(*copies, abs(body) == TERM_TRUE ? -body : -term_exists(context, kept, body));
    return;
  }
  Term variable = variables->items[next];
  EACH (choice, *choices_for(elimination, variable))
    if (!out_of_budget(context))
      add_copies(elimination, variables, next + 1, kept,
                 term_substitute_one(context, body, variable, choice), copies);
}

static Term expand(Elimination *elimination, Term formula) {
  Context *context = elimination->context;
  Operator kind = term_kind(context, formula);
  if (!term_has(context, formula, HAS_QUANTIFIER) ||
      (kind != OP_AND && (kind != OP_EXISTS || formula > 0)))
    return formula;
  if (map_get(&elimination->done, formula)) return map_get(&elimination->done, formula);
  if (kind == OP_AND)
    return map_set(&elimination->done, formula, map_skeleton(elimination, formula, expand));
  SCOPED Terms variables = {0};
  SCOPED Terms replaced = {0};
  SCOPED Terms kept = {0};
  SCOPED Terms copies = {0};
  term_bound_variables(context, formula, &variables);
  EACH (variable, variables) {
    if (choices_for(elimination, variable)) PUSH(replaced, variable);
    else PUSH(kept, variable);
  }
  context->statistics.ground_term_variables += replaced.count;
  add_copies(elimination, &replaced, 0, &kept, -expand(elimination, -term_body(context, formula)),
             &copies);
  EACH (copy, copies)
    if (!replaced.count) hints_attach(context, copy, hints_of(context, formula));
  return map_set(&elimination->done, formula, term_and_all(context, &copies));
}

static Term instantiate_ground_terms(const Problem *problem, int variant, void **state) {
  Context *context = problem->context;
  (void)variant;
  if (context->options.ground_terms == 0) return 0;
  Elimination elimination = {.context = context};
  uint64_t before = context->statistics.ground_term_variables;
  Term result = skolemize(&elimination, problem->formula);
  *state = elimination.sets = term_sets_create(context, result);
  choose_kept(&elimination, result);
  map_clear(&elimination.done);
  result = expand(&elimination, result);
  free(elimination.done.entries);
  free(elimination.kept.entries);
  bool gained = context->statistics.ground_term_variables > before && !out_of_budget(context);
  return gained ? simplify(context, result, problem->cache) : 0;
}

static void insert_in_order(Model *model, Terms *values, Term value) {
  PUSH(*values, value);
  if (!sort_is_number(term_sort(model->context, value))) return;
  for (size_t i = values->count - 1;
       i && fmpq_cmp(model_number(model, values->items[i - 1]), model_number(model, value)) > 0;
       i--)
    SWAP(values->items[i - 1], values->items[i]);
}

/* The member's value that is nearest to `parameter`; for other sorts than numbers, itself or any.
 */
static Term nearest_member(Model *model, const Terms *members, Term parameter) {
  Context *context = model->context;
  SCOPED Map seen = {0};
  SCOPED Terms values = {0};
  EACH (member, *members)
    if (map_insert(&seen, model_value(model, member)))
      insert_in_order(model, &values, model_value(model, member));
  assert(values.count);
  Term result = LAST(values);
  for (size_t i = values.count - 1; i--;) {
    Term test =
        sort_is_number(term_sort(context, parameter))
            ? term_at_most(context, term_add(context, parameter, SMALL(1), parameter),
                           term_add(context, values.items[i], SMALL(1), values.items[i + 1]))
            : term_equal(context, parameter, values.items[i]);
    result = term_ite(context, test, values.items[i], result);
  }
  return result;
}

static void lift_model(void *state, Model *model) {
  TermSets *sets = state;
  Context *context = model->context;
  const Symbols *functions = term_sets_functions(sets);
  SCOPED Terms bodies = {0};
  EACH (symbol, *functions) {
    Interpretation *function = model_interpretation(model, symbol);
    SCOPED Terms arguments = {0};
    bool moved = false;
    EACH (sort, symbol_info(context, symbol)->domain) {
      const Terms *members = term_sets_of_argument(sets, symbol, sort_index);
      PUSH(function->parameters, term_variable(context, NULL, sort, HAS_BOUND));
      PUSH(arguments, members ? nearest_member(model, members, LAST(function->parameters))
                              : LAST(function->parameters));
      moved |= members != NULL;
    }
    PUSH(bodies, moved ? model_expand(model, symbol, arguments.items) : 0);
  }
  /* Only now: the members had to be evaluated in the model as it was. */
  EACH (symbol, *functions) model_interpretation(model, symbol)->body = bodies.items[symbol_index];
  model_touch(model);
}

static void release_sets(void *state) { term_sets_destroy(state); }

const Transform ground_term_instantiation = {"ground terms",           ON_BOTH,    ON_SAT,
                                             instantiate_ground_terms, lift_model, release_sets};
