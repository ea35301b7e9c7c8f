#include "core/implicant.h"

enum {
  OUTER_SIZE = 1,
  ATOM_SIZE = 2,
  QUANTIFIER_SIZE = 20,
  SIZE_CAP = 1000000,
  OWN_LEVEL = INT32_MAX
};

/* The level is the youngest variable. Inner variables are younger than outer ones, and a literal
 * without them passes through the inner players' projections untouched. */
typedef struct {
  int32_t level, size;
} Cost;

typedef struct {
  Model *model;
  const Map *own;
  Map levels, sizes, taken, guarded;
  Terms *literals;
} Selection;

static Term true_form(Model *model, Term formula) {
  return term_signed(formula, model_holds(model, formula));
}

static Cost cost(Selection *selection, Term formula);

static Term cheapest_disjunct(Selection *selection, const TermInfo *info) {
  Term best = 0;
  Cost least = {0};
  EACH (child, info->children) {
    if (model_holds(selection->model, child)) continue;
    if (map_get(&selection->taken, -child)) return -child;
    Cost rival = cost(selection, -child);
    if (best && (rival.level != least.level ? rival.level > least.level : rival.size >= least.size))
      continue;
    best = -child;
    least = rival;
  }
  assert(best);
  return best;
}

bool selector_guards(Model *model, Term term, Map *seen, Terms *testers) {
  Context *context = model->context;
  const TermInfo *info = term_info(context, term);
  if (!(info->flags & HAS_BOUND) || !(info->flags & HAS_SELECTOR) || info->kind == OP_EXISTS)
    return true;
  if (map_get(seen, abs(term))) return map_get(seen, abs(term)) > 0;
  bool guarded = true, any_false_part = false;
  EACH (child, info->children) {
    if (info->kind == OP_ITE && child_index &&
        model_holds(model, info->children.items[0]) != (child_index == 1))
      continue;
    bool part = selector_guards(model, child, seen, testers);
    any_false_part |= info->kind == OP_AND && part && !model_holds(model, child);
    guarded &= part;
  }
  if (info->kind == OP_SELECTOR) {
    Term tester = term_tester(context, symbol_info(context, info->symbol)->constructor,
                              info->children.items[0]);
    guarded = guarded && model_holds(model, tester);
    if (guarded && testers && tester != TERM_TRUE) PUSH(*testers, tester);
  }
  return map_set(seen, abs(term), guarded || any_false_part ? 1 : -1) > 0;
}

static Cost atom_cost(Selection *selection, Term atom) {
  Context *context = selection->model->context;
  const TermInfo *info = term_info(context, atom);
  if (info->kind == OP_EXISTS) return (Cost){OWN_LEVEL, QUANTIFIER_SIZE};
  if (!selector_guards(selection->model, atom, &selection->guarded, NULL))
    return (Cost){OWN_LEVEL, SIZE_CAP};
  if (term_mentions(context, atom, selection->own)) return (Cost){OWN_LEVEL, ATOM_SIZE};
  Term youngest = info->kind == OP_AT_MOST ? LAST(info->children) : abs(atom);
  Terms variables = term_free_variables(context, youngest);
  return (Cost){variables.count ? LAST(variables) : 0, OUTER_SIZE};
}

static Cost cost(Selection *selection, Term formula) {
  Context *context = selection->model->context;
  const TermInfo *info = term_info(context, formula);
  if (info->kind != OP_AND && !term_is_equivalence(context, formula))
    return atom_cost(selection, formula);
  Cost total = {map_get(&selection->levels, formula), map_get(&selection->sizes, formula)};
  if (total.size) return total;
  if (info->kind == OP_AND && formula < 0)
    total = cost(selection, cheapest_disjunct(selection, info));
  else
    EACH (child, info->children) {
      Cost part = cost(selection, true_form(selection->model, child));
      if (part.level > total.level) total.level = part.level;
      if (total.size < SIZE_CAP) total.size += part.size;
    }
  return (Cost){map_set(&selection->levels, formula, total.level),
                map_set(&selection->sizes, formula, total.size < SIZE_CAP ? total.size : SIZE_CAP)};
}

static void take(Selection *selection, Term formula) {
  Context *context = selection->model->context;
  const TermInfo *info = term_info(context, formula);
  if (formula == TERM_TRUE || !map_insert(&selection->taken, formula)) return;
  if (info->kind == OP_AND && formula < 0) take(selection, cheapest_disjunct(selection, info));
  else if (info->kind == OP_AND || term_is_equivalence(context, formula))
    EACH (child, info->children) take(selection, true_form(selection->model, child));
  else PUSH(*selection->literals, formula);
}

void implicant(Model *model, Term formula, const Map *own, Terms *literals) {
  assert(model_holds(model, formula));
  Selection selection = {.model = model, .own = own, .literals = literals};
  take(&selection, formula);
  RELEASE(&selection.levels, &selection.sizes, &selection.taken, &selection.guarded);
}
