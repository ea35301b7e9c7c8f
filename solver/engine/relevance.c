#include "solver/engine/relevance.h"

#include "theories/arith/products.h"

void relevance_release(Relevance *relevance) {
  RELEASE(&relevance->uses, &relevance->needs, &relevance->parts, &relevance->need_of,
          &relevance->waiting, &relevance->literals);
}

static Use *use_of(const Relevance *relevance, Literal literal) {
  return &relevance->uses.items[abs(literal)];
}

static void cover_gates(Relevance *relevance) {
  while (relevance->uses.count < relevance->clauses->gates.count) PUSH(relevance->uses, {0});
}

static int32_t add_need(Relevance *relevance, Need need, const Integers *parts) {
  if (!need.condition && parts->count < 2) return parts->count ? parts->items[0] : 0;
  if (!relevance->needs.count) PUSH(relevance->needs, {0});
  need.first = (uint32_t)relevance->parts.count;
  need.count = (uint32_t)parts->count;
  APPEND(relevance->parts, *parts);
  PUSH(relevance->needs, need);
  return (int32_t)relevance->needs.count - 1;
}

static Literal encode_both_signs(Clauses *clauses, Term formula) {
  clauses_encode(clauses, -formula);
  return clauses_encode(clauses, formula);
}

static Need need_of_choice(Clauses *clauses, Term ite) {
  const Term *children = term_info(clauses->context, ite)->children.items;
  Need need = {.condition = encode_both_signs(clauses, children[0])};
  for (int truth = 1; truth >= 0; truth--) {
    need.outcomes[truth] =
        clauses_encode(clauses, term_equal(clauses->context, ite, children[2 - truth]));
    clauses_add(clauses, (Literal[]){term_signed(need.condition, !truth), need.outcomes[truth]}, 2);
  }
  return need;
}

/* A valid formula that says what a floor or a quotient is; 0 for any other term. */
static Term definition_of(Context *context, Term term) {
  const TermInfo *info = term_info(context, term);
  if (info->kind == OP_NONLINEAR && info->symbol != SYMBOL_PRODUCT)
    return quotient_definition(context, term);
  if (info->kind != OP_FLOOR) return 0;
  LINEAR(lower);
  LINEAR(upper);
  lower = linear_floor_bound(context, term, false);
  upper = linear_floor_bound(context, term, true);
  Term above = term_bound(context, &lower);
  return term_and(context, above, term_bound(context, &upper));
}

static int32_t find_need(Relevance *relevance, Term term) {
  Clauses *clauses = relevance->clauses;
  const TermInfo *info = term_info(clauses->context, term);
  if (!info->children.count || info->kind == OP_EXISTS) return 0;
  if (map_get(&relevance->need_of, term)) return map_get(&relevance->need_of, term) - 1;
  SCOPED Integers parts = {0};
  Need need = info->kind == OP_ITE ? need_of_choice(clauses, term) : (Need){0};
  Term definition = definition_of(clauses->context, term);
  if (definition) {
    need.condition = clauses_encode(clauses, definition);
    clauses_add(clauses, &need.condition, 1);
  }
  for (size_t i = 0; info->kind != OP_ITE && i < info->children.count; i++) {
    Term child = info->children.items[i];
    int32_t part =
        term_sort(clauses->context, child) != SORT_BOOL
            ? find_need(relevance, child)
            : add_need(relevance,
                       (Need){.condition = encode_both_signs(clauses, child), .is_argument = true},
                       &(Integers){0});
    if (part) PUSH(parts, part);
  }
  return map_set(&relevance->need_of, term, add_need(relevance, need, &parts) + 1) - 1;
}

bool relevance_define(Relevance *relevance, Term leaf) {
  Literal literal = clauses_literal(relevance->clauses, leaf);
  cover_gates(relevance);
  if (use_of(relevance, literal)->defined) return false;
  *use_of(relevance, literal) =
      (Use){.need = find_need(relevance, leaf),
            .defined = true,
            .is_free = term_kind(relevance->clauses->context, leaf) == OP_VARIABLE};
  return true;
}

