#include "solver/instances/triggers.h"

#include "core/hints.h"

enum { SINGLE_TRIGGER_LIMIT = 6, MULTIPLE_TRIGGER_LIMIT = 2 };

/* Applications all the way down to the quantifier's variables: arithmetic does not match. */
static bool is_matchable(Context *context, Term term, const Map *own, const Map *matchable) {
  const TermInfo *info = term_info(context, term);
  if (info->kind < OP_APPLY || !(info->flags & HAS_BOUND)) return false;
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
  return kind == OP_APPLY || kind == OP_READ || kind == OP_STORE || kind == OP_SELECTOR;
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

void find_triggers(Context *context, Term quantifier, Terms *triggers) {
  SCOPED Terms variables = {0};
  SCOPED Terms parts = {0};
  SCOPED Terms candidates = {0};
  SCOPED Map own = {0};
  SCOPED Map seen = {0};
  SCOPED Map matchable = {0};
  term_bound_variables(context, quantifier, &variables);
  map_insert_all(&own, &variables);
  hints_patterns(context, quantifier, &parts);
  EACH (part, parts)
    if (variable_count(context, part) == variables.count) PUSH(*triggers, part);
  if (triggers->count) return;
  parts.count = 0;
  term_subterms(context, term_body(context, quantifier), true, &seen, &parts);
  EACH (part, parts)
    if (is_matchable(context, part, &own, &matchable) && map_insert(&matchable, part))
      PUSH(candidates, part);
  add_single_triggers(context, &candidates, variables.count, triggers);
  if (triggers->count) return;
  EACH (candidate, candidates)
    if (can_lead(context, candidate) && triggers->count < MULTIPLE_TRIGGER_LIMIT)
      add_multiple_trigger(context, &candidates, candidate, variables.count, triggers);
}
