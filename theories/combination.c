#include "theories/combination.h"

#include "core/bits.h"
#include "core/operator.h"
#include "theories/arith/counting.h"
#include "theories/arith/products.h"
#include "theories/bits/blaster.h"
#include "theories/datatype/datatype.h"
#include "theories/model_builder.h"

enum { CONFLICTS_PER_ROUND = 6 };

Combination *combination_create(Context *context, const Model *closed, SatSolver sat) {
  Combination *combination = NEW(Combination);
  *combination = (Combination){.context = context,
                               .egraph = egraph_create(context, false),
                               .arithmetic = arithmetic_create(context),
                               .bits = bits_create(context, sat),
                               .arrays.universe = closed ? &closed->universe : NULL,
                               .lemmas.context = context,
                               .closed = closed,
                               .refinements = UINT64_MAX};
  Bounds *bounds = bounds_create(combination->arithmetic);
  combination->equality = equality_create(&combination->lemmas);
  combination->sharing = sharing_create(combination->equality, bounds);
  combination->members[THEORY_SHARING] = (Member){&sharing_theory, combination->sharing};
  combination->members[THEORY_EQUALITY] = (Member){&equality_theory, combination->equality};
  combination->members[THEORY_COUNTING] = (Member){&counting_theory, counting_create(context)};
  combination->members[THEORY_ARITHMETIC] = (Member){&arithmetic_theory, bounds};
  combination->members[THEORY_BITS] = (Member){&bits_theory, combination->bits};
  combination->asserted_mark = egraph_mark(combination->egraph);
  return combination;
}

void combination_destroy(Combination *combination) {
  sharing_destroy(combination->sharing);
  equality_destroy(combination->equality);
  counting_destroy(combination->members[THEORY_COUNTING].state);
  bounds_destroy(combination->members[THEORY_ARITHMETIC].state);
  bits_destroy(combination->bits);
  egraph_destroy(combination->egraph);
  arithmetic_destroy(combination->arithmetic);
  arrays_release(&combination->arrays);
  lemmas_release(&combination->lemmas);
  RELEASE(&combination->expanded, &combination->asserted, &combination->distinct,
          &combination->nonlinear, &combination->exported, &combination->numbers);
  free(combination);
}

static bool is_disequation(const Context *context, Term literal) {
  return literal < 0 && term_kind(context, literal) == OP_EQUAL;
}

void combination_register(Combination *combination, Term atom, int32_t numbers[THEORY_COUNT]) {
  if (term_kind(combination->context, atom) == OP_EXISTS) return;
  combination->has_theories |= term_has(combination->context, atom, HAS_THEORY);
  for (size_t i = 0; i < THEORY_COUNT; i++) {
    Member member = combination->members[i];
    numbers[i] = member.theory->register_atom(member.state, atom, &combination->lemmas);
  }
}

void combination_complete_conflicts(Combination *combination) {
  sharing_explain(combination->sharing, arithmetic_blamed(combination->arithmetic),
                  &combination->lemmas);
  combination->arithmetic->blamed.count = 0;
}

void combination_resume(Combination *combination) {
  if (combination->is_final) arithmetic_theory.pop(combination->members[THEORY_ARITHMETIC].state);
  combination->is_final = false;
  lemmas_start(&combination->lemmas, NULL);
}

static void assert_in_egraph(Combination *combination, Term literal) {
  Context *context = combination->context;
  Egraph *egraph = combination->egraph;
  const TermInfo *info = term_info(context, literal);
  bool equation = info->kind == OP_EQUAL && !term_is_equivalence(context, literal);
  bool merges = equation || term_is_application(context, literal);
  if (!merges && !(info->kind == OP_AT_MOST && (info->flags & HAS_THEORY))) return;
  size_t start = egraph_mark(egraph);
  EACH (child, info->children)
    if (merges || term_is_application(context, child)) egraph_add(egraph, child);
  if (merges && !equation) egraph_add(egraph, abs(literal));
  size_t mark = egraph_mark(egraph);
  if (!merges || egraph_assert(egraph, literal)) {
    PUSH(combination->asserted, {literal, start});
    return;
  }
  lemmas_resolve(&combination->lemmas, egraph, mark);
  egraph_undo(egraph, start);
}

