#include "mbp/mbp.h"

#include "core/implicant.h"
#include "mbp/arith/arithmetic.h"
#include "mbp/qel/qel.h"
#include "mbp/rules/rules.h"

/* Rules that keep every solution come first, then those that follow the model, then instances. */
static Rule *const rules[] = {split_constructor_equations, solve_array_equation,
                              drop_avoidable_disequations, resolve_choices,
                              unfold_inspected_variable,   split_datatype_disequation,
                              split_array_disequation,     tabulate_array_variable,
                              instantiate_argument,        instantiate_variable};

/* Past this many steps for each subterm of the input, only the last rule is used; it always ends.
 */
enum { STEPS_PER_SUBTERM = 20 };

bool projection_holds_variable(Projection *projection, Term term) {
  return term_mentions(projection->context, term, &projection->own);
}

void projection_add(Projection *projection, Term formula) {
  Context *context = projection->context;
  SCOPED Terms literals = {0};
  bool quantified = term_has(context, formula, HAS_QUANTIFIER);
  if (quantified) PUSH(literals, formula);
  else implicant(projection->model, formula, &projection->own, &literals);
  EACH (literal, literals) {
    if (!projection_holds_variable(projection, literal)) PUSH(*projection->cube, literal);
    else if (quantified) PUSH(projection->quantified, literal);
    else PUSH(projection->literals, literal);
  }
}

Term projection_fresh(Projection *projection, Term value) {
  Term variable =
      term_variable(projection->context, NULL, term_sort(projection->context, value), HAS_BOUND);
  map_insert(&projection->own, variable);
  model_assign(projection->model, variable, value);
  return variable;
}

static void take_all(Projection *projection, Terms *literals) {
  APPEND(*literals, projection->literals);
  APPEND(*literals, projection->quantified);
  projection->literals.count = projection->quantified.count = 0;
}

void projection_replace(Projection *projection, Term term, Term replacement) {
  SCOPED Terms literals = {0};
  SCOPED Map replacements = {0};
  map_set(&replacements, abs(term), term_signed(replacement, term > 0));
  take_all(projection, &literals);
  EACH (literal, literals)
    projection_add(projection, term_replace(projection->context, literal, &replacements));
}

bool projection_rewrite_literals(Projection *projection, Term (*rule)(Projection *, Term)) {
  SCOPED Terms literals = {0};
  bool changed = false;
  SWAP(literals, projection->literals);
  EACH (literal, literals) {
    Term replacement = rule(projection, literal);
    changed |= replacement && replacement != literal;
    projection_add(projection, replacement ? replacement : literal);
  }
  return changed;
}

static void reduce(Projection *projection) {
  Context *context = projection->context;
  SCOPED Terms literals = {0};
  SCOPED Terms subterms = {0};
  SCOPED Map seen = {0};
  take_all(projection, &literals);
  qel(context, &(QelSettings){.own = &projection->own, .structures = true}, &literals, NULL);
  EACH (literal, literals) projection_add(projection, literal);
  EACH (literal, projection->literals) term_subterms(context, literal, false, &seen, &subterms);
  projection->subterms.count = 0;
  EACH (subterm, subterms)
    if (projection_holds_variable(projection, subterm)) PUSH(projection->subterms, subterm);
}

static void apply_rules(Projection *projection) {
  reduce(projection);
  size_t steps = STEPS_PER_SUBTERM * (projection->subterms.count + 10);
  for (size_t next = 0; next < LENGTH(rules) && !out_of_budget(projection->context);) {
    if (!rules[next++](projection)) continue;
    reduce(projection);
    steps -= steps > 0;
    next = steps ? 0 : LENGTH(rules) - 1;
  }
}

/* Only arithmetic literals and Boolean variables are left. */
static void finish(Model *model, const Map *own, const Terms *literals, Terms *cube,
                   Map *witnesses) {
  Context *context = model->context;
  SCOPED Terms constraints = {0};
  EACH (literal, *literals) {
    if (!term_mentions(context, literal, own)) {
      PUSH(*cube, literal);
    } else if (term_kind(context, literal) == OP_VARIABLE) {
      if (witnesses) map_set(witnesses, abs(literal), term_signed(TERM_TRUE, literal > 0));
    } else if (literal < 0 && term_kind(context, literal) == OP_EQUAL) {
      implicant(model, term_expand_equation(context, literal), own, &constraints);
    } else {
      PUSH(constraints, literal);
    }
  }
  if (constraints.count) project_arithmetic(model, own, &constraints, cube, witnesses);
}

bool project(Model *model, const ProjectionSettings *settings, const Terms *literals, Terms *cube) {
  Context *context = model->context;
  bool arithmetic = true;
  context->statistics.projections++;
  EACH (literal, *literals)
    arithmetic &= !term_has(context, literal, HAS_THEORY | HAS_ITE | HAS_QUANTIFIER);
  if (arithmetic) {
    finish(model, settings->own, literals, cube, settings->witnesses);
    return true;
  }
  assert(!settings->witnesses);
  Projection projection = {
      .context = context, .model = model, .cube = cube, .names = settings->names};
  EACH (literal, *literals) {
    Terms variables = term_free_variables(context, literal);
    EACH (variable, variables)
      if (map_get(settings->own, variable)) map_insert(&projection.own, variable);
  }
  EACH (literal, *literals) projection_add(&projection, literal);
  apply_rules(&projection);
  if (!out_of_budget(context)) finish(model, &projection.own, &projection.literals, cube, NULL);
  free(projection.own.entries);
  free(projection.literals.items);
  free(projection.quantified.items);
  free(projection.subterms.items);
  return !projection.instantiated;
}
