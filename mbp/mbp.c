/* Algorithm 4 of the paper: load the literals into an egraph, apply rules until none has more to
 * add, drop what they have discharged, and end in QEL. Arithmetic takes the variables that are
 * left.
 *
 *     exists p, a.  p = pair(a, 1),  b = store(c, j, p),  select(a, i) > 0
 *
 * The store is in the ground class of b, so a rule adds p = select(b, j). That makes the pair
 * ground, so a rule adds a = first(select(b, j)). Now select(a, i) is c-ground, and is never
 * offered.
 *
 * It ends because each node is discharged once, and in favour of something smaller: a subterm, a
 * read further down a tower, or a variable for a part of a value in the model. */
#include "mbp/mbp.h"

#include "core/trace.h"
#include "mbp/arith/arithmetic.h"
#include "mbp/bits/bits.h"
#include "mbp/cells/cells.h"
#include "mbp/discharge.h"
#include "mbp/qel/qel.h"
#include "mbp/rules/tables.h"
#include "mbp/witnesses.h"

typedef struct {
  Projection projection;
  VECTOR(Rule) rules;
  uint8_t tiers[OPERATOR_COUNT]; /* by operator: a bit for each tier that has a rule for it */
  struct {
    Nodes nodes;
    size_t next;
  } queues[TIER_COUNT];
} Saturation;

static void plug_in(Saturation *saturation, Rules rules) {
  EACH (rule, rules) {
    PUSH(saturation->rules, rule);
    saturation->tiers[rule.kind] |= 1U << rule.tier;
  }
}

static bool wants_rules(const Projection *projection, Node node) {
  const Item *item = item_of(projection, node);
  return item->live && !item->substitute && term_at(projection, node) > 0 &&
         (item->waiting || is_variable(projection, node));
}

static void queue_offers(Saturation *saturation) {
  Projection *projection = &saturation->projection;
  EACH (node, projection->offers) {
    Item *item = item_of(projection, node);
    item->avoidable = false;
    if (!wants_rules(projection, node)) continue;
    unsigned missing =
        saturation->tiers[node_shape(projection->egraph, node)->kind] & ~(unsigned)item->queued;
    item->queued |= missing;
    for (Tier tier = 0; tier < TIER_COUNT; tier++)
      if (missing >> tier & 1U) PUSH(saturation->queues[tier].nodes, node);
  }
  projection->offers.count = 0;
}

static void apply_rule(Projection *projection, const Rule *rule, Node node) {
  size_t known = projection->literals.count;
  rule->apply(projection, node);
  if (!(projection->context->options.trace & TRACE_PROJECTION)) return;
  for (; known < projection->literals.count; known++) {
    Node literal = projection->literals.items[known];
    trace_line(projection->context, "  %s adds %t", rule->name,
               term_signed(term_at(projection, literal), item_of(projection, literal)->sign > 0));
  }
  Node substitute = item_of(projection, node)->substitute;
  if (substitute)
    trace_line(projection->context, "  %s replaces %t by %t", rule->name, term_at(projection, node),
               term_at(projection, substitute));
}

/* Offers the first node of the first tier before `end` that has one. False if none has. */
static bool apply_rules(Saturation *saturation, Tier end) {
  Projection *projection = &saturation->projection;
  Tier tier = 0;
  queue_offers(saturation);
  while (tier < end && saturation->queues[tier].next == saturation->queues[tier].nodes.count)
    tier++;
  if (tier == end) return false;
  Node node = saturation->queues[tier].nodes.items[saturation->queues[tier].next++];
  item_of(projection, node)->queued &= ~(1U << tier);
  EACH_PLACE (rule, saturation->rules)
    if (rule->tier == tier && node_is(projection->egraph, node, rule->kind) &&
        wants_rules(projection, node) && !item_of(projection, node)->avoidable)
      apply_rule(projection, rule, node);
  return true;
}

/* No rule looks under a quantifier, so the variables there need ground terms. */
static bool instantiate_under_quantifiers(Projection *projection) {
  EACH (formula, projection->quantified) {
    Terms variables = term_free_variables(projection->context, formula);
    EACH (variable, variables) {
      Node node = map_get(&projection->own, variable) ? add_term(projection, variable) : NODE_TRUE;
      if (ground_term(projection, node)) continue;
      instantiate(projection, node, node);
      return true;
    }
  }
  return false;
}

static void saturate(Saturation *saturation) {
  Projection *projection = &saturation->projection;
  /* Without QEL, the model is asked before anything is found ground. */
  Tier eager = projection->context->options.projection_qel != 0 ? TIER_EXACT : TIER_TABLE;
  while (!out_of_budget(projection->context) &&
         (apply_rules(saturation, eager) || projection_propagate(projection) ||
          apply_rules(saturation, TIER_COUNT) || instantiate_under_quantifiers(projection)))
    continue;
}

/* Only arithmetic literals and Boolean variables are left. */
static void finish_arithmetic(Model *model, const Map *own, const Terms *literals, Terms *cube,
                              Map *witnesses) {
  Context *context = model->context;
  SCOPED Terms constraints = {0};
  EACH (literal, *literals) {
    if (!term_mentions(context, literal, own)) {
      if (literal != TERM_TRUE) PUSH(*cube, literal);
    } else if (term_kind(context, literal) == OP_VARIABLE) {
      if (witnesses) map_set(witnesses, abs(literal), term_signed(TERM_TRUE, literal > 0));
    } else {
      PUSH(constraints, literal);
    }
  }
  if (constraints.count) project_arithmetic(model, own, &constraints, cube, witnesses);
}