static void update_egraph(Combination *combination, const Terms *literals) {
  enum { GIVEN = 1, DONE };
  Map *given = &combination->lemmas.given;
  SCOPED Terms rest = {0};
  size_t kept = 0, mark = combination->asserted_mark;
  EACH (asserted, combination->asserted) {
    if (!map_get(given, asserted.literal)) continue;
    map_set(given, asserted.literal, DONE);
    if (kept == asserted_index) kept++;
    else PUSH(rest, asserted.literal);
  }
  if (kept < combination->asserted.count) mark = combination->asserted.items[kept].mark;
  combination->asserted.count = kept;
  egraph_undo(combination->egraph, mark);
  EACH (literal, *literals)
    if (map_get(given, literal) == GIVEN) PUSH(rest, literal);
  EACH (literal, rest) assert_in_egraph(combination, literal);
  combination->asserted_mark = egraph_mark(combination->egraph);
  budget_charge(&combination->context->budget, rest.count / 4);
}

/* What a literal needs beyond its place in the egraph. */
static void expand_literal(Combination *combination, Term literal) {
  Context *context = combination->context;
  const TermInfo *info = term_info(context, literal);
  if (info->kind == OP_DISTINCT && literal > 0) PUSH(combination->distinct, literal);
  if (info->kind == OP_DISTINCT && literal < 0 && !map_get(&combination->expanded, literal)) {
    Term lemma = term_or(context, -literal, term_expand_distinct(context, literal));
    if (!out_of_budget(context) && map_insert(&combination->expanded, literal))
      lemmas_add(&combination->lemmas, lemma, literal);
  }
  if (is_disequation(context, literal) &&
      term_sort_kind(context, info->children.items[0]) == KIND_ARRAY &&
      map_insert(&combination->expanded, literal))
    lemmas_add(&combination->lemmas,
               arrays_extensionality(&combination->arrays, context, info->children.items[0],
                                     info->children.items[1]),
               literal);
}

/* A choice between bit-vectors is a circuit, and has no equations with its branches. */
static void share_bits(Combination *combination, Node node) {
  Egraph *egraph = combination->egraph;
  const TermInfo *shape = node_shape(egraph, node);
  bits_track(combination->bits, node_term(egraph, node));
  if (shape->kind == OP_TO_INTEGER)
    arithmetic_track(combination->arithmetic, node_term(egraph, node));
  for (size_t i = 1; shape->kind == OP_ITE && i <= 2; i++) {
    Term condition = term_signed(shape->children.items[0], i == 1);
    if (term_width(combination->context, shape->children.items[i]) &&
        map_get(&combination->lemmas.given, condition))
      lemmas_merge(&combination->lemmas, egraph, node, egraph_add(egraph, shape->children.items[i]),
                   (Reason){.literal = condition});
  }
}

static void share_node(Combination *combination, Node node) {
  Egraph *egraph = combination->egraph;
  const TermInfo *shape = node_shape(egraph, node);
  Term term = node_term(egraph, node);
  if (shape->kind == OP_SUM || shape->kind == OP_FLOOR || shape->kind == OP_NONLINEAR)
    arithmetic_track(combination->arithmetic, term);
  if (shape->kind == OP_NONLINEAR) {
    SCOPED Terms operands = {0};
    product_operands(combination->context, term, &operands);
    EACH (operand, operands) arithmetic_track(combination->arithmetic, operand);
    PUSH(combination->nonlinear, term);
  }
  if (shape->sort != SORT_BOOL && (shape->flags & HAS_BITS)) share_bits(combination, node);
  if (shape->sort != SORT_BOOL) return;
  for (int sign = -1; sign <= 1; sign += 2)
    if (map_get(&combination->lemmas.given, sign * term))
      lemmas_merge(&combination->lemmas, egraph, node, sign > 0 ? NODE_TRUE : NODE_FALSE,
                   (Reason){.literal = sign * term});
}

