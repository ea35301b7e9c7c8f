#include "theories/combination.h"

#include "theories/datatype/datatype.h"
#include "theories/model_builder.h"

Combination *combination_create(Context *context) {
  Combination *combination = NEW(Combination);
  combination->context = combination->lemmas.context = context;
  combination->egraph = egraph_create(context, false);
  combination->arithmetic = arithmetic_create(context);
  return combination;
}

void combination_destroy(Combination *combination) {
  egraph_destroy(combination->egraph);
  arithmetic_destroy(combination->arithmetic);
  arrays_release(&combination->arrays);
  lemmas_release(&combination->lemmas);
  free(combination->numbers.entries);
  free(combination);
}

static void assert_literal(Combination *combination, Term literal) {
  Context *context = combination->context;
  Lemmas *lemmas = &combination->lemmas;
  const TermInfo *info = term_info(context, literal);
  bool equation = info->kind == OP_EQUAL && !term_is_equivalence(context, literal);
  if (info->kind == OP_AT_MOST ||
      (equation && literal > 0 && sort_is_number(term_sort(context, info->children.items[0]))))
    arithmetic_assert(combination->arithmetic, literal, lemmas);
  if (!equation && info->kind < OP_APPLY) return;
  EACH (child, info->children) egraph_add(combination->egraph, child);
  if (!equation) egraph_add(combination->egraph, abs(literal));
  size_t mark = egraph_mark(combination->egraph);
  if (!egraph_assert(combination->egraph, literal))
    lemmas_resolve(lemmas, combination->egraph, mark);
  if (equation && literal < 0 && term_sort_kind(context, info->children.items[0]) == KIND_ARRAY &&
      !map_get(&combination->arrays.witnesses, -literal))
    lemmas_add(lemmas,
               arrays_extensionality(&combination->arrays, context, info->children.items[0],
                                     info->children.items[1]),
               0);
}

/* Sums in the egraph need values, and theory terms in sums need nodes; each may bring more. */
static void share_terms(Combination *combination) {
  Egraph *egraph = combination->egraph;
  const Terms *leaves = arithmetic_leaves(combination->arithmetic);
  size_t next_leaf = 0;
  for (Node node = NODE_FALSE + 1;
       (size_t)node < egraph->nodes.count || next_leaf < leaves->count;) {
    if (next_leaf < leaves->count) {
      Term leaf = leaves->items[next_leaf++];
      if (term_is_application(combination->context, leaf)) egraph_add(egraph, leaf);
      continue;
    }
    Term term = node_term(egraph, node);
    if (node_is(egraph, node, OP_SUM) || node_is(egraph, node, OP_FLOOR))
      arithmetic_track(combination->arithmetic, term);
    for (int sign = -1; sign <= 1 && node_shape(egraph, node)->sort == SORT_BOOL; sign += 2)
      if (map_get(&combination->lemmas.given, sign * term))
        lemmas_merge(&combination->lemmas, egraph, node, sign > 0 ? NODE_TRUE : NODE_FALSE,
                     (Reason){.literal = sign * term});
    node++;
  }
}

static void read_numbers(Combination *combination) {
  Egraph *egraph = combination->egraph;
  map_clear(&combination->numbers);
  EACH_NODE (node, egraph) {
    if (!sort_is_number(node_shape(egraph, node)->sort)) continue;
    Term numeral = arithmetic_value(combination->arithmetic, node_term(egraph, node));
    if (numeral) map_set(&combination->numbers, node, numeral);
  }
}

/* Tells arithmetic of the equalities that its values break. */
static void export_equalities(Combination *combination) {
  Egraph *egraph = combination->egraph;
  SCOPED Map first_member = {0};
  EACH_NODE (node, egraph) {
    if (!map_get(&combination->numbers, node)) continue;
    Node other = map_get(&first_member, node_root(egraph, node));
    map_set(&first_member, node_root(egraph, node), node);
    if (!other || map_get(&combination->numbers, other) == map_get(&combination->numbers, node))
      continue;
    SCOPED Terms premises = {0};
    egraph_explain(egraph, node, other, &premises);
    PUSH(premises,
         -term_equal(combination->context, node_term(egraph, node), node_term(egraph, other)));
    lemmas_refute(&combination->lemmas, &premises);
  }
}

/* Merges classes of equal value, unless nothing could tell: no parent and no disequality. */
static void assume_equalities(Combination *combination) {
  Egraph *egraph = combination->egraph;
  SCOPED Map observed = {0};
  SCOPED Map holder = {0};
  EACH_NODE (node, egraph)
    if (node_info(egraph, node)->parents || node_info(egraph, node)->forbidden)
      map_insert(&observed, node_root(egraph, node));
  EACH_NODE (node, egraph) {
    Term numeral = map_get(&combination->numbers, node);
    if (!numeral || !map_get(&observed, node_root(egraph, node))) continue;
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

enum {
  STEP_DEFINE,
  STEP_PROPAGATE,
  STEP_EXPORT,
  STEP_NUMBERS,
  STEP_READS,
  STEP_CYCLES,
  STEP_CONSTRUCTORS,
  STEP_TRUTHS,
  STEP_UNIVERSES,
  STEP_COUNT
};

static void take_step(Combination *combination, int step) {
  Egraph *egraph = combination->egraph;
  Lemmas *lemmas = &combination->lemmas;
  switch (step) {
  case STEP_DEFINE: arrays_define(&combination->arrays, egraph, lemmas); break;
  case STEP_PROPAGATE: datatypes_propagate(egraph, lemmas); break;
  case STEP_EXPORT: export_equalities(combination); break;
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
    step = egraph_mark(combination->egraph) == mark ? step + 1 : first;
  }
}

Verdict combination_check(Combination *combination, const Terms *literals, Model *model) {
  Lemmas *lemmas = &combination->lemmas;
  lemmas_start(lemmas, literals);
  egraph_clear(combination->egraph);
  arithmetic_start(combination->arithmetic);
  EACH (literal, *literals) assert_literal(combination, literal);
  share_terms(combination);
  saturate(combination, STEP_DEFINE, STEP_EXPORT);
  arithmetic_check(combination->arithmetic, lemmas);
  if (!lemmas->count && !out_of_budget(combination->context)) read_numbers(combination);
  saturate(combination, STEP_PROPAGATE, STEP_COUNT);
  if (out_of_budget(combination->context)) return VERDICT_UNKNOWN;
  return lemmas->count ? VERDICT_UNSAT : build_model(combination, literals, model);
}
