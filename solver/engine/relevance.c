#include "solver/engine/relevance.h"

#include "core/modular.h"
#include "core/nonlinear.h"
#include "theories/arith/products.h"

enum { COST_FREE, COST_PLAIN, COST_QUANTIFIED };

void relevance_initialize(Relevance *relevance, Clauses *clauses) {
  *relevance = (Relevance){.clauses = clauses};
  PUSH(relevance->needs, {0});
  PUSH(relevance->links, {0});
}

void relevance_release(Relevance *relevance) {
  RELEASE(&relevance->uses, &relevance->needs, &relevance->items, &relevance->links,
          &relevance->need_of, &relevance->taken, &relevance->changes, &relevance->open,
          &relevance->arguments);
}

void relevance_cover(Relevance *relevance) {
  const Clauses *clauses = relevance->clauses;
  while (relevance->uses.count < 2 * clauses->gates.count) {
    const Gate *gate = clauses->gates.items + relevance->uses.count / 2;
    const TermInfo *info = term_info(clauses->context, gate->term ? gate->term : TERM_TRUE);
    PUSH(relevance->uses, {.is_heard = gate->kind == GATE_LEAF,
                           .cost = info->kind == OP_VARIABLE      ? COST_FREE
                                   : info->flags & HAS_QUANTIFIER ? COST_QUANTIFIED
                                                                  : COST_PLAIN});
  }
}

static void link_need(Relevance *relevance, int32_t *list, int32_t need) {
  PUSH(relevance->links, {need, *list});
  *list = (int32_t)relevance->links.count - 1;
}

static int32_t add_need(Relevance *relevance, NeedKind kind, const Integers *items, int sign) {
  int32_t number = (int32_t)relevance->needs.count;
  PUSH(relevance->needs,
       {(uint32_t)relevance->items.count, (uint32_t)items->count, .kind = (uint8_t)kind});
  relevance_cover(relevance);
  EACH (item, *items) {
    PUSH(relevance->items, sign * item);
    if (kind == NEED_ONE) link_need(relevance, &use_of(relevance, sign * item)->watchers, number);
  }
  return number;
}

int32_t relevance_add_clause(Relevance *relevance, const Literals *clause,
                             const Literals *condition) {
  int32_t number = add_need(relevance, NEED_ONE, clause, 1);
  LAST(relevance->needs).condition_count = (uint32_t)condition->count;
  EACH (literal, *condition) {
    PUSH(relevance->items, literal);
    link_need(relevance, &use_of(relevance, literal)->lemmas, number);
  }
  return number;
}

static int32_t need_for_parts(Relevance *relevance, const Integers *parts) {
  return parts->count > 1 ? add_need(relevance, NEED_PARTS, parts, 1)
         : parts->count   ? parts->items[0]
                          : 0;
}

static int32_t need_for_truth(Relevance *relevance, Literal literal) {
  return add_need(relevance, NEED_ONE, TERMS(abs(literal), -abs(literal)), 1);
}

/* For a clause that is valid, and so is added for good. */
static int32_t need_for_axiom(Relevance *relevance, const Terms *formulas) {
  SCOPED Literals clause = {0};
  EACH (formula, *formulas) PUSH(clause, clauses_encode(relevance->clauses, formula));
  clauses_add(relevance->clauses, clause.items, clause.count);
  return add_need(relevance, NEED_ONE, &clause, 1);
}

/* An `ite` of two numerals lies between them, which arithmetic can use before the choice is made.
 */
static Term range_of_choice(Context *context, Term choice) {
  Term least = term_child(context, choice, 1), greatest = term_child(context, choice, 2);
  if (!term_is_numeral(context, least) || !term_is_numeral(context, greatest)) return 0;
  if (term_at_most(context, least, greatest) == TERM_FALSE) SWAP(least, greatest);
  Term above = term_at_most(context, least, choice);
  return term_and(context, above, term_at_most(context, choice, greatest));
}

