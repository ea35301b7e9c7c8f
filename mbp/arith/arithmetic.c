#include "mbp/arith/arithmetic.h"

#include "core/implicant.h"
#include "mbp/arith/shadow.h"
#include "mbp/arith/sparse.h"

/* Below this many inequalities the sparse pass costs more than it saves. */
enum { MANY_LITERALS = 60 };

static void resolve_witnesses(Shadow *shadow, const Map *own, Map *witnesses) {
  SCOPED Map known = {0};
  while (shadow->definitions.count) {
    Term definition = POP(shadow->definitions), variable = POP(shadow->definitions);
    definition = map_set(&known, variable, term_substitute(shadow->context, definition, &known));
    if (map_get(own, variable)) map_set(witnesses, variable, definition);
  }
}

static void release(Shadow *shadow) {
  fmpz_clear(&shadow->largest);
  rows_release(&shadow->rows);
  rows_release(&shadow->finished);
  RELEASE(&shadow->columns, &shadow->positions, &shadow->stand_ins, &shadow->definitions);
}

static void project_dense(Model *model, const Map *own, const Terms *literals, Terms *cube,
                          Map *witnesses) {
  Context *context = model->context;
  SYSTEM(system, context, model, own);
  system_add_all(&system, literals);
  size_t dimension = system.columns.count;
  Shadow shadow = {.context = context,
                   .model = model,
                   .values = point_create(dimension),
                   .witnessing = witnesses};
  EACH (column, system.columns) fmpq_set(shadow.values + column_index, model_number(model, column));
  SWAP(shadow.rows, system.rows);
  SWAP(shadow.columns, system.columns);
  SWAP(shadow.positions, system.column_numbers);
  shadow_tidy(&shadow);
  shadow_project_reals(&shadow);
  if (!out_of_budget(context)) shadow_project_integers(&shadow);
  rows_tidy(context, &shadow.finished);
  for (size_t i = 0; i < shadow.finished.count; i++) {
    Term literal = term_constraint(context, &shadow.finished.items[i]);
    assert(model_holds(model, literal));
    if (literal != TERM_TRUE) PUSH(*cube, literal);
  }
  if (witnesses) resolve_witnesses(&shadow, own, witnesses);
  point_destroy(shadow.values, dimension);
  release(&shadow);
}

void project_arithmetic(Model *model, const Map *own, const Terms *literals, Terms *cube,
                        Map *witnesses) {
  Context *context = model->context;
  SCOPED Terms rest = {0};
  SCOPED Terms hard = {0};
  bool sparse = literals->count >= MANY_LITERALS;
  EACH (literal, *literals) sparse |= term_kind(context, literal) == OP_EQUAL;
  if (!sparse) {
    project_dense(model, own, literals, cube, witnesses);
    return;
  }
  APPEND(rest, *literals);
  if (!witnesses) project_easy_variables(context, own, &rest);
  EACH (literal, rest) {
    if (!term_mentions(context, literal, own)) PUSH(*cube, literal);
    else if (literal < 0 && term_kind(context, literal) == OP_EQUAL)
      implicant(model, term_expand_equation(context, literal), own, &hard);
    else PUSH(hard, literal);
  }
  if (hard.count) project_dense(model, own, &hard, cube, witnesses);
}
