#include "core/implicant.h"

enum { OUTER_COST = 1, ATOM_COST = 2, QUANTIFIER_COST = 20, COST_CAP = 1000000 };

typedef struct {
  Model *model;
  const Map *own;
  Map costs, taken;
  Terms *literals;
} Selection;

static Term true_form(Model *model, Term formula) { return term_signed(formula, model_holds(model, formula)); }

static int32_t cost(Selection *selection, Term formula);

static Term cheapest_disjunct(Selection *selection, const TermInfo *info) {
  Term best = 0;
  EACH(child, info->children) {
    if (model_holds(selection->model, child)) continue;
    if (map_get(&selection->taken, -child)) return -child;
    if (!best || cost(selection, -child) < cost(selection, best)) best = -child;
  }
  assert(best);
  return best;
}

static int32_t cost(Selection *selection, Term formula) {
  Context *context = selection->model->context;
  const TermInfo *info = term_info(context, formula);
  if (info->kind == OP_EXISTS) return QUANTIFIER_COST;
  if (info->kind != OP_AND && !term_is_equivalence(context, formula))
    return term_mentions(context, formula, selection->own) ? ATOM_COST : OUTER_COST;
  int32_t total = map_get(&selection->costs, formula);
  if (total) return total;
  if (info->kind == OP_AND && formula < 0) total = cost(selection, cheapest_disjunct(selection, info));
  else EACH(child, info->children) if (total < COST_CAP) total += cost(selection, true_form(selection->model, child));
  return map_set(&selection->costs, formula, total < COST_CAP ? total : COST_CAP);
}

static void take(Selection *selection, Term formula) {
  Context *context = selection->model->context;
  const TermInfo *info = term_info(context, formula);
  if (formula == TERM_TRUE || info->kind == OP_PATTERN || !map_insert(&selection->taken, formula)) return;
  if (info->kind == OP_AND && formula < 0) take(selection, cheapest_disjunct(selection, info));
  else if (info->kind == OP_AND || term_is_equivalence(context, formula))
    EACH(child, info->children) take(selection, true_form(selection->model, child));
  else PUSH(*selection->literals, formula);
}

void implicant(Model *model, Term formula, const Map *own, Terms *literals) {
  assert(model_holds(model, formula));
  Selection selection = {.model = model, .own = own, .literals = literals};
  take(&selection, formula);
  free(selection.costs.entries);
  free(selection.taken.entries);
}
