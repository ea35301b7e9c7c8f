#include "solver/engine/ground.h"

#include "solver/engine/clauses.h"
#include "theories/combination.h"

struct Ground {
  Context *context;
  Clauses clauses;
  Combination *combination;
  Terms formulas;
  Terms lemmas; /* as in Lemmas; they only have to be justified on their occasions */
  Map asserted, learned, defined;
  size_t defined_leaves;
  Map companions; /* ite or floor -> where its two defining atoms start in `definitions` */
  Terms definitions;
  Map relevant;
  Terms literals;
};

Ground *ground_create(Context *context, const Model *closed) {
  Ground *ground = NEW(Ground);
  ground->context = context;
  clauses_initialize(&ground->clauses, context);
  ground->combination = combination_create(context);
  ground->combination->closed = closed;
  ground->combination->arrays.universe = closed ? &closed->universe : NULL;
  return ground;
}

void ground_destroy(Ground *ground) {
  if (!ground) return;
  clauses_release(&ground->clauses);
  combination_destroy(ground->combination);
  free(ground->formulas.items);
  free(ground->lemmas.items);
  free(ground->learned.entries);
  free(ground->asserted.entries);
  free(ground->defined.entries);
  free(ground->companions.entries);
  free(ground->definitions.items);
  free(ground->relevant.entries);
  free(ground->literals.items);
  free(ground);
}

const Egraph *ground_egraph(const Ground *ground) { return ground->combination->egraph; }

void ground_assert(Ground *ground, Term formula) {
  if (!map_insert(&ground->asserted, formula)) return;
  PUSH(ground->formulas, formula);
  clauses_forbid(&ground->clauses, TERMS(-formula));
}

/* The bound of this very floor: `term_constraint` might rewrite the floor away. */
static Term floor_bound(Context *context, Term floor, bool upper) {
  LINEAR(row);
  SCOPED Terms leaves = {0};
  SCOPED VECTOR(fmpz) numbers = {0};
  row = linear_floor_bound(context, floor, upper);
  linear_normalize(context, &row);
  if (row.strict) linear_scale(&row, SMALL(-1));
  EACH (item, row) {
    PUSH(leaves, item.leaf);
    PUSH(numbers, item.coefficient);
  }
  PUSH(numbers, row.constant);
  PUSH(numbers, 1);
  return term_signed(
      term_intern(context, OP_AT_MOST, SORT_BOOL, 0, leaves.items, leaves.count, numbers.items),
      !row.strict);
}

/* Gives meaning to each `ite` and floor in a term, and a SAT literal to each formula in it. */
static void define(Ground *ground, Term term) {
  Context *context = ground->context;
  const TermInfo *info = term_info(context, term);
  if (info->kind == OP_EXISTS || !info->children.count || !map_insert(&ground->defined, term))
    return;
  EACH (child, info->children) {
    if (term_sort(context, child) != SORT_BOOL) define(ground, child);
    else
      for (int sign = -1; sign <= 1; sign += 2) clauses_encode(&ground->clauses, sign * child);
  }
  if (info->kind != OP_ITE && info->kind != OP_FLOOR) return;
  map_set(&ground->companions, term, (int32_t)ground->definitions.count);
  for (int first = 1; first >= 0; first--) {
    bool floor = info->kind == OP_FLOOR;
    PUSH(ground->definitions, floor ? floor_bound(context, term, first)
                                    : term_equal(context, term, info->children.items[2 - first]));
    clauses_forbid(&ground->clauses,
                   TERMS(floor ? TERM_TRUE : term_signed(info->children.items[0], first),
                         -LAST(ground->definitions)));
  }
}

static void justify(Ground *ground, Term formula);

static Term chosen_form(const Ground *ground, Term formula) {
  return term_signed(formula, clauses_chosen(&ground->clauses, formula));
}

static void justify_inside(Ground *ground, Term term) {
  const TermInfo *info = term_info(ground->context, term);
  if (!info->children.count || (info->sort != SORT_BOOL && !map_insert(&ground->relevant, term)))
    return;
  const Term *definitions = info->kind == OP_ITE || info->kind == OP_FLOOR
                                ? ground->definitions.items + map_get(&ground->companions, term)
                                : NULL;
  if (info->kind == OP_ITE) {
    Term condition = chosen_form(ground, info->children.items[0]);
    justify(ground, condition);
    justify(ground, definitions[condition < 0]);
    return;
  }
  for (size_t i = 0; definitions && i < 2; i++) justify(ground, definitions[i]);
  EACH (child, info->children) {
    if (term_sort(ground->context, child) != SORT_BOOL) {
      justify_inside(ground, child);
      continue;
    }
    justify(ground, chosen_form(ground, child));
    if (term_kind(ground->context, child) == OP_AND || term_is_equivalence(ground->context, child))
      PUSH(ground->literals, chosen_form(ground, child));
  }
}

