#include "solver/engine/clauses.h"

void clauses_initialize(Clauses *clauses, Context *context) {
  *clauses = (Clauses){.context = context, .sat = sat_create(context)};
}

void clauses_release(Clauses *clauses) {
  sat_destroy(clauses->sat);
  free(clauses->variable_of.entries);
  free(clauses->encoded.entries);
  free(clauses->leaves.items);
}

static int literal_for(Clauses *clauses, Term formula) {
  int variable = map_get(&clauses->variable_of, abs(formula));
  if (!variable) {
    /* CaDiCaL tries true first, and a needless equation is much more trouble than its negation. */
    bool shy = term_kind(clauses->context, formula) == OP_EQUAL;
    variable = map_set(&clauses->variable_of, abs(formula),
                       term_signed((int)clauses->variable_of.count + 1, !shy));
  }
  return formula > 0 ? variable : -variable;
}

void clauses_forbid(Clauses *clauses, const Terms *formulas) {
  EACH (formula, *formulas) clauses_encode(clauses, -formula);
  EACH (formula, *formulas) sat_add(clauses->sat, -literal_for(clauses, formula));
  sat_add(clauses->sat, 0);
}

/* Adds: if `formula` is chosen, so is one of `parts`, each times `sign`. */
static void add_implication(Clauses *clauses, Term formula, const Term *parts, size_t count,
                            int sign) {
  for (size_t i = 0; i < count; i++) clauses_encode(clauses, sign * parts[i]);
  sat_add(clauses->sat, -literal_for(clauses, formula));
  for (size_t i = 0; i < count; i++) sat_add(clauses->sat, literal_for(clauses, sign * parts[i]));
  sat_add(clauses->sat, 0);
}

int clauses_encode(Clauses *clauses, Term formula) {
  int literal = literal_for(clauses, formula);
  if (!map_insert(&clauses->encoded, formula)) return literal;
  const TermInfo *info = term_info(clauses->context, formula);
  const Term *parts = info->children.items;
  if (info->kind == OP_TRUE) {
    add_implication(clauses, -abs(formula), NULL, 0, 1);
  } else if (info->kind == OP_AND && formula > 0) {
    for (size_t i = 0; i < info->children.count; i++)
      add_implication(clauses, formula, parts + i, 1, 1);
  } else if (info->kind == OP_AND) {
    add_implication(clauses, formula, parts, info->children.count, -1);
  } else if (term_is_equivalence(clauses->context, formula)) {
    for (int sign = -1; sign <= 1; sign += 2)
      add_implication(clauses, formula, (Term[]){parts[0], term_signed(parts[1], formula < 0)}, 2,
                      sign);
  } else {
    PUSH(clauses->leaves, formula);
  }
  return literal;
}

Verdict clauses_solve(Clauses *clauses, const Terms *assumptions, Terms *core) {
  SCOPED Integers literals = {0};
  EACH (assumption, *assumptions) PUSH(literals, literal_for(clauses, assumption));
  Verdict verdict = sat_solve(clauses->sat, &literals, clauses->variable_of.count);
  if (verdict == VERDICT_UNSAT)
    EACH (literal, literals)
      if (sat_failed(clauses->sat, literal)) PUSH(*core, assumptions->items[literal_index]);
  return verdict;
}