/* Sums in the egraph need values, and theory terms in sums need nodes; each may bring more. */
static void share_terms(Combination *combination) {
  Egraph *egraph = combination->egraph;
  const Terms *leaves = arithmetic_leaves(combination->arithmetic);
  size_t next_leaf = 0;
  for (Node node = NODE_FALSE + 1;
       (size_t)node < egraph->nodes.count || next_leaf < leaves->count;) {
    if (next_leaf == leaves->count) share_node(combination, node++);
    else if (term_is_application(combination->context, leaves->items[next_leaf++]))
      egraph_add(egraph, leaves->items[next_leaf - 1]);
  }
}

static void read_numbers(Combination *combination) {
  Egraph *egraph = combination->egraph;
  combination->numbers.count = 0;
  PUSH(combination->numbers, 0);
  EACH_NODE (node, egraph) {
    Term term = node_term(egraph, node);
    PUSH(combination->numbers, sort_is_number(node_shape(egraph, node)->sort)
                                   ? arithmetic_value(combination->arithmetic, term)
                               : term_width(combination->context, term)
                                   ? bits_assigned_value(combination->bits, term)
                                   : 0);
  }
  budget_charge(&combination->context->budget, egraph->nodes.count / 8);
}

/* Appends pairs of nodes that share a class but not a value. */
static void find_broken_equalities(const Combination *combination, Nodes *pairs) {
  const Egraph *egraph = combination->egraph;
  SCOPED Node *members = allocate(egraph->nodes.count, sizeof(Node));
  EACH (numeral, combination->numbers) {
    if (!numeral) continue;
    Node node = (Node)numeral_index, *member = members + node_root(egraph, node);
    if (*member && combination->numbers.items[*member] != numeral) {
      PUSH(*pairs, node);
      PUSH(*pairs, *member);
    }
    *member = node;
  }
}

static Term equation_of(const Egraph *egraph, const Node *pair) {
  return term_equal(egraph->context, node_term(egraph, pair[0]), node_term(egraph, pair[1]));
}

static void explain_equation(Combination *combination, const Node *pair, Terms *premises) {
  lemmas_explain(&combination->lemmas, combination->egraph, pair[0], pair[1], premises);
  PUSH(*premises, -equation_of(combination->egraph, pair));
}

/* For equalities that rest on guesses: a lemma, since arithmetic's moves would change the guesses.
 */
static void export_by_lemmas(Combination *combination) {
  SCOPED Nodes pairs = {0};
  find_broken_equalities(combination, &pairs);
  for (size_t i = 0; i < pairs.count; i += 2) {
    SCOPED Terms premises = {0};
    explain_equation(combination, pairs.items + i, &premises);
    lemmas_refute(&combination->lemmas, &premises);
  }
}

/* Asserts in arithmetic the equalities that its values break, and appends them to `pairs`. */
static bool export_directly(Combination *combination, Nodes *pairs) {
  size_t before = pairs->count;
  read_numbers(combination);
  find_broken_equalities(combination, pairs);
  for (size_t i = before; i < pairs->count; i += 2) {
    Term equation = equation_of(combination->egraph, pairs->items + i);
    map_set(&combination->exported, equation, (int32_t)i + 1);
    if (equation != TERM_FALSE && is_arithmetic_atom(combination->context, equation)) {
      arithmetic_assert(combination->arithmetic, equation, &combination->lemmas);
      continue;
    }
    SCOPED Terms premises = {0};
    explain_equation(combination, pairs->items + i, &premises);
    lemmas_refute(&combination->lemmas, &premises);
  }
  return pairs->count > before;
}

