#include "solver/engine/delivery.h"

void delivery_release(Delivery *delivery) {
  RELEASE(&delivery->fresh, &delivery->held, &delivery->holds);
}

/* The one literal that is not false, if the others have been so since an earlier level; else 0. */
static Literal overdue_literal(const Relevance *relevance, const Literals *clause, size_t level) {
  Literal found = 0;
  EACH (literal, *clause) {
    const Use *opposite = use_of(relevance, -literal);
    if (opposite->is_true ? opposite->level >= level : found && found != literal) return 0;
    if (!opposite->is_true) found = literal;
  }
  return found;
}

static void append_clause(Literals *list, int32_t forgettable, const Literals *clause) {
  PUSH(*list, forgettable);
  APPEND(*list, *clause);
  PUSH(*list, 0);
}

Literal delivery_next(Delivery *delivery, const Relevance *relevance, size_t level,
                      int32_t *reason) {
  Clauses *clauses = relevance->clauses;
  assert(clauses->handed <= clauses->sorted);
  for (size_t i = clauses->sorted; i < clauses->waiting.count; i++)
    PUSH(delivery->fresh, clauses->waiting.items[i]);
  clauses->waiting.count = clauses->sorted;
  while (delivery->next < delivery->fresh.count) {
    int32_t forgettable = delivery->fresh.items[delivery->next++];
    Literals clause = integers_next_run(&delivery->fresh, &delivery->next);
    Literal unit = level ? overdue_literal(relevance, &clause, level) : 0;
    if (unit) PUSH(delivery->holds, {(uint32_t)delivery->held.count, (uint32_t)level});
    append_clause(unit ? &delivery->held : &clauses->waiting, forgettable, &clause);
    clauses->sorted = clauses->waiting.count;
    if (!unit || use_of(relevance, unit)->is_true) continue;
    *reason = (int32_t)LAST(delivery->holds).start;
    return unit;
  }
  delivery->fresh.count = delivery->next = 0;
  return 0;
}

const Literal *delivery_explain(const Delivery *delivery, int32_t reason) {
  return delivery->held.items + reason + 1;
}

void delivery_backtrack(Delivery *delivery, size_t level) {
  size_t kept = delivery->held.count;
  while (delivery->holds.count && LAST(delivery->holds).level > level)
    kept = POP(delivery->holds).start;
  for (size_t i = kept; i < delivery->held.count; i++)
    PUSH(delivery->fresh, delivery->held.items[i]);
  delivery->held.count = kept;
}
