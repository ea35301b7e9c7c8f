#include "solver/engine/search.h"

#include "mbp/arith/arithmetic.h"
#include "solver/engine/clauses.h"
#include "theories/arith/system.h"
#include "theories/poly/covering.h"

struct Search {
  Context *context;
  const Map *own;
  Clauses clauses;
  Terms formulas;
  size_t sorted_leaves, ordered;
  Terms outer;    /* literals without own variables */
  Terms switches; /* own Boolean variables and quantifiers: SAT alone decides them */
  Map repaired;
  Covering *covering;
};

Search *search_create(Context *context, const Map *own, int order) {
  Search *search = NEW(Search);
  search->context = context;
  search->own = own;
  if (order) search->covering = covering_create(context, own, order - 1);
  clauses_initialize(&search->clauses, context, false);
  return search;
}

void search_destroy(Search *search) {
  if (!search) return;
  covering_destroy(search->covering);
  clauses_release(&search->clauses);
  free(search->formulas.items);
  free(search->outer.items);
  free(search->switches.items);
  free(search->repaired.entries);
  free(search);
}

void search_assert(Search *search, Term formula) {
  PUSH(search->formulas, formula);
  clauses_forbid(&search->clauses, TERMS(-formula), false);
}

static void sort_new_leaves(Search *search) {
  while (search->sorted_leaves < search->clauses.leaves.count) {
    Term leaf = search->clauses.leaves.items[search->sorted_leaves++];
    Operator kind = term_kind(search->context, leaf);
    if (kind != OP_EXISTS && search->own && !term_mentions(search->context, leaf, search->own))
      PUSH(search->outer, leaf);
    else if (!is_polynomial_atom(search->context, leaf)) PUSH(search->switches, abs(leaf));
  }
}

static Term youngest_leaf(const Context *context, Term literal) {
  return term_kind(context, literal) == OP_AT_MOST ? LAST(term_info(context, literal)->children)
                                                   : abs(literal);
}

/* The SAT solver blames early assumptions first, and those over outer variables make better cubes.
 */
static void order_outer(Search *search) {
  Term *outer = search->outer.items;
  for (; search->ordered < search->outer.count; search->ordered++) {
    Term level = youngest_leaf(search->context, outer[search->ordered]);
    for (size_t i = search->ordered; i && youngest_leaf(search->context, outer[i - 1]) > level; i--)
      SWAP(outer[i - 1], outer[i]);
  }
}

/* `formula` is chosen but false at the point: adds the chosen atoms that are to blame. */
static void repair(Search *search, System *system, Term formula) {
  const TermInfo *info = term_info(search->context, formula);
  if (!map_insert(&search->repaired, formula)) return;
  if (info->kind == OP_AT_MOST) {
    system_add(system, formula);
    return;
  }
  EACH (child, info->children) {
    Term chosen = term_signed(child, clauses_chosen(&search->clauses, child));
    bool disjunction = info->kind == OP_AND && formula < 0;
    if ((disjunction && chosen == child) || model_holds(system->model, chosen)) continue;
    repair(search, system, chosen);
    if (disjunction) return;
  }
}

/* Recent lessons are the likeliest to be broken, and one at a time is enough. */
static bool find_repairs(Search *search, System *system, const Terms *assumptions) {
  size_t before = system->rows.count;
  map_clear(&search->repaired);
  EACH (assumption, *assumptions)
    if (!model_holds(system->model, assumption)) repair(search, system, assumption);
  for (size_t i = 0; i < search->formulas.count && (!i || system->rows.count == before); i++) {
    Term formula = search->formulas.items[i ? search->formulas.count - i : 0];
    if (!model_holds(system->model, formula)) repair(search, system, formula);
  }
  return system->rows.count > before;
}

/* Projects `core` at the solution of `relaxed`, and leaves the model as it was. */
static void project_at(Search *search, const System *relaxed, const Terms *core, Terms *cube) {
  Model *model = relaxed->model;
  fmpq *saved = point_create(relaxed->columns.count);
  EACH (column, relaxed->columns) fmpq_set(saved + column_index, model_number(model, column));
  system_commit(relaxed);
  project_arithmetic(model, search->own, core, cube, NULL);
  EACH (column, relaxed->columns)
    if (term_kind(search->context, column) == OP_VARIABLE)
      model_assign_number(model, column, saved + column_index);
  point_destroy(saved, relaxed->columns.count);
}

