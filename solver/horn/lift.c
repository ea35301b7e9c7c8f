/* An inference of the reduced system stands for a tree of original clauses. That tree is written
 * out, its leaves are tied to the facts that are lifted already and its root to the reduced fact,
 * and a model gives every fact between. Dropped arguments get their values on the way up. */
#include "solver/horn/lift.h"

typedef struct Tree Tree;
/* A call that is still open, or the place of what derives it. */
typedef struct {
  Term call;
  Tree *source;
  int32_t inference; /* 1 + the lifted inference that derives it */
} Leaf;
typedef VECTOR(Leaf *) Leaves;

struct Tree {
  int32_t clause;
  Term head, choice; /* if there is a choice, it picks between `cases` */
  Tree *cases[2];
  Leaves leaves[2]; /* of the cases */
  Leaf *own;
  size_t own_count;
};

typedef struct {
  const Reduction *reduction;
  Context *context;
  Model *model;
  VECTOR(Tree *) trees;
  Derivation *lifted;
} Lifter;

static Tree *new_tree(Lifter *lifter, Term head, const Terms *calls, Leaves *leaves) {
  Tree *tree = NEW(Tree);
  *tree = (Tree){
      .head = head, .own = allocate(calls->count + 1, sizeof(Leaf)), .own_count = calls->count};
  EACH (call, *calls) {
    tree->own[call_index].call = call;
    PUSH(*leaves, tree->own + call_index);
  }
  PUSH(lifter->trees, tree);
  return tree;
}

static Tree *unfold(Lifter *lifter, int32_t number, Leaves *leaves, Terms *formulas);

static Tree *unfold_merge(Lifter *lifter, const Origin *origin, Leaves *leaves, Terms *formulas) {
  Context *context = lifter->context;
  SCOPED Terms calls = {0};
  Terms sides[2] = {0};
  Leaves inner[2] = {0};
  Tree *cases[2] = {unfold(lifter, origin->first, inner, sides), NULL};
  cases[1] = unfold(lifter, origin->second, inner + 1, sides + 1);
  EACH (leaf, inner[0]) PUSH(calls, call_at_variables(context, leaf->call));
  Tree *tree = new_tree(lifter, call_at_variables(context, cases[0]->head), &calls, leaves);
  tree->choice = term_variable(context, NULL, SORT_BOOL, HAS_BOUND);
  for (int side = 0; side < 2; side++) {
    tree->cases[side] = cases[side];
    tree->leaves[side] = inner[side];
    call_equate(context, tree->head, cases[side]->head, sides + side);
    EACH (leaf, inner[side])
      call_equate(context, calls.items[leaf_index], leaf->call, sides + side);
    PUSH(*formulas,
         term_or(context, term_signed(tree->choice, !side), term_and_all(context, sides + side)));
  }
  RELEASE(sides, sides + 1);
  return tree;
}

/* Appends the open calls to `leaves`, in the order of the reduced clause's body. */
static Tree *unfold(Lifter *lifter, int32_t number, Leaves *leaves, Terms *formulas) {
  const Origin *origin = lifter->reduction->origins.items + number;
  if (origin->kind == FROM_MERGE) return unfold_merge(lifter, origin, leaves, formulas);
  if (origin->kind == FROM_CLAUSE) {
    Clause copy =
        clause_copy(lifter->context, lifter->reduction->original->clauses.items + origin->first);
    Tree *tree = new_tree(lifter, copy.head, &copy.body, leaves);
    tree->clause = origin->first;
    PUSH(*formulas, copy.constraint);
    free(copy.body.items);
    return tree;
  }
  SCOPED Leaves outer = {0};
  Tree *tree = unfold(lifter, origin->first, &outer, formulas);
  EACH (leaf, outer) {
    if (leaf_index != (size_t)origin->position) {
      PUSH(*leaves, leaf);
      continue;
    }
    leaf->source = unfold(lifter, origin->second, leaves, formulas);
    call_equate(lifter->context, leaf->call, leaf->source->head, formulas);
  }
  return tree;
}