/* A chosen disjunct; one that is justified already costs nothing. */
static Term pick_disjunct(const Ground *ground, const TermInfo *info) {
  Term best = 0;
  EACH (child, info->children) {
    if (clauses_chosen(&ground->clauses, child)) continue;
    if (map_get(&ground->relevant, -child)) return -child;
    if (!best || term_has(ground->context, best, HAS_QUANTIFIER)) best = -child;
  }
  return best;
}

static void justify(Ground *ground, Term formula) {
  const TermInfo *info = term_info(ground->context, formula);
  if (info->kind == OP_TRUE || !map_insert(&ground->relevant, formula)) return;
  if (info->kind == OP_AND && formula < 0) {
    justify(ground, pick_disjunct(ground, info));
  } else if (info->kind == OP_AND || term_is_equivalence(ground->context, formula)) {
    EACH (child, info->children) justify(ground, chosen_form(ground, child));
  } else {
    PUSH(ground->literals, formula);
    if (info->kind != OP_EXISTS) justify_inside(ground, abs(formula));
  }
}

/* The next run of a list in which each ends with 0; it moves `*start` past it. */
static Terms next_run(const Terms *list, size_t *start) {
  Terms run = {list->items + *start, 0, 0};
  while (run.items[run.count]) run.count++;
  *start += run.count + 1;
  return run;
}

static void justify_lemmas(Ground *ground) {
  for (size_t start = 0; start < ground->lemmas.count;) {
    Terms run = next_run(&ground->lemmas, &start);
    size_t met = 1;
    while (met < run.count && map_get(&ground->relevant, run.items[met])) met++;
    if (met == run.count) justify(ground, run.items[0]);
  }
}

/* False if the lemmas hold nothing new, in which case another round would go the same way. */
static bool learn(Ground *ground) {
  const Lemmas *lemmas = &ground->combination->lemmas;
  size_t before = ground->formulas.count + ground->lemmas.count;
  int32_t round = (int32_t)ground->context->statistics.sat_calls | INT32_MIN;
  ground->context->statistics.theory_lemmas += lemmas->count;
  for (size_t start = 0; start < lemmas->conflicts.count;) {
    Terms conflict = next_run(&lemmas->conflicts, &start);
    clauses_forbid(&ground->clauses, &conflict);
  }
  for (size_t start = 0; start < lemmas->formulas.count;) {
    Terms run = next_run(&lemmas->formulas, &start);
    Term lemma = run.items[0];
    int32_t found = map_get(&ground->learned, lemma);
    if (lemma == TERM_TRUE || found == round) continue;
    map_set(&ground->learned, lemma, round);
    if (found && !map_get(&ground->relevant, lemma)) ground_assert(ground, lemma);
    if (found) continue;
    clauses_forbid(&ground->clauses, TERMS(-lemma));
    APPEND(ground->lemmas, run);
    PUSH(ground->lemmas, 0);
  }
  return lemmas->conflicts.count || ground->formulas.count + ground->lemmas.count > before;
}

Verdict ground_solve(Ground *ground, Model *model, const Terms *assumptions, Terms *core) {
  EACH (assumption, *assumptions) clauses_encode(&ground->clauses, assumption);
  for (;;) {
    while (ground->defined_leaves < ground->clauses.leaves.count)
      define(ground, abs(ground->clauses.leaves.items[ground->defined_leaves++]));
    Verdict verdict = clauses_solve(&ground->clauses, assumptions, core);
    if (verdict != VERDICT_SAT) return verdict;
    map_clear(&ground->relevant);
    ground->literals.count = 0;
    EACH (assumption, *assumptions) justify(ground, assumption);
    EACH (formula, ground->formulas) justify(ground, formula);
    justify_lemmas(ground);
    verdict = combination_check(ground->combination, &ground->literals, model);
    if (verdict != VERDICT_UNSAT) return verdict;
    if (!learn(ground)) return VERDICT_UNKNOWN;
  }
}