/* An exported equation gets an atom, and its reason a clause, only if a conflict rests on it. */
static void explain_exports(Combination *combination, const Nodes *pairs) {
  EACH (literal, *arithmetic_blamed(combination->arithmetic)) {
    int32_t place = map_get(&combination->exported, literal);
    if (!place) continue;
    SCOPED Terms premises = {0};
    map_set(&combination->exported, literal, 0);
    explain_equation(combination, pairs->items + place - 1, &premises);
    lemmas_forbid(&combination->lemmas, &premises);
  }
}

static void solve_arithmetic(Combination *combination) {
  Lemmas *lemmas = &combination->lemmas;
  arithmetic_check_reals(combination->arithmetic, CONFLICTS_PER_ROUND, lemmas);
  if (!lemmas->count && !out_of_budget(combination->context))
    arithmetic_check_integers(combination->arithmetic, lemmas);
}

static void solve_with_exports(Combination *combination) {
  SCOPED Nodes pairs = {0};
  map_clear(&combination->exported);
  do solve_arithmetic(combination);
  while (!combination->lemmas.count && !out_of_budget(combination->context) &&
         export_directly(combination, &pairs));
  if (pairs.count) explain_exports(combination, &pairs);
}

static bool sides_agree(Combination *combination, Term equation) {
  RATIONAL(left);
  RATIONAL(right);
  return arithmetic_number(combination->arithmetic, term_child(combination->context, equation, 0),
                           left) &&
         arithmetic_number(combination->arithmetic, term_child(combination->context, equation, 1),
                           right) &&
         !rational_compare(left, right);
}

/* Moving a term that has room is cheaper than a lemma. True if anything moved. */
static bool scatter_unequal_numbers(Combination *combination, const Terms *literals) {
  Context *context = combination->context;
  Arithmetic *arithmetic = combination->arithmetic;
  bool moved = false;
  EACH (literal, *literals)
    if (is_disequation(context, literal) && is_arithmetic_atom(context, literal) &&
        sides_agree(combination, literal))
      moved |= arithmetic_scatter(arithmetic, term_child(context, literal, 1)) ||
               arithmetic_scatter(arithmetic, term_child(context, literal, 0));
  EACH (literal, combination->distinct) {
    SCOPED Map taken = {0};
    EACH (child, term_info(context, literal)->children) {
      Term numeral =
          sort_is_number(term_sort(context, child)) ? arithmetic_value(arithmetic, child) : 0;
      if (numeral && !map_insert(&taken, numeral)) moved |= arithmetic_scatter(arithmetic, child);
    }
  }
  return moved;
}

/* A large `distinct` gets a disequation only for each pair that falls together. */
static void check_distinct(Combination *combination) {
  Egraph *egraph = combination->egraph;
  EACH (literal, combination->distinct) {
    SCOPED Map holders = {0};
    EACH (child, term_info(combination->context, literal)->children) {
      Node node = egraph_add(egraph, child), other = map_get(&holders, node_root(egraph, node));
      map_set(&holders, node_root(egraph, node), node);
      if (!other) continue;
      Term equation = equation_of(egraph, (Node[]){node, other});
      SCOPED Terms premises = {0};
      egraph_explain(egraph, node, other, &premises);
      PUSH(premises, literal);
      lemmas_refute(&combination->lemmas, &premises);
      lemmas_forbid(&combination->lemmas, TERMS(literal, equation));
    }
  }
}

/* Whether it matters what the node equals. Circuits see to their own operators and disequations. */
static bool is_observed(const Egraph *egraph, Node node) {
  const NodeInfo *info = node_info(egraph, node);
  if (!term_width(egraph->context, info->term)) return info->parents || info->forbidden;
  for (int32_t at = info->parents; at; at = egraph->links.items[at].next) {
    Node parent = egraph->links.items[at].node;
    if (operator_of(node_shape(egraph, parent))->owner != OWNER_BITS ||
        is_abstract(egraph->context, node_term(egraph, parent)))
      return true;
  }
  return false;
}