static size_t literal_size(const Context *context, Term term) {
  size_t size = 1;
  EACH (child, term_info(context, term)->children)
    if (size < 1000) size += literal_size(context, child);
  return size;
}

/* Appends outer literals, true in the model, under which `core` has no solution: while it has one
 * at other outer values, some literal of the projection there tells those values from ours. */
static void explain(Search *search, Model *model, Terms *core) {
  Context *context = search->context;
  SCOPED Terms inner = {0};
  APPEND(inner, *core);
  for (;;) {
    SYSTEM(relaxed, context, model, NULL);
    SCOPED Terms cube = {0};
    system_add_all(&relaxed, core);
    if (system_solve(&relaxed) != VERDICT_SAT) return;
    project_at(search, &relaxed, &inner, &cube);
    if (out_of_budget(context)) return;
    Term best = 0;
    EACH (literal, cube)
      if (!model_holds(model, literal) &&
          (!best || literal_size(context, literal) < literal_size(context, best)))
        best = literal;
    assert(best);
    PUSH(*core, -best);
  }
}

static void learn(Search *search, System *system) {
  SCOPED Terms core = {0};
  Term consequence = system_core(system, &core);
  if (consequence && consequence != TERM_FALSE) PUSH(core, -consequence);
  if (!consequence && search->own) explain(search, system->model, &core);
  search->context->statistics.theory_lemmas++;
  if (!out_of_budget(search->context)) clauses_forbid(&search->clauses, &core, false);
}

/* A covering follows the formulas' own disjunctions, and heeds only the switches. */
static Verdict cover(Search *search, Model *model, const Terms *assumptions) {
  SCOPED Terms formulas = {0};
  SCOPED Terms pairs = {0};
  Blame blame = {0};
  APPEND(formulas, *assumptions);
  APPEND(formulas, search->formulas);
  Verdict verdict = covering_solve(search->covering, model, &formulas, &blame);
  if (verdict == VERDICT_SAT) covering_solution(search->covering, &pairs);
  for (size_t i = 0; i < pairs.count; i += 2)
    model_assign(model, pairs.items[i], pairs.items[i + 1]);
  EACH (place, blame.formulas)
    if ((size_t)place < assumptions->count) PUSH(blame.literals, assumptions->items[place]);
  if (verdict == VERDICT_UNSAT) clauses_forbid(&search->clauses, &blame.literals, false);
  RELEASE(&blame.formulas, &blame.literals);
  return verdict;
}

static Verdict move_point(Search *search, Model *model, const Terms *assumptions) {
  SYSTEM(system, search->context, model, search->own);
  while (find_repairs(search, &system, assumptions)) {
    Verdict verdict = system_solve(&system);
    if (verdict == VERDICT_UNSAT) learn(search, &system);
    if (verdict != VERDICT_SAT) return verdict;
    system_commit(&system);
  }
  return VERDICT_SAT;
}

Verdict search_solve(Search *search, Model *model, const Terms *assumptions, Terms *core) {
  SCOPED Terms assumed = {0};
  EACH (assumption, *assumptions) clauses_encode(&search->clauses, assumption);
  APPEND(assumed, *assumptions);
  sort_new_leaves(search);
  order_outer(search);
  for (size_t next = 0;;) {
    sort_new_leaves(search);
    for (; next < search->outer.count; next++)
      if (!model_holds(model, search->outer.items[next])) PUSH(assumed, -search->outer.items[next]);
    Verdict verdict = clauses_solve(&search->clauses, &assumed, core);
    if (verdict != VERDICT_SAT) return verdict;
    EACH (variable, search->switches)
      model_assign(model, variable,
                   term_signed(TERM_TRUE, clauses_chosen(&search->clauses, variable)));
    verdict = (search->covering ? cover : move_point)(search, model, assumptions);
    if (verdict != VERDICT_UNSAT) return verdict;
  }
}