/* The conversion back is left unsimplified, for the theory of bit-vectors to give it its value. */
static Term residue_definition(Context *context, Term term) {
  Term back = term_intern(context, OP_TO_INTEGER, SORT_INT, 0, &term, 1, NULL);
  return term_equal(context, back, bits_to_integer(context, term, false));
}

/* A valid formula that says what a floor, quotient or residue is, or gives bounds; else 0. */
static Term definition_of(Context *context, Term term) {
  const TermInfo *info = term_info(context, term);
  if (shape_is_quotient(info)) return quotient_definition(context, term);
  if (info->kind == OP_ITE) return range_of_choice(context, term);
  if (info->kind == OP_FROM_INTEGER) return residue_definition(context, term);
  if (info->kind == OP_TO_INTEGER)
    return integer_fits(context, term, term_width(context, info->children.items[0]));
  if (info->kind != OP_FLOOR) return 0;
  LINEAR(lower);
  LINEAR(upper);
  lower = linear_floor_bound(context, term, false);
  upper = linear_floor_bound(context, term, true);
  Term above = term_bound(context, &lower);
  return term_and(context, above, term_bound(context, &upper));
}

static int32_t need_for_argument(Relevance *relevance, Term formula) {
  clauses_encode(relevance->clauses, -formula);
  Literal literal = clauses_encode(relevance->clauses, formula);
  int32_t need = need_for_truth(relevance, literal);
  use_of(relevance, literal)->is_heard = use_of(relevance, -literal)->is_heard = true;
  PUSH(relevance->arguments, literal);
  return need;
}

static int32_t find_need(Relevance *relevance, Term term) {
  Context *context = relevance->clauses->context;
  const TermInfo *info = term_info(context, term);
  const Term *children = info->children.items;
  if (!info->children.count || info->kind == OP_EXISTS) return 0;
  if (map_get(&relevance->need_of, term)) return map_get(&relevance->need_of, term) - 1;
  SCOPED Integers parts = {0};
  Term definition = definition_of(context, term);
  /* A choice between bit-vectors is a circuit. Only matching needs its equations too. */
  bool branches =
      info->kind == OP_ITE && (!term_width(context, term) || (info->flags & HAS_FUNCTION));
  if (definition) PUSH(parts, need_for_axiom(relevance, TERMS(definition)));
  for (size_t i = 1; branches && i <= 2; i++)
    PUSH(parts, need_for_axiom(relevance, TERMS(term_signed(children[0], i == 2),
                                                term_equal(context, term, children[i]))));
  for (size_t i = 0; !branches && i < info->children.count; i++) {
    int32_t part = term_sort(context, children[i]) == SORT_BOOL
                       ? need_for_argument(relevance, children[i])
                       : find_need(relevance, children[i]);
    if (part) PUSH(parts, part);
  }
  return map_set(&relevance->need_of, term, need_for_parts(relevance, &parts) + 1) - 1;
}

void relevance_define(Relevance *relevance, Term leaf) {
  int32_t need = find_need(relevance, leaf);
  Literal literal = clauses_literal(relevance->clauses, leaf);
  relevance_cover(relevance);
  use_of(relevance, literal)->need = use_of(relevance, -literal)->need = need;
}

static int32_t need_of_gate(Relevance *relevance, Literal literal) {
  const Gate *gate = clauses_gate(relevance->clauses, literal);
  Literals inputs = {relevance->clauses->inputs.items + gate->first, gate->count, 0};
  if (gate->kind == GATE_AND)
    return add_need(relevance, literal > 0 ? NEED_ALL : NEED_ONE, &inputs, literal > 0 ? 1 : -1);
  int32_t first = need_for_truth(relevance, inputs.items[0]);
  return need_for_parts(relevance, TERMS(first, need_for_truth(relevance, inputs.items[1])));
}

static void take(Relevance *relevance, Literal literal) {
  Use *use = use_of(relevance, literal);
  assert(use->is_true);
  if (use->is_taken) return;
  use->is_taken = true;
  PUSH(relevance->taken, literal);
  if (!use->need && clauses_gate(relevance->clauses, literal)->kind >= GATE_AND) {
    int32_t need = need_of_gate(relevance, literal);
    (use = use_of(relevance, literal))->need = need;
  }
  int32_t lemmas = use->lemmas;
  if (use->need) relevance_require(relevance, use->need);
  for (; lemmas; lemmas = relevance->links.items[lemmas].next)
    relevance_offer(relevance, relevance->links.items[lemmas].need);
}

