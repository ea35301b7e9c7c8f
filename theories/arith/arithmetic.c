#include "theories/arith/arithmetic.h"

#include "theories/arith/system.h"

/* Each branch on a larger part lets the lattice solver take one that is larger again. */
enum { SMALL_PART = 12, BRANCHES_PER_LEAF = 4 };

struct Arithmetic {
  Context *context;
  Tableau *tableau;
  Terms literals, leaves;
  Map tracked;
  Map overrides; /* leaf -> numeral, from the lattice solver */
  size_t branches;
};

Arithmetic *arithmetic_create(Context *context) {
  Arithmetic *arithmetic = NEW(Arithmetic);
  arithmetic->context = context;
  arithmetic->tableau = tableau_create(context);
  return arithmetic;
}

void arithmetic_destroy(Arithmetic *arithmetic) {
  tableau_destroy(arithmetic->tableau);
  free(arithmetic->literals.items);
  free(arithmetic->leaves.items);
  free(arithmetic->tracked.entries);
  free(arithmetic->overrides.entries);
  free(arithmetic);
}

void arithmetic_start(Arithmetic *arithmetic) {
  tableau_clear_bounds(arithmetic->tableau);
  arithmetic->literals.count = arithmetic->leaves.count = 0;
  map_clear(&arithmetic->tracked);
  map_clear(&arithmetic->overrides);
}

void arithmetic_track(Arithmetic *arithmetic, Term term) {
  const TermInfo *info = term_info(arithmetic->context, term);
  if (info->kind == OP_SUM) {
    EACH (leaf, info->children) arithmetic_track(arithmetic, leaf);
  } else if (map_insert(&arithmetic->tracked, term)) {
    PUSH(arithmetic->leaves, term);
  }
}

const Terms *arithmetic_leaves(const Arithmetic *arithmetic) { return &arithmetic->leaves; }

void arithmetic_assert(Arithmetic *arithmetic, Term literal, Lemmas *lemmas) {
  PUSH(arithmetic->literals, literal);
  EACH (child, term_info(arithmetic->context, literal)->children)
    arithmetic_track(arithmetic, child);
  tableau_assert(arithmetic->tableau, literal, lemmas);
}

static void leaf_value(Arithmetic *arithmetic, Term leaf, fmpq *value) {
  if (map_get(&arithmetic->overrides, leaf))
    term_numeral_value(arithmetic->context, map_get(&arithmetic->overrides, leaf), value);
  else tableau_value(arithmetic->tableau, leaf, value);
}

/* Puts all the leaves in `term` into `part`, or into their own if that is 0. Returns the part. */
static Term join_leaves(const Context *context, Map *parts, Term term, Term part) {
  const TermInfo *info = term_info(context, term);
  if (info->numbers || info->kind == OP_EQUAL)
    EACH (child, info->children) part = join_leaves(context, parts, child, part);
  if (info->kind == OP_SUM || info->sort == SORT_BOOL) return part;
  Term own = map_root(parts, term);
  if (part && own != part) map_set(parts, own, part);
  return part ? part : own;
}

static void branch(Arithmetic *arithmetic, Term leaf, const fmpq *value, Lemmas *lemmas) {
  INTEGER(limit);
  rational_floor(limit, value);
  fmpz_neg(limit, limit);
  arithmetic->branches++;
  /* Unnormalised, so that it bounds this very leaf even if that is a floor. */
  lemmas_split(lemmas, term_intern(arithmetic->context, OP_AT_MOST, SORT_BOOL, 0, &leaf, 1,
                                   (fmpz[]){1, *limit, 1}));
}

static void repair_part(Arithmetic *arithmetic, Map *parts, Term leaf, const fmpq *value,
                        Lemmas *lemmas) {
  Context *context = arithmetic->context;
  SYSTEM(system, context, NULL, NULL);
  SCOPED Terms core = {0};
  EACH (literal, arithmetic->literals)
    if (join_leaves(context, parts, literal, 0) == map_root(parts, leaf))
      system_add(&system, literal);
  if (system.columns.count > SMALL_PART + arithmetic->branches / BRANCHES_PER_LEAF) {
    branch(arithmetic, leaf, value, lemmas);
    return;
  }
  Verdict verdict = system_solve(&system);
  map_set(&arithmetic->overrides, leaf, term_small_number(context, 0, SORT_INT));
  if (verdict == VERDICT_SAT)
    EACH (column, system.columns)
      map_set(&arithmetic->overrides, column,
              term_number(context, system.solution + column_index, term_sort(context, column)));
  if (verdict != VERDICT_UNSAT) return;
  system_core(&system, &core);
  lemmas_refute(lemmas, &core);
}

void arithmetic_check(Arithmetic *arithmetic, Lemmas *lemmas) {
  Context *context = arithmetic->context;
  SCOPED Map parts = {0};
  RATIONAL(value);
  tableau_check(arithmetic->tableau, lemmas);
  EACH (leaf, arithmetic->leaves) {
    if (lemmas->count || out_of_budget(context)) return;
    if (term_sort(context, leaf) != SORT_INT) continue;
    leaf_value(arithmetic, leaf, value);
    if (rational_is_integer(value)) continue;
    if (!parts.count)
      EACH (literal, arithmetic->literals) join_leaves(context, &parts, literal, 0);
    repair_part(arithmetic, &parts, leaf, value, lemmas);
  }
}

Term arithmetic_value(Arithmetic *arithmetic, Term term) {
  const TermInfo *info = term_info(arithmetic->context, term);
  RATIONAL(sum);
  RATIONAL(value);
  if (info->kind != OP_SUM) {
    if (!map_get(&arithmetic->tracked, term)) return 0;
    leaf_value(arithmetic, term, sum);
    return term_number(arithmetic->context, sum, info->sort);
  }
  rational_set_integer(sum, info->numbers + info->children.count);
  EACH (leaf, info->children) {
    leaf_value(arithmetic, leaf, value);
    rational_add_product(sum, info->numbers + leaf_index, value);
  }
  fmpq_div_fmpz(sum, sum, info->numbers + info->children.count + 1);
  return term_number(arithmetic->context, sum, info->sort);
}
