#include "solver/horn/cubes.h"

#include "core/implicant.h"
#include "mbp/mbp.h"

typedef struct {
  Model *model;
  const Map *own;
  Map done, taken;
  Terms *literals;
} Resolver;

/* Replaces each `ite` by the branch that the model takes, whose condition joins the literals. */
static Term take_branches(void *state, Term term) {
  Resolver *resolver = state;
  Context *context = resolver->model->context;
  if (term < 0) return -take_branches(state, -term);
  if (!term_has(context, term, HAS_ITE)) return term;
  if (map_get(&resolver->done, term)) return map_get(&resolver->done, term);
  if (term_kind(context, term) != OP_ITE)
    return map_set(&resolver->done, term, term_map_children(context, term, take_branches, state));
  bool truth = model_holds(resolver->model, term_child(context, term, 0));
  Term condition = term_signed(term_child(context, term, 0), truth);
  if (map_insert(&resolver->taken, condition))
    implicant(resolver->model, condition, resolver->own, resolver->literals);
  return map_set(&resolver->done, term,
                 take_branches(state, term_child(context, term, truth ? 1 : 2)));
}

static void select_literals(Model *model, Term formula, const Map *own, Terms *literals) {
  Context *context = model->context;
  SCOPED Terms found = {0};
  Resolver resolver = {.model = model, .own = own, .literals = &found};
  implicant(model, formula, own, &found);
  EACH (literal, found) {
    Term plain = take_branches(&resolver, literal);
    if (term_kind(context, plain) == OP_AND || term_is_equivalence(context, plain))
      implicant(model, plain, own, &found);
    else if (plain != TERM_TRUE) PUSH(*literals, plain);
  }
  integers_sort_unique(literals);
  RELEASE(&resolver.done, &resolver.taken);
}

/* A disequation between numbers becomes the bound that the model satisfies. */
static void choose_sides(Model *model, Terms *literals) {
  Context *context = model->context;
  EACH_PLACE (literal, *literals) {
    if (*literal > 0 || term_kind(context, *literal) != OP_EQUAL) continue;
    Term left = term_child(context, *literal, 0), right = term_child(context, *literal, 1);
    if (!sort_is_number(term_sort(context, left))) continue;
    Term below = term_less(context, left, right);
    *literal = model_holds(model, below) ? below : term_less(context, right, left);
  }
}

/* An argument that is a variable stands for its parameter, which saves an equation. */
void project_onto_call(const HornSystem *system, Model *model, Term formula, Term call,
                       Terms *cube) {
  Context *context = system->context;
  SCOPED Map renaming = {0};
  SCOPED Map own = {0};
  SCOPED Terms parts = {0};
  SCOPED Terms literals = {0};
  SCOPED Terms projected = {0};
  Terms arguments = call_arguments(context, call);
  EACH (argument, arguments) {
    Term stand_in = argument;
    if (argument < 0 || term_kind(context, argument) != OP_VARIABLE ||
        map_get(&renaming, argument)) {
      stand_in = term_variable(context, NULL, term_sort(context, argument), HAS_BOUND);
      model_extend(model, stand_in, model_value(model, argument));
      PUSH(parts, term_equal(context, stand_in, argument));
    }
    map_set(&renaming, stand_in,
            term_child(context, call_predicate(system, call)->parameters, argument_index));
  }
  PUSH(parts, formula);
  formula = term_and_all(context, &parts);
  Terms variables = term_free_variables(context, formula);
  EACH (variable, variables)
    if (!map_get(&renaming, variable)) map_insert(&own, variable);
  select_literals(model, formula, &own, &literals);
  project(model, &(ProjectionSettings){.own = &own}, &literals, &projected);
  if (out_of_budget(context)) return;
  literals.count = 0;
  select_literals(model, term_and_all(context, &projected), &own, &literals);
  choose_sides(model, &literals);
  EACH (literal, literals) PUSH(*cube, term_substitute(context, literal, &renaming));
  budget_charge(&context->budget, 4 + variables.count);
}

static void split_equation(Context *context, Term equation, Terms *literals) {
  Term left = term_child(context, equation, 0), right = term_child(context, equation, 1);
  if (term_kind(context, left) == OP_CONSTRUCT) SWAP(left, right);
  const TermInfo *info = term_info(context, right);
  if (sort_is_number(info->sort)) {
    PUSH(*literals, term_at_most(context, left, right));
    PUSH(*literals, term_at_most(context, right, left));
  } else if (info->kind == OP_CONSTRUCT) {
    PUSH(*literals, term_tester(context, info->symbol, left));
    EACH (field, info->children)
      PUSH(*literals,
           term_equal(context, term_field(context, info->symbol, field_index, left), field));
  }
}

void cube_split(Context *context, Terms *cube) {
  for (size_t i = 0; i < cube->count; i++) {
    size_t before = cube->count;
    if (cube->items[i] > 0 && term_kind(context, cube->items[i]) == OP_EQUAL)
      split_equation(context, cube->items[i], cube);
    if (cube->count > before) cube->items[i] = TERM_TRUE;
  }
  cube_tidy(context, cube);
}

bool literals_are_parallel(const Context *context, Term first, Term second) {
  if (first == second) return true;
  const TermInfo *left = term_info(context, first), *right = term_info(context, second);
  if (left->kind != OP_AT_MOST || right->kind != OP_AT_MOST ||
      left->children.count != right->children.count)
    return false;
  bool opposite = (first < 0) != (second < 0);
  EACH (leaf, left->children) {
    const fmpz *one = left->numbers + leaf_index, *other = right->numbers + leaf_index;
    if (leaf != right->children.items[leaf_index] ||
        (integer_sign(one) != integer_sign(other)) != opposite || fmpz_cmpabs(one, other))
      return false;
  }
  return true;
}

bool literal_implies(const Context *context, Term first, Term second) {
  if (first == second) return true;
  if (!literals_are_parallel(context, first, second)) return false;
  LINEAR(left);
  LINEAR(right);
  left = linear_of_literal(context, first);
  right = linear_of_literal(context, second);
  int order = fmpz_cmp(&left.constant, &right.constant);
  return order > 0 || (!order && (left.strict || !right.strict));
}

bool cube_implies(const Context *context, const Terms *first, const Terms *second) {
  EACH (wanted, *second) {
    size_t i = 0;
    while (i < first->count && !literal_implies(context, first->items[i], wanted)) i++;
    if (i == first->count) return false;
  }
  return true;
}

void cube_tidy(const Context *context, Terms *cube) {
  integers_sort_unique(cube);
  size_t kept = 0;
  EACH_PLACE (literal, *cube)
    EACH (other, *cube)
      if (other != *literal && literal_implies(context, other, *literal)) *literal = TERM_TRUE;
  EACH (literal, *cube)
    if (literal != TERM_TRUE) cube->items[kept++] = literal;
  cube->count = kept;
}