/* Of the true literals: one that is taken already, or else the cheapest. 0 if there is none. */
static Literal best_literal(const Relevance *relevance, const Need *need) {
  Literal best = 0;
  for (const Literal *at = relevance->items.items + need->first, *end = at + need->count; at < end;
       at++) {
    const Use *use = use_of(relevance, *at);
    if (!use->is_true) continue;
    if (use->is_taken) return *at;
    if (!best || use->cost < use_of(relevance, best)->cost) best = *at;
  }
  return best;
}

void relevance_require_literal(Relevance *relevance, Literal literal) {
  if (use_of(relevance, literal)->is_true) take(relevance, literal);
  else relevance_require(relevance, add_need(relevance, NEED_ONE, TERMS(literal), 1));
}

void relevance_require(Relevance *relevance, int32_t number) {
  Need need = relevance->needs.items[number];
  if (need.state != NEED_IDLE) return;
  Literal best = need.kind == NEED_ONE ? best_literal(relevance, &need) : 0;
  bool is_open = need.kind == NEED_ONE && !best;
  relevance->needs.items[number].state = is_open ? NEED_OPEN : NEED_MET;
  relevance->open_count += is_open;
  PUSH(relevance->changes, number);
  if (is_open) PUSH(relevance->open, number);
  if (best) take(relevance, best);
  for (uint32_t i = 0; need.kind != NEED_ONE && i < need.count; i++)
    (need.kind == NEED_ALL ? relevance_require_literal
                           : relevance_require)(relevance, relevance->items.items[need.first + i]);
}

void relevance_offer(Relevance *relevance, int32_t number) {
  const Need *need = relevance->needs.items + number;
  for (uint32_t i = 0; i < need->condition_count; i++)
    if (!use_of(relevance, relevance->items.items[need->first + need->count + i])->is_taken) return;
  relevance_require(relevance, number);
}

void relevance_notice(Relevance *relevance, Literal literal) {
  for (int32_t at = use_of(relevance, literal)->watchers; at;
       at = relevance->links.items[at].next) {
    int32_t number = relevance->links.items[at].need;
    Need *need = relevance->needs.items + number;
    if (need->state != NEED_OPEN) continue;
    need->state = NEED_MET;
    relevance->open_count--;
    PUSH(relevance->changes, -number);
    take(relevance, best_literal(relevance, need));
  }
}

Literals relevance_first_open(Relevance *relevance) {
  assert(relevance->open_count);
  for (;; relevance->settled++) {
    const Need *need = relevance->needs.items + relevance->open.items[relevance->settled];
    if (need->state == NEED_OPEN)
      return (Literals){relevance->items.items + need->first, need->count, 0};
  }
}

RelevanceMark relevance_mark(const Relevance *relevance) {
  return (RelevanceMark){relevance->taken.count, relevance->changes.count, relevance->open.count,
                         relevance->settled};
}

void relevance_undo(Relevance *relevance, RelevanceMark mark) {
  while (relevance->taken.count > mark.taken) {
    Literal literal = POP(relevance->taken);
    use_of(relevance, literal)->is_taken = false;
  }
  while (relevance->changes.count > mark.changes) {
    int32_t change = POP(relevance->changes);
    Need *need = relevance->needs.items + abs(change);
    relevance->open_count += change < 0;
    relevance->open_count -= need->state == NEED_OPEN;
    need->state = change < 0 ? NEED_OPEN : NEED_IDLE;
  }
  relevance->open.count = mark.open;
  relevance->settled = mark.settled;
}

bool relevance_wants(const Relevance *relevance, Literal literal) {
  for (int32_t at = use_of(relevance, literal)->watchers; at; at = relevance->links.items[at].next)
    if (relevance->needs.items[relevance->links.items[at].need].state == NEED_OPEN) return true;
  return false;
}