void relevance_start(Relevance *relevance) {
  cover_gates(relevance);
  relevance->round += relevance->round ? 1 : 2;
  relevance->literals.count = 0;
}

bool relevance_has(const Relevance *relevance, Literal literal) {
  return (size_t)abs(literal) < relevance->uses.count &&
         use_of(relevance, literal)->round == relevance->round &&
         literal_chosen(relevance->clauses, literal);
}

static void take(Relevance *relevance, Literal literal);

static Literal chosen_sign(const Relevance *relevance, Literal literal) {
  return literal_chosen(relevance->clauses, literal) ? literal : -literal;
}

static Term formula_of(const Relevance *relevance, Literal literal) {
  return term_signed(clauses_gate(relevance->clauses, literal)->term, literal > 0);
}

static void meet_need(Relevance *relevance, int32_t number) {
  Need *need = &relevance->needs.items[number];
  if (need->round == relevance->round) return;
  need->round = relevance->round;
  if (need->condition) {
    Literal condition = chosen_sign(relevance, need->condition),
            outcome = need->outcomes[condition == need->condition];
    take(relevance, condition);
    if (outcome) take(relevance, outcome);
    if (need->is_argument && clauses_gate(relevance->clauses, condition)->kind >= GATE_AND)
      PUSH(relevance->literals, formula_of(relevance, condition));
  }
  for (uint32_t i = 0; i < need->count; i++)
    meet_need(relevance, relevance->parts.items[need->first + i]);
}

static int preference(const Relevance *relevance, Literal literal) {
  const Use *use = use_of(relevance, literal);
  const Clauses *clauses = relevance->clauses;
  if (use->round == relevance->round || use->is_free) return 4 + (use->round == relevance->round);
  if (term_has(clauses->context, clauses_gate(clauses, literal)->term, HAS_QUANTIFIER)) return 1;
  return use->round + 1 == relevance->round ? 3 : 2;
}

static void take_disjunction(Relevance *relevance, Disjunction disjunction, bool may_wait) {
  Literal best = 0;
  int best_preference = 0, choices = 0;
  for (uint32_t i = 0; i < disjunction.count && best_preference < 5; i++) {
    Literal literal = disjunction.sign * disjunction.items[i];
    if (!literal_chosen(relevance->clauses, literal)) continue;
    choices++;
    int rank = preference(relevance, literal);
    if (rank <= best_preference) continue;
    best = literal;
    best_preference = rank;
  }
  if (may_wait && choices > 1 && best_preference < 4) PUSH(relevance->waiting, disjunction);
  else take(relevance, best);
}

static void take(Relevance *relevance, Literal literal) {
  Use *use = use_of(relevance, literal);
  if (use->round == relevance->round) return;
  use->round = relevance->round;
  const Gate *gate = clauses_gate(relevance->clauses, literal);
  const Literal *inputs = relevance->clauses->inputs.items;
  if (gate->kind == GATE_LEAF) {
    PUSH(relevance->literals, formula_of(relevance, literal));
    if (use->need) meet_need(relevance, use->need);
  } else if (gate->kind == GATE_AND && literal < 0) {
    take_disjunction(relevance, (Disjunction){inputs + gate->first, gate->count, -1}, true);
  } else {
    for (uint32_t i = 0; i < gate->count; i++)
      take(relevance, chosen_sign(relevance, inputs[gate->first + i]));
  }
}

void relevance_take_clause(Relevance *relevance, const Literal *literals, size_t count) {
  take_disjunction(relevance, (Disjunction){literals, (uint32_t)count, 1}, true);
}

void relevance_finish(Relevance *relevance) {
  EACH (disjunction, relevance->waiting) take_disjunction(relevance, disjunction, false);
  relevance->waiting.count = 0;
}