/* Merges classes of equal value, unless nothing could tell: no parent and no disequality. */
static void assume_equalities(Combination *combination) {
  Egraph *egraph = combination->egraph;
  SCOPED bool *observed = allocate(egraph->nodes.count, sizeof(bool));
  SCOPED Map holder = {0};
  EACH_NODE (node, egraph) observed[node_root(egraph, node)] |= is_observed(egraph, node);
  EACH (numeral, combination->numbers) {
    Node node = (Node)numeral_index;
    if (!numeral || !observed[node_root(egraph, node)]) continue;
    Node other = map_get(&holder, numeral);
    size_t before = combination->lemmas.count;
    if (other) lemmas_merge(&combination->lemmas, egraph, node, other, (Reason){.assumed = true});
    if (!other || combination->lemmas.count > before) map_set(&holder, numeral, node);
  }
}

/* Booleans that only the theories have met, such as fields, are assumed true. */
static void assume_truths(Combination *combination) {
  Egraph *egraph = combination->egraph;
  EACH_NODE (node, egraph)
    if (node_shape(egraph, node)->sort == SORT_BOOL && !node_tag(egraph, node))
      lemmas_merge(&combination->lemmas, egraph, node, NODE_TRUE,
                   (Reason){.literal = node_term(egraph, node)});
}

static void close_universes(Combination *combination) {
  Context *context = combination->context;
  Egraph *egraph = combination->egraph;
  EACH_NODE (node, egraph) {
    Term term = node_term(egraph, node);
    if (node_root(egraph, node) != node || node_tag(egraph, node) ||
        term_sort_kind(context, term) != KIND_UNINTERPRETED)
      continue;
    SCOPED Terms cases = {0};
    for (int32_t number = 0;
         number < model_universe_size(combination->closed, term_sort(context, term)); number++)
      PUSH(cases,
           term_equal(context, term, value_element(context, term_sort(context, term), number)));
    lemmas_add(&combination->lemmas, term_or_all(context, &cases), 0);
  }
}

static void refine_bits(Combination *combination) {
  const Egraph *egraph = combination->egraph;
  SCOPED bool *is_settled = allocate(egraph->nodes.count, sizeof(bool));
  SCOPED bool *observed = allocate(egraph->nodes.count, sizeof(bool));
  EACH_NODE (node, egraph) {
    Term term = node_term(egraph, node);
    is_settled[node_root(egraph, node)] |=
        combination_number(combination, node) || node_tag(egraph, node) ||
        arrays_is_spare(&combination->arrays, combination->context, term);
    observed[node_root(egraph, node)] |= is_observed(egraph, node);
  }
  EACH_NODE (node, egraph) is_settled[node] |= !observed[node];
  bits_bind_narrow_classes(combination->bits, egraph, is_settled, &combination->lemmas);
  if (!combination->lemmas.count)
    bits_refine(combination->bits, egraph, combination->arithmetic, &combination->lemmas);
}

static void refine_products(Combination *combination, const Terms *literals) {
  if (!combination->nonlinear.count || !combination->refinements) return;
  products_check(combination->arithmetic, literals, &combination->nonlinear, &combination->lemmas);
  combination->refinements -= combination->lemmas.count > 0;
}

static bool relax_products(Combination *combination, const Terms *literals) {
  return combination->nonlinear.count && combination->refinements && !combination->lemmas.count &&
         !out_of_budget(combination->context) &&
         products_are_wrong(combination->arithmetic, &combination->nonlinear) &&
         relaxation_check(&combination->relaxation, combination->arithmetic, literals,
                          &combination->nonlinear, &combination->lemmas);
}

/* In the order in which they are tried. */
enum {
  STEP_DEFINE,
  STEP_PROPAGATE,
  STEP_EXPORT,
  STEP_NUMBERS,
  STEP_READS,
  STEP_CYCLES,
  STEP_CONSTRUCTORS,
  STEP_TRUTHS,
  STEP_DISTINCT,
  STEP_UNIVERSES,
  STEP_COUNT
};

