#include "solver/prep/lower.h"

#include "core/journal.h"

/* An atom with more cases than this names its `ite`s instead of splitting into the cases. */
enum { CASE_LIMIT = 64 };

typedef struct {
  Context *context;
  unsigned flags;
  Terms *fresh;
  Map lowered, names, cases;
  Terms definitions; /* of the names; not lowered yet */
} Lowering;

static Term add_variable(Lowering *lowering, Sort sort) {
  PUSH(*lowering->fresh, term_variable(lowering->context, NULL, sort, lowering->flags));
  return LAST(*lowering->fresh);
}

static Term finish(Lowering *lowering, Term (*lower)(void *, Term), Term formula) {
  SCOPED Terms parts = {0};
  PUSH(parts, lower(lowering, formula));
  EACH (definition, lowering->definitions) PUSH(parts, lower(lowering, definition));
  free(lowering->lowered.entries);
  free(lowering->names.entries);
  free(lowering->cases.entries);
  free(lowering->definitions.items);
  return term_and_all(lowering->context, &parts);
}

static int32_t count_cases(Lowering *lowering, Term term) {
  const TermInfo *info = term_info(lowering->context, term);
  if (!(info->flags & HAS_ITE)) return 1;
  int32_t count = map_get(&lowering->cases, term);
  if (count) return count;
  count = 1;
  if (info->kind == OP_ITE)
    count = count_cases(lowering, info->children.items[1]) +
            count_cases(lowering, info->children.items[2]);
  else
    EACH (child, info->children)
      if (count <= CASE_LIMIT) count *= count_cases(lowering, child);
  return map_set(&lowering->cases, term, count <= CASE_LIMIT ? count : CASE_LIMIT + 1);
}

static Term first_choice(const Context *context, Term term) {
  while (term_kind(context, term) != OP_ITE) {
    const Term *child = term_info(context, term)->children.items;
    while (!term_has(context, *child, HAS_ITE)) child++;
    term = *child;
  }
  return term;
}

typedef struct {
  Context *context;
  Term condition;
  bool truth;
  Map done;
} Branch;

/* Decides the outermost `ite`s on one condition. */
static Term take_branch(void *state, Term term) {
  Branch *branch = state;
  const TermInfo *info = term_info(branch->context, term);
  if (!(info->flags & HAS_ITE)) return term;
  if (info->kind == OP_ITE)
    return info->children.items[0] == branch->condition
               ? info->children.items[branch->truth ? 1 : 2]
               : term;
  Term known = map_get(&branch->done, term);
  return known ? known
               : map_set(&branch->done, term,
                         term_map_children(branch->context, term, take_branch, state));
}

static Term split_atom(Context *context, Term atom) {
  Term condition = term_child(context, first_choice(context, atom), 0), cases[2];
  for (int truth = 0; truth < 2; truth++) {
    Branch branch = {context, condition, truth, {0}};
    cases[truth] = take_branch(&branch, atom);
    free(branch.done.entries);
  }
  return term_ite(context, condition, cases[1], cases[0]);
}

static Term name_choices(void *state, Term term) {
  Lowering *lowering = state;
  Context *context = lowering->context;
  const TermInfo *info = term_info(context, term);
  if (!(info->flags & HAS_ITE) || budget_ends_at(&context->budget, lowering->names.count))
    return term;
  if (map_get(&lowering->names, term)) return map_get(&lowering->names, term);
  if (info->kind != OP_ITE)
    return map_set(&lowering->names, term, term_map_children(context, term, name_choices, state));
  Term name = add_variable(lowering, info->sort),
       then = term_equal(context, name, info->children.items[1]);
  PUSH(lowering->definitions, term_ite(context, info->children.items[0], then,
                                       term_equal(context, name, info->children.items[2])));
  return map_set(&lowering->names, term, name);
}

static Term to_inequalities(void *state, Term formula) {
  Lowering *lowering = state;
  Context *context = lowering->context;
  if (formula < 0) return -to_inequalities(state, -formula);
  Operator kind = term_kind(context, formula);
  bool atom = kind == OP_AT_MOST || (kind == OP_EQUAL && !term_is_equivalence(context, formula));
  if (!atom && kind != OP_AND && kind != OP_EQUAL) return formula;
  if (budget_ends_at(&context->budget, lowering->lowered.count)) return TERM_TRUE;
  if (atom && !term_has(context, formula, HAS_ITE))
    return kind == OP_EQUAL ? term_expand_equation(context, formula) : formula;
  Term result = map_get(&lowering->lowered, formula);
  if (result) return result;
  if (!atom) result = term_map_children(context, formula, to_inequalities, state);
  else
    result = to_inequalities(state, count_cases(lowering, formula) <= CASE_LIMIT
                                        ? split_atom(context, formula)
                                        : name_choices(state, formula));
  return map_set(&lowering->lowered, formula, result);
}

Term lower_arithmetic(Context *context, Term formula, unsigned flags, Terms *fresh) {
  return finish(&(Lowering){.context = context, .flags = flags, .fresh = fresh}, to_inequalities,
                formula);
}

static Term name_quantifiers(void *state, Term term) {
  Lowering *lowering = state;
  Context *context = lowering->context;
  if (term < 0) return -name_quantifiers(state, -term);
  if (!term_has(context, term, HAS_QUANTIFIER)) return term;
  if (map_get(&lowering->names, term)) return map_get(&lowering->names, term);
  if (term_kind(context, term) != OP_EXISTS)
    return map_set(&lowering->names, term,
                   term_map_children(context, term, name_quantifiers, state));
  Term name = add_variable(lowering, SORT_BOOL);
  journal_name(context, name, term);
  PUSH(lowering->definitions, term_equal(context, name, term));
  return map_set(&lowering->names, term, name);
}

static Term skolemize(Lowering *lowering, Term quantifier) {
  SCOPED Terms variables = {0};
  term_bound_variables(lowering->context, quantifier, &variables);
  EACH (variable, variables)
    variables.items[variable_index] =
        add_variable(lowering, term_sort(lowering->context, variable));
  journal_skolems(lowering->context, quantifier, &variables);
  return term_instantiate(lowering->context, quantifier, variables.items);
}

static Term to_universals(void *state, Term formula) {
  Lowering *lowering = state;
  Context *context = lowering->context;
  const TermInfo *info = term_info(context, formula);
  if (!(info->flags & HAS_QUANTIFIER) || (info->kind == OP_EXISTS && formula < 0)) return formula;

  Term result = map_get(&lowering->lowered, formula);
  if (result) return result;
  if (info->kind == OP_AND) {
    SCOPED Terms parts = {0};
    EACH (child, info->children) PUSH(parts, to_universals(state, term_signed(child, formula > 0)));
    result = formula > 0 ? term_and_all(context, &parts) : term_or_all(context, &parts);
  } else if (info->kind == OP_EXISTS) {
    result = to_universals(state, skolemize(lowering, formula));
  } else {
    result = term_is_equivalence(context, formula)
                 ? to_universals(state, term_expand_equation(context, formula))
                 : name_quantifiers(state, formula);
  }
  return map_set(&lowering->lowered, formula, result);
}

Term lower_quantifiers(Context *context, Term formula, unsigned flags, Terms *fresh) {
  return finish(&(Lowering){.context = context, .flags = flags, .fresh = fresh}, to_universals,
                formula);
}