static int32_t read_tree(Lifter *lifter, Tree *tree) {
  Integers premises = {0};
  for (Leaf *leaf = tree->own; leaf < tree->own + tree->own_count; leaf++)
    PUSH(premises, leaf->source ? read_tree(lifter, leaf->source) : leaf->inference - 1);
  if (!tree->choice) {
    PUSH(*lifter->lifted,
         {tree->clause, call_value(lifter->model, tree->head), .premises = premises});
    return (int32_t)lifter->lifted->count - 1;
  }
  bool side = model_holds(lifter->model, tree->choice);
  EACH (premise, premises) tree->leaves[side].items[premise_index]->inference = premise + 1;
  free(premises.items);
  return read_tree(lifter, tree->cases[side]);
}

/* Prefers a model in which every selector meets its own constructor. */
static Verdict solve_with_guards(Model *model, Term formula) {
  Context *context = model->context;
  SCOPED Map seen = {0};
  SCOPED Terms parts = {0};
  if (term_has(context, formula, HAS_SELECTOR))
    term_subterms(context, formula, false, &seen, &parts);
  EACH_PLACE (part, parts) {
    const TermInfo *info = term_info(context, *part);
    *part = info->kind == OP_SELECTOR
                ? term_tester(context, symbol_info(context, info->symbol)->constructor,
                              info->children.items[0])
                : TERM_TRUE;
  }
  Term guards = term_and_all(context, &parts);
  if (guards != TERM_TRUE &&
      solve_once(context, term_and(context, guards, formula), model) == VERDICT_SAT)
    return VERDICT_SAT;
  return solve_once(context, formula, model);
}

/* Returns the place of its fact in the lifted derivation, or -1. */
static int32_t lift_inference(Lifter *lifter, const Inference *inference, const Integers *places) {
  const Reduction *reduction = lifter->reduction;
  Context *context = lifter->context;
  SCOPED Leaves leaves = {0};
  SCOPED Terms formulas = {0};
  Tree *tree =
      unfold(lifter, reduction->system.clauses.items[inference->clause].origin, &leaves, &formulas);
  EACH (leaf, leaves) {
    leaf->inference = places->items[inference->premises.items[leaf_index]] + 1;
    call_equate(context, leaf->call, lifter->lifted->items[leaf->inference - 1].fact, &formulas);
  }
  Term view = reduction->records.items[call_number(context, tree->head)].view;
  call_equate(context, call_apply(reduction->original, tree->head, view), inference->fact,
              &formulas);
  int32_t place = solve_with_guards(lifter->model, term_and_all(context, &formulas)) == VERDICT_SAT
                      ? read_tree(lifter, tree)
                      : -1;
  while (lifter->trees.count) {
    tree = POP(lifter->trees);
    RELEASE(tree->leaves, tree->leaves + 1, &tree->own);
    free(tree);
  }
  return place;
}

/* The rounds before it are lifted already. If the arguments that were dropped do not move in a
 * line too, the leap will fail its check. */
static int32_t lift_leap(Lifter *lifter, const Inference *leap, const Integers *places) {
  assert(places->items && places->count > (size_t)leap->period);
  int32_t period = LAST(*places) - places->items[places->count - 1 - (size_t)leap->period];
  return derivation_add_leap(lifter->context, lifter->lifted, (size_t)period, leap->rounds)
             ? (int32_t)lifter->lifted->count - 1
             : -1;
}

bool lift_derivation(const Reduction *reduction, const Derivation *derivation, Derivation *lifted) {
  Context *context = reduction->system.context;
  Lifter lifter = {
      .reduction = reduction, .context = context, .model = model_create(context), .lifted = lifted};
  SCOPED Integers places = {0};
  EACH (inference, *derivation) {
    int32_t place = (inference.rounds ? lift_leap : lift_inference)(&lifter, &inference, &places);
    PUSH(places, place);
    if (LAST(places) < 0) break;
  }
  model_destroy(lifter.model);
  free(lifter.trees.items);
  return LAST(places) >= 0;
}

/* A model gives the other variables their values. What is then left of the formula is `true`,
 * unless something unspecified stands in it; then the general solver must refute its negation. */
