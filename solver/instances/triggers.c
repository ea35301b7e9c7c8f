#include "solver/instances/triggers.h"

#include "core/hints.h"

enum { SINGLE_TRIGGER_LIMIT = 6, MULTIPLE_TRIGGER_LIMIT = 2, LOOP_TEST_LIMIT = 500 };

/* Applications all the way down to the quantifier's variables; or, with `sums`, to sums of them. */
static bool is_matchable(Context *context, Term term, const Map *own, const Map *matchable,
                         bool sums) {
  const TermInfo *info = term_info(context, term);
  if ((info->kind < OP_APPLY && !(sums && info->kind == OP_SUM)) || !(info->flags & HAS_BOUND))
    return false;
  EACH (child, info->children)
    if (term_has(context, child, HAS_BOUND) && !map_get(own, child) && !map_get(matchable, child))
      return false;
  return true;
}

static size_t variable_count(Context *context, Term term) {
  return term_free_variables(context, term).count;
}

static Term make_trigger(Context *context, const Terms *terms) {
  return term_tuple(context, 0, terms);
}

/* Constructors and testers match too often to lead a trigger. */
static bool can_lead(const Context *context, Term term) {
  Operator kind = term_kind(context, term);
  return kind == OP_APPLY || kind == OP_READ || kind == OP_STORE || kind == OP_SELECTOR ||
         kind == OP_NONLINEAR;
}

static void add_single_triggers(Context *context, const Terms *candidates, size_t total,
                                Terms *triggers) {
  SCOPED Map covering = {0};
  EACH (candidate, *candidates) {
    bool minimal = true;
    EACH (child, term_info(context, candidate)->children) minimal &= !map_get(&covering, child);
    if (minimal && (variable_count(context, candidate) < total || !can_lead(context, candidate)))
      continue;
    map_insert(&covering, candidate);
    if (minimal && triggers->count < SINGLE_TRIGGER_LIMIT)
      PUSH(*triggers, make_trigger(context, TERMS(candidate)));
  }
}

/* Covers the variables greedily, starting from `first`. */
static void add_multiple_trigger(Context *context, const Terms *candidates, Term first,
                                 size_t total, Terms *triggers) {
  SCOPED Terms chosen = {0};
  SCOPED Map covered = {0};
  for (Term next = first; next;) {
    Terms variables = term_free_variables(context, next);
    PUSH(chosen, next);
    map_insert_all(&covered, &variables);
    size_t best_gain = 0;
    next = 0;
    EACH (candidate, *candidates) {
      size_t gain = 0;
      variables = term_free_variables(context, candidate);
      EACH (variable, variables) gain += !map_get(&covered, variable);
      if (gain <= best_gain || !can_lead(context, candidate)) continue;
      best_gain = gain;
      next = candidate;
    }
  }
  integers_sort_unique(&chosen);
  if (covered.count == total && !integers_contain(triggers, make_trigger(context, &chosen)))
    PUSH(*triggers, make_trigger(context, &chosen));
}

/* Whether `term` is `pattern` with some variable replaced by more than a variable. */
static bool is_deeper_instance(const Context *context, Term pattern, Term term, bool *deeper) {
  const TermInfo *shape = term_info(context, pattern), *info = term_info(context, term);
  if (shape->kind == OP_VARIABLE && (shape->flags & HAS_BOUND)) {
    *deeper |= info->kind != OP_VARIABLE && (info->flags & HAS_BOUND);
    return true;
  }
  if (pattern == term) return true;
  if (!shape->children.count || shape->kind < OP_APPLY || !term_same_operator(shape, info))
    return false;
  EACH (child, shape->children)
    if (!is_deeper_instance(context, child, info->children.items[child_index], deeper))
      return false;
  return true;
}

/* Each instance would bring a new term that it matches. */
static bool loops(const Context *context, Term candidate, const Terms *parts) {
  EACH (part, *parts) {
    bool deeper = false;
    if (is_deeper_instance(context, candidate, part, &deeper) && deeper) return true;
  }
  return false;
}

typedef struct {
  bool sums, looping,
      multiple; /* which kinds of trigger to take; the last even beside single ones */
} Leniency;

static void infer_triggers(Context *context, Term quantifier, Leniency leniency, Terms *triggers) {
  SCOPED Terms variables = {0};
  SCOPED Terms parts = {0};
  SCOPED Terms candidates = {0};
  SCOPED Terms found = {0};
  SCOPED Map own = {0};
  SCOPED Map seen = {0};
  SCOPED Map matchable = {0};
  term_bound_variables(context, quantifier, &variables);
  map_insert_all(&own, &variables);
  term_subterms(context, term_body(context, quantifier), true, &seen, &parts);
  EACH (part, parts)
    if (is_matchable(context, part, &own, &matchable, leniency.sums) &&
        map_insert(&matchable, part) && term_is_application(context, part) &&
        !hints_exclude(context, quantifier, part) &&
        (leniency.looping || parts.count > LOOP_TEST_LIMIT || !loops(context, part, &parts)))
      PUSH(candidates, part);
  add_single_triggers(context, &candidates, variables.count, &found);
  size_t limit = !found.count || leniency.multiple ? found.count + MULTIPLE_TRIGGER_LIMIT : 0;
  EACH (candidate, candidates)
    if (can_lead(context, candidate) && found.count < limit &&
        variable_count(context, candidate) < variables.count)
      add_multiple_trigger(context, &candidates, candidate, variables.count, &found);
  EACH (candidate, candidates)
    if (!found.count && leniency.sums && variable_count(context, candidate) == variables.count)
      PUSH(found, make_trigger(context, TERMS(candidate)));
  EACH (trigger, found)
    if (!integers_contain(triggers, trigger)) PUSH(*triggers, trigger);
}

/* An axiom of extensionality has no term to match. It is wanted where two things differ. */
static void add_equations(Context *context, Term quantifier, Terms *triggers) {
  SCOPED Terms parts = {0};
  SCOPED Map seen = {0};
  term_subterms(context, term_body(context, quantifier), false, &seen, &parts);
  EACH (part, parts)
    if (term_kind(context, part) == OP_EQUAL && !term_is_equivalence(context, part) &&
        variable_count(context, part) + 1 == term_info(context, quantifier)->children.count)
      PUSH(*triggers, make_trigger(context, TERMS(part)));
}

void find_triggers(Context *context, Term quantifier, TriggerStyle style, Terms *triggers) {
  SCOPED Terms given = {0};
  hints_patterns(context, quantifier, &given);
  EACH (pattern, given)
    if (variable_count(context, pattern) + 1 == term_info(context, quantifier)->children.count)
      PUSH(*triggers, pattern);
  if (style == TRIGGERS_LIBERAL) {
    infer_triggers(context, quantifier, (Leniency){.looping = true, .multiple = true}, triggers);
    infer_triggers(context, quantifier, (Leniency){.sums = true, .looping = true}, triggers);
  }
  if (!triggers->count && style == TRIGGERS_CAREFUL)
    infer_triggers(context, quantifier, (Leniency){0}, triggers);
  if (!triggers->count && style == TRIGGERS_CAREFUL)
    infer_triggers(context, quantifier, (Leniency){.sums = true}, triggers);
  if (!triggers->count) infer_triggers(context, quantifier, (Leniency){.looping = true}, triggers);
  if (!triggers->count) add_equations(context, quantifier, triggers);
}
