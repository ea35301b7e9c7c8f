#include "solver/induction/trials.h"

#include "core/value.h"

enum { TRIAL_COUNT = 80, VALUE_DEPTH = 5, NUMBER_COUNT = 5, ELEMENT_COUNT = 3 };

static uint32_t next_random(uint32_t *state) {
  *state = *state * 1664525U + 1013904223U;
  return hash_mix(*state, *state >> 16U) >> 8U;
}

/* Fields of other sorts stay shallow, so that two of them are often equal. */
static Term grow_value(Context *context, Sort sort, uint32_t *state, int least, uint32_t depth) {
  const SortInfo *info = sort_info(context, sort);
  SCOPED Terms fields = {0};
  uint32_t choice = next_random(state);
  if (sort == SORT_BOOL) return term_signed(TERM_TRUE, choice % 2);
  if (sort_is_number(sort))
    return term_small_number(context, least + (slong)(choice % NUMBER_COUNT), sort);
  if (info->kind == KIND_UNINTERPRETED)
    return value_element(context, sort, (int32_t)(choice % ELEMENT_COUNT));
  if (!info->constructors.count || !depth) return value_default(context, sort);
  Symbol constructor = info->constructors.items[choice % info->constructors.count];
  if (!symbol_info(context, constructor)->domain.count && depth > 1)
    constructor = info->constructors.items[next_random(state) % info->constructors.count];
  EACH (field, symbol_info(context, constructor)->domain)
    PUSH(fields,
         grow_value(context, field, state, least, field == sort || depth < 3 ? depth - 1 : 2));
  return term_apply(context, constructor, fields.items);
}

Term random_value(Context *context, Sort sort, uint32_t seed, int least) {
  uint32_t state = hash_mix(seed, 1);
  return grow_value(context, sort, &state, least, 2 + next_random(&state) % (VALUE_DEPTH - 1));
}

static Term invent(Context *context, Term term) {
  return random_value(context, term_sort(context, term), (uint32_t)term, 0);
}

Rewriter evaluator_create(const Knowledge *knowledge) {
  return (Rewriter){knowledge, .invent = invent};
}

/* Every other trial has no negative number, and every third repeats a value. */
TrialResult run_trials(Rewriter *evaluator, Term claim) {
  Context *context = evaluator->knowledge->context;
  Terms variables = term_free_variables(context, claim);
  TrialResult result = TRIALS_PASS;
  for (uint32_t trial = 0, spent = 0; trial < (variables.count ? TRIAL_COUNT : 1) && spent < 8;
       trial++) {
    SCOPED Terms binding = {0};
    EACH (variable, variables) {
      uint32_t number = trial % 3 ? (uint32_t)variable_index
                                  : hash_mix(trial, (uint32_t)variable_index) >> 8U & 1U;
      APPEND(binding, *TERMS(variable, random_value(context, term_sort(context, variable),
                                                    hash_mix(trial, number), -(int)(trial % 2))));
    }
    Term value = rewrite_instance(evaluator, claim, &binding);
    if (value == TERM_FALSE) return TRIALS_FAIL;
    if (value != TERM_TRUE && evaluator->fuel > 0) result = TRIALS_STUCK;
    spent += evaluator->fuel <= 0;
  }
  return result;
}