static void take_step(Combination *combination, int step) {
  Egraph *egraph = combination->egraph;
  Lemmas *lemmas = &combination->lemmas;
  switch (step) {
  case STEP_DEFINE: arrays_define(&combination->arrays, egraph, lemmas); break;
  case STEP_PROPAGATE: datatypes_propagate(egraph, lemmas); break;
  case STEP_EXPORT: export_by_lemmas(combination); break;
  case STEP_DISTINCT: check_distinct(combination); break;
  case STEP_NUMBERS: assume_equalities(combination); break;
  case STEP_READS: arrays_propagate(&combination->arrays, egraph, lemmas); break;
  case STEP_CYCLES: datatypes_check_cycles(egraph, lemmas); break;
  case STEP_CONSTRUCTORS: datatypes_decide(egraph, lemmas); break;
  case STEP_TRUTHS: assume_truths(combination); break;
  default:
    if (combination->closed) close_universes(combination);
  }
}

/* Sure steps come before guesses: any change sends it back to the first. */
static void saturate(Combination *combination, int first, int end) {
  for (int step = first;
       step < end && !combination->lemmas.count && !out_of_budget(combination->context);) {
    size_t mark = egraph_mark(combination->egraph);
    take_step(combination, step);
    budget_charge(&combination->context->budget, combination->egraph->nodes.count / 128);
    step = egraph_mark(combination->egraph) == mark ? step + 1 : first;
  }
}

static void check_theories(Combination *combination, const Terms *literals) {
  combination->distinct.count = combination->nonlinear.count = combination->numbers.count = 0;
  update_egraph(combination, literals);
  EACH (literal, *literals) expand_literal(combination, literal);
  share_terms(combination);
  saturate(combination, STEP_DEFINE, STEP_EXPORT);
  solve_with_exports(combination);
  if (combination->lemmas.count || out_of_budget(combination->context)) return;
  if (scatter_unequal_numbers(combination, literals)) solve_with_exports(combination);
  if (relax_products(combination, literals)) solve_with_exports(combination);
  saturate(combination, STEP_PROPAGATE, STEP_COUNT);
  if (!combination->lemmas.count && combination->context->bit_sorts.count) refine_bits(combination);
  if (!combination->lemmas.count) refine_products(combination, literals);
}

static void check_pure_arithmetic(Combination *combination, const Terms *literals) {
  Context *context = combination->context;
  solve_arithmetic(combination);
  if (combination->lemmas.count || out_of_budget(context)) return;
  if (scatter_unequal_numbers(combination, literals)) solve_arithmetic(combination);
  EACH (literal, *literals)
    if (is_disequation(context, literal) && is_arithmetic_atom(context, literal) &&
        sides_agree(combination, literal))
      lemmas_order_sides(&combination->lemmas, -literal);
}

Verdict combination_check(Combination *combination, const Terms *literals, Model *model) {
  Context *context = combination->context;
  Lemmas *lemmas = &combination->lemmas;
  lemmas_start(lemmas, combination->has_theories ? literals : &(Terms){0});
  assert(!combination->is_final);
  combination->is_final = true;
  arithmetic_theory.push(combination->members[THEORY_ARITHMETIC].state);
  bounds_load_solution(combination->members[THEORY_ARITHMETIC].state);
  arithmetic_track_bounded(combination->arithmetic);
  EACH (literal, *literals)
    if (!combination->has_theories && is_disequation(context, literal) &&
        is_arithmetic_atom(context, literal))
      EACH (side, term_info(context, literal)->children)
        arithmetic_track(combination->arithmetic, side);
  (combination->has_theories ? check_theories : check_pure_arithmetic)(combination, literals);
  if (out_of_budget(context)) return VERDICT_UNKNOWN;
  if (lemmas->count) return VERDICT_UNSAT;
  return model ? build_model(combination, literals, model) : VERDICT_SAT;
}