/* Bit-vectors go first, since they may leave integers. */
static void finish(Projection *projection, Terms *literals, Map *witnesses) {
  BitProjection bits = {projection->model, &projection->own, projection->names, literals,
                        .needs_witnesses = witnesses};
  if (projection->context->bit_sorts.count) project_bits(&bits);
  if (!out_of_budget(projection->context))
    finish_arithmetic(projection->model, &projection->own, literals, projection->cube, witnesses);
  if (witnesses) complete_bit_witnesses(&bits, witnesses);
  free(bits.definitions.items);
}

/* Lines 7 to 9 and 12 of the algorithm. Without an equation, no variable has a definition. */
static void end_in_qel(Projection *projection, Terms *literals, Map *definitions) {
  Context *context = projection->context;
  SCOPED Terms open = {0};
  size_t kept = 0;
  bool has_equation = false;
  EACH (literal, *literals) {
    bool is_open = term_mentions(context, literal, &projection->own);
    has_equation |= is_open && literal > 0 && term_kind(context, literal) == OP_EQUAL;
    if (is_open) PUSH(open, literal);
    else literals->items[kept++] = literal;
  }
  if (has_equation && context->options.projection_qel != 0) {
    qel(context, &(QelSettings){.own = &projection->own}, &open, definitions);
    TRACE(context, TRACE_PROJECTION, "  QEL leaves %l", &open);
  }
  literals->count = kept;
  APPEND(*literals, open);
}

/* Gives the variables that QEL has defined their witnesses, from those of the others. */
static void complete_definitions(Projection *projection, const Map *definitions, Map *solved) {
  Context *context = projection->context;
  SCOPED Map values = {0};
  EACH_ENTRY (entry, projection->own)
    if (term_sort_kind(context, entry->key) <= KIND_BITS)
      map_set(&values, entry->key,
              map_get(solved, entry->key) ? map_get(solved, entry->key)
                                          : value_default(context, term_sort(context, entry->key)));
  EACH_ENTRY (entry, *definitions)
    if (map_get(&projection->own, entry->key))
      map_set(solved, entry->key, term_substitute(context, entry->value, &values));
}

static bool project_on_egraph(Model *model, const ProjectionSettings *settings,
                              const Terms *literals, Terms *cube) {
  Context *context = model->context;
  Saturation saturation = {0};
  Projection *projection = &saturation.projection;
  SCOPED Terms rest = {0};
  SCOPED Map solved = {0};
  SCOPED Map definitions = {0};
  context->statistics.egraph_projections++;
  projection_initialize(projection, model, cube);
  projection->names = settings->names;
  projection->witnessing = settings->witnesses;
  EACH_ENTRY (entry, *settings->own) map_insert(&projection->own, entry->key);
  plug_in(&saturation, logic_rules());
  plug_in(&saturation, datatype_rules());
  plug_in(&saturation, array_rules());
  plug_in(&saturation, instance_rules());
  EACH (literal, *literals) add_formula(projection, literal);
  saturate(&saturation);
  tables_arrange(projection);
  projection_propagate(projection);
  if (!out_of_budget(context)) drop_discharged(projection, &rest, &solved);
  if (!out_of_budget(context)) end_in_qel(projection, &rest, &definitions);
  if (!out_of_budget(context)) finish(projection, &rest, settings->witnesses ? &solved : NULL);
  if (settings->witnesses && !out_of_budget(context)) {
    complete_definitions(projection, &definitions, &solved);
    find_witnesses(projection, settings->own, &solved, settings->witnesses);
  }
  bool general = !projection->instantiated;
  budget_charge(&context->budget, projection->items.count / 2);
  projection_release(projection);
  free(saturation.rules.items);
  for (Tier tier = 0; tier < TIER_COUNT; tier++) free(saturation.queues[tier].nodes.items);
  return general;
}

static bool needs_egraph(Context *context, const Map *own, const Terms *literals) {
  EACH (literal, *literals)
    if (term_has(context, literal, HAS_THEORY | HAS_ITE | HAS_QUANTIFIER) &&
        term_mentions(context, literal, own))
      return true;
  return false;
}

static void trace_task(Context *context, const Map *own, const Terms *literals) {
  SCOPED Terms variables = {0};
  EACH_ENTRY (entry, *own) PUSH(variables, entry->key);
  integers_sort_unique(&variables);
  trace_line(context, "project %l out of %l", &variables, literals);
}

bool project(Model *model, const ProjectionSettings *settings, const Terms *literals, Terms *cube) {
  Context *context = model->context;
  bool general = true;
  context->statistics.projections++;
  if (context->options.trace & TRACE_PROJECTION) trace_task(context, settings->own, literals);
  if (settings->is_algebraic) project_polynomials(model, settings->own, literals, cube);
  else if (needs_egraph(context, settings->own, literals))
    general = project_on_egraph(model, settings, literals, cube);
  else finish_arithmetic(model, settings->own, literals, cube, settings->witnesses);
  TRACE(context, TRACE_PROJECTION, "  the cube is %l", cube);
  return general;
}
