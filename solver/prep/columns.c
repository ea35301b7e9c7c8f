#include "solver/prep/columns.h"

typedef struct {
  Term variable;
  Term bound, least; /* the conjunct that gives it a least value, and that value */
  Integers entries;  /* pairs of a linear form and its coefficient there */
  bool is_tied;      /* it stands somewhere else too */
} Column;

typedef struct {
  Context *context;
  VECTOR(Column) items;
  Map places; /* variable -> 1 + its place */
} Columns;

static Column *column_of(Columns *columns, Term variable) {
  int32_t place = map_get(&columns->places, abs(variable));
  return place ? columns->items.items + place - 1 : NULL;
}

/* Adds a column if the conjunct is the first lower bound of a variable; else false. */
static bool read_bound(Columns *columns, Term conjunct, const Map *frozen) {
  Context *context = columns->context;
  const TermInfo *info = term_info(context, conjunct);
  Term variable =
      info->kind == OP_AT_MOST && info->children.count == 1 ? info->children.items[0] : 0;
  if (!variable || term_kind(context, variable) != OP_VARIABLE || map_get(frozen, variable) ||
      column_of(columns, variable))
    return false;
  LINEAR(row);
  row = linear_of_literal(context, conjunct);
  Term least = row.strict || integer_sign(&row.items[0].coefficient) > 0
                   ? 0
                   : term_solve(context, &row, variable);
  if (!least) return false;
  PUSH(columns->items, {variable, conjunct, least, .is_tied = false});
  return map_set(&columns->places, variable, (int32_t)columns->items.count);
}

static void read_entries(Columns *columns, Term term) {
  const TermInfo *info = term_info(columns->context, term);
  EACH (child, info->children) {
    Column *column = column_of(columns, child);
    if (!column) continue;
    fmpz coefficient = info->numbers ? info->numbers[child_index] : 0;
    column->is_tied |=
        !coefficient || !integer_is_small(coefficient) || labs(coefficient) > INT32_MAX;
    if (!column->is_tied) APPEND(column->entries, *TERMS(term, (int32_t)coefficient));
  }
}

/* The same for a column and its opposite. Never 0. */
static int32_t fingerprint(const Column *column) {
  uint32_t hash = 0;
  EACH (entry, column->entries) hash = hash_mix(hash, (uint32_t)abs(entry));
  return (int32_t)(hash >> 1U) | 1;
}

static bool are_opposite(const Context *context, const Column *first, const Column *second) {
  if (first->entries.count != second->entries.count ||
      term_sort(context, first->variable) != term_sort(context, second->variable))
    return false;
  EACH (entry, first->entries)
    if (entry != (entry_index % 2 ? -1 : 1) * second->entries.items[entry_index]) return false;
  return true;
}

/* Whatever the difference is, the least `minus` that keeps both within their bounds gives it. */
static void merge(Context *context, const Column *plus, const Column *minus, Map *replacements,
                  Terms *definitions) {
  Sort sort = term_sort(context, plus->variable);
  Term difference = term_variable(context, NULL, sort, 0),
       needed = term_add(context, plus->least, SMALL(-1), difference);
  Term subtrahend =
      term_ite(context, term_at_most(context, needed, minus->least), minus->least, needed);
  map_set(replacements, plus->variable, difference);
  map_set(replacements, minus->variable, term_small_number(context, 0, sort));
  APPEND(*definitions, *TERMS(minus->variable, subtrahend, plus->variable,
                              term_add(context, difference, SMALL(1), subtrahend)));
}

static void pair_columns(Columns *columns, Map *replacements, Terms *definitions) {
  SCOPED Map unpaired = {0};
  EACH (column, columns->items) {
    if (column.is_tied || !column.entries.count) continue;
    int32_t key = fingerprint(&column), other = map_get(&unpaired, key);
    bool pairs = other && are_opposite(columns->context, columns->items.items + other - 1, &column);
    if (pairs)
      merge(columns->context, columns->items.items + other - 1, &column, replacements, definitions);
    map_set(&unpaired, key, pairs ? 0 : (int32_t)column_index + 1);
  }
}

Term merge_columns(Context *context, Term formula, const Map *frozen, Terms *definitions) {
  Columns columns = {.context = context};
  SCOPED Terms conjuncts = {0};
  SCOPED Terms others = {0};
  SCOPED Terms subterms = {0};
  SCOPED Map seen = {0};
  SCOPED Map replacements = {0};
  term_conjuncts(context, formula, &conjuncts);
  EACH (conjunct, conjuncts)
    if (!read_bound(&columns, conjunct, frozen)) PUSH(others, conjunct);
  EACH (conjunct, others)
    if (columns.items.count > 1) term_subterms(context, conjunct, false, &seen, &subterms);
  EACH (term, subterms) read_entries(&columns, term);
  pair_columns(&columns, &replacements, definitions);
  EACH (column, columns.items) {
    if (!map_get(&replacements, column.variable)) PUSH(others, column.bound);
    free(column.entries.items);
  }
  RELEASE(&columns.items, &columns.places);
  return replacements.count ? term_replace(context, term_and_all(context, &others), &replacements)
                            : formula;
}