static bool is_instance(Model *model, Term formula, Refuter *refutes) {
  Context *context = model->context;
  SCOPED Map values = {0};
  if (solve_once(context, formula, model) != VERDICT_SAT) return false;
  if (!term_has(context, formula, HAS_SELECTOR | HAS_FUNCTION | HAS_NONLINEAR)) return true;
  Terms variables = term_free_variables(context, formula);
  EACH (variable, variables) map_set(&values, variable, model_value(model, variable));
  if (solve_once(context, -term_substitute(context, formula, &values), NULL) == VERDICT_UNSAT)
    return true;
  return refutes(context, -term_exists(context, &variables, formula));
}

static bool inference_is_valid(const HornSystem *system, const Derivation *derivation, size_t place,
                               Model *model, Refuter *refutes) {
  Context *context = system->context;
  const Inference *inference = derivation->items + place;
  const Clause *clause = system->clauses.items + inference->clause;
  SCOPED Terms parts = {0};
  if (inference->premises.count != clause->body.count ||
      call_number(context, inference->fact) != call_number(context, clause->head))
    return false;
  PUSH(parts, clause->constraint);
  call_equate(context, clause->head, inference->fact, &parts);
  EACH (premise, inference->premises) {
    Term call = clause->body.items[premise_index];
    if ((size_t)premise >= place ||
        call_number(context, derivation->items[premise].fact) != call_number(context, call))
      return false;
    call_equate(context, call, derivation->items[premise].fact, &parts);
  }
  return is_instance(model, term_and_all(context, &parts), refutes);
}

Term leap_instance(Context *context, const Derivation *derivation, size_t leap, size_t place,
                   const Clause *clause, Term round) {
  size_t period = (size_t)derivation->items[leap].period;
  const Inference *inference = derivation->items + place;
  SCOPED Terms parts = {0};
  Term fact = derivation_fact_after(context, derivation, place, period, round);
  if (!fact || inference->rounds) return 0;
  PUSH(parts, clause->constraint);
  call_equate(context, clause->head, fact, &parts);
  EACH (premise, inference->premises) {
    fact = derivation_fact_after(context, derivation, (size_t)premise, period, round);
    if (!fact || (size_t)premise + period + 1 < leap) return 0;
    call_equate(context, clause->body.items[premise_index], fact, &parts);
  }
  return term_and_all(context, &parts);
}

Term leap_range(Context *context, const Inference *leap, Term round) {
  return term_and(context, term_at_most(context, term_small_number(context, 1, SORT_INT), round),
                  term_at_most(context, round, leap->rounds));
}

/* By induction: each round starts from the fact at which the one before it ends. */
static bool leap_is_valid(const HornSystem *system, const Derivation *derivation, size_t place,
                          Refuter *refutes) {
  Context *context = system->context;
  const Inference *leap = derivation->items + place;
  size_t period = (size_t)leap->period;
  Term round = term_variable(context, NULL, SORT_INT, 0),
       next = term_add(context, round, SMALL(1), term_small_number(context, 1, SORT_INT));
  if (!period || place <= 2 * period ||
      leap->fact != derivation_fact_after(context, derivation, place - 1, period, leap->rounds) ||
      derivation_fact_after(context, derivation, place - 1, period, round) !=
          derivation_fact_after(context, derivation, place - 1 - period, period, next))
    return false;
  for (size_t step = place - period; step < place; step++) {
    Term instance = leap_instance(context, derivation, place, step,
                                  system->clauses.items + derivation->items[step].clause, round);
    if (!instance) return false;
    Terms variables = term_free_variables(context, instance);
    if (!refutes(context, term_and(context, leap_range(context, leap, round),
                                   -term_exists(context, &variables, instance))))
      return false;
  }
  return true;
}

bool derivation_is_valid(const HornSystem *system, const Derivation *derivation, Refuter *refutes) {
  Model *model = model_create(system->context);
  bool valid = derivation->count && call_number(system->context, LAST(*derivation).fact) == GOAL;
  for (size_t place = 0; valid && place < derivation->count; place++)
    valid = derivation->items[place].rounds
                ? leap_is_valid(system, derivation, place, refutes)
                : inference_is_valid(system, derivation, place, model, refutes);
  model_destroy(model);
  return valid && !out_of_budget(system->context);
}
