#include "mbp/arith/sparse.h"

/* Substituting a longer sum, or into more rows, could make the work quadratic. */
enum { SHORT_ROW = 24, FEW_BOUNDS = 8 };

typedef enum { RELATION_GONE, RELATION_AT_MOST, RELATION_EQUAL, RELATION_UNEQUAL } Relation;

typedef struct {
  Linear form;
  Relation relation;
  Term source; /* its literal, while it is unchanged */
} Row;

typedef struct {
  Context *context;
  const Map *own;
  VECTOR(Row) rows;
  VECTOR(Integers) columns; /* rows that have held the variable */
  Map column_numbers, blocked, queued;
  Terms queue;
} Sparse;

static Integers *column_of(const Sparse *sparse, Term variable) {
  return &sparse->columns.items[map_get(&sparse->column_numbers, variable) - 1];
}

static void note_leaves(Sparse *sparse, const Linear *form, int32_t row) {
  EACH (item, *form) {
    if (!map_get(sparse->own, item.leaf)) continue;
    if (!map_get(&sparse->column_numbers, item.leaf)) {
      PUSH(sparse->columns, {0});
      map_set(&sparse->column_numbers, item.leaf, (int32_t)sparse->columns.count);
    }
    if (row >= 0) PUSH(*column_of(sparse, item.leaf), row);
    if (map_insert(&sparse->queued, item.leaf)) PUSH(sparse->queue, item.leaf);
  }
}

static void add_row(Sparse *sparse, Row row) {
  fmpz_one(&row.form.denominator);
  note_leaves(sparse, &row.form, (int32_t)sparse->rows.count);
  PUSH(sparse->rows, row);
}

static void add_literal(Sparse *sparse, Term literal) {
  Context *context = sparse->context;
  if (term_kind(context, literal) == OP_AT_MOST)
    add_row(sparse, (Row){linear_of_literal(context, literal), RELATION_AT_MOST, literal});
  else
    add_row(sparse, (Row){linear_difference(context, term_child(context, literal, 0),
                                            term_child(context, literal, 1)),
                          literal > 0 ? RELATION_EQUAL : RELATION_UNEQUAL, literal});
  EACH (item, LAST(sparse->rows).form) {
    if (term_kind(context, item.leaf) != OP_FLOOR) continue;
    Terms inside = term_free_variables(context, item.leaf);
    map_insert_all(&sparse->blocked, &inside);
  }
}

static void drop_row(Sparse *sparse, int32_t number) {
  sparse->rows.items[number].relation = RELATION_GONE;
  note_leaves(sparse, &sparse->rows.items[number].form, -1);
}

/* Whether the row bounds or fixes the variable at a term of the variable's own sort. */
static bool is_exact(const Sparse *sparse, const Row *row, Term variable) {
  return term_sort(sparse->context, variable) == SORT_REAL ||
         (fmpz_is_pm1(linear_coefficient(&row->form, variable)) &&
          linear_is_integral(sparse->context, &row->form) && !row->form.strict);
}

/* `target` keeps its direction. */
static void cancel(Linear *target, const Linear *source, Term variable) {
  const fmpz *theirs = linear_coefficient(source, variable);
  INTEGER(keep);
  INTEGER(add);
  fmpz_abs(keep, theirs);
  integer_multiply(add, linear_coefficient(target, variable), SMALL(-integer_sign(theirs)));
  linear_combine(target, keep, source, add);
  target->strict |= source->strict;
}

static void substitute(Sparse *sparse, const Integers *rows, int32_t equation, Term variable) {
  drop_row(sparse, equation);
  EACH (number, *rows) {
    if (number == equation) continue;
    cancel(&sparse->rows.items[number].form, &sparse->rows.items[equation].form, variable);
    sparse->rows.items[number].source = 0;
    note_leaves(sparse, &sparse->rows.items[equation].form, number);
  }
}

/* Fourier-Motzkin, where it is exact and makes no more rows. */
static void resolve_bounds(Sparse *sparse, const Integers *rows, Term variable) {
  SCOPED Integers lower = {0};
  SCOPED Integers upper = {0};
  bool exact = true;
  EACH (number, *rows) {
    const Row *row = &sparse->rows.items[number];
    if (row->relation == RELATION_EQUAL) return;
    Integers *side = integer_sign(linear_coefficient(&row->form, variable)) > 0 ? &upper : &lower;
    if (row->relation == RELATION_AT_MOST) PUSH(*side, number);
    exact &= row->relation == RELATION_AT_MOST && is_exact(sparse, row, variable) &&
             row->form.count <= SHORT_ROW;
  }
  size_t pairs = lower.count * upper.count;
  if (pairs && (!exact || pairs > lower.count + upper.count || pairs > FEW_BOUNDS)) return;
  EACH (number, *rows) drop_row(sparse, number);
  EACH (first, lower)
    EACH (second, upper) {
      Row row = {linear_copy(&sparse->rows.items[first].form), RELATION_AT_MOST, 0};
      cancel(&row.form, &sparse->rows.items[second].form, variable);
      add_row(sparse, row);
    }
}

static void try_variable(Sparse *sparse, Term variable) {
  SCOPED Integers rows = {0};
  Integers *column = column_of(sparse, variable);
  int32_t equation = -1;
  integers_sort_unique(column);
  EACH (number, *column) {
    const Row *row = &sparse->rows.items[number];
    if (!row->relation || !linear_coefficient(&row->form, variable)) continue;
    PUSH(rows, number);
    if (row->relation == RELATION_EQUAL && is_exact(sparse, row, variable) &&
        (equation < 0 || row->form.count < sparse->rows.items[equation].form.count))
      equation = number;
  }
  column->count = 0;
  APPEND(*column, rows);
  if (equation >= 0 && (sparse->rows.items[equation].form.count <= SHORT_ROW || rows.count == 1))
    substitute(sparse, &rows, equation, variable);
  else resolve_bounds(sparse, &rows, variable);
}

static Term literal_of(Context *context, Row *row) {
  if (row->source) return row->source;
  if (row->relation == RELATION_AT_MOST) return term_constraint(context, &row->form);
  LINEAR(left);
  LINEAR(right);
  linear_sides(&row->form, &left, &right);
  Sort sort = linear_is_integral(context, &row->form) ? SORT_INT : SORT_REAL;
  Term first = term_sum(context, &left, sort);
  return term_signed(term_equal(context, first, term_sum(context, &right, sort)),
                     row->relation == RELATION_EQUAL);
}

void project_easy_variables(Context *context, const Map *own, Terms *literals) {
  Sparse sparse = {.context = context, .own = own};
  EACH (literal, *literals) add_literal(&sparse, literal);
  EACH (variable, sparse.queue) {
    map_set(&sparse.queued, variable, 0);
    if (!map_get(&sparse.blocked, variable) && !out_of_budget(context))
      try_variable(&sparse, variable);
  }
  literals->count = 0;
  EACH_PLACE (row, sparse.rows) {
    Term literal = row->relation ? literal_of(context, row) : TERM_TRUE;
    if (literal != TERM_TRUE) PUSH(*literals, literal);
    linear_release(&row->form);
  }
  EACH (column, sparse.columns) free(column.items);
  RELEASE(&sparse.rows, &sparse.columns, &sparse.column_numbers, &sparse.blocked, &sparse.queued,
          &sparse.queue);
}
