#include "solver/induction/conjectures.h"

enum { SAMPLE_COUNT = 20, VARIABLE_COUNT = 3, OPERATOR_LIMIT = 32, TERMS_PER_TURN = 2500 };

static void add_term(Explorer *explorer, Term term, const Terms *values, size_t size) {
  Term tuple = term_tuple(explorer->knowledge->context, 0, values);
  map_set(&explorer->values, term, tuple);
  map_set(&explorer->first, tuple, term);
  PUSH(explorer->terms[size], term);
}

static void add_value(Explorer *explorer, Term value) {
  SCOPED Terms values = {0};
  while (values.count < SAMPLE_COUNT) PUSH(values, value);
  add_term(explorer, value, &values, 1);
}

static void add_sort(Explorer *explorer, Sort sort, Map *sorts) {
  Context *context = explorer->knowledge->context;
  if (sort == SORT_BOOL || !map_insert(sorts, sort)) return;
  for (uint32_t number = 0; number < VARIABLE_COUNT; number++) {
    SCOPED Terms values = {0};
    for (uint32_t i = 0; i < SAMPLE_COUNT; i++)
      PUSH(values, random_value(context, sort, hash_mix(hash_mix(i, number), (uint32_t)sort), 0));
    add_term(explorer, term_variable(context, NULL, sort, 0), &values, 1);
  }
  EACH (constructor, sort_info(context, sort)->constructors) {
    Term construction = new_construction(context, constructor, 0);
    if (term_has(context, construction, IS_VALUE)) add_value(explorer, construction);
    else PUSH(explorer->operators, construction);
    EACH (field, symbol_info(context, constructor)->domain) add_sort(explorer, field, sorts);
  }
}

static void add_arithmetic(Explorer *explorer) {
  Context *context = explorer->knowledge->context;
  Term first = term_variable(context, NULL, SORT_INT, 0),
       second = term_variable(context, NULL, SORT_INT, 0);
  add_value(explorer, term_small_number(context, 0, SORT_INT));
  PUSH(explorer->operators,
       term_add(context, first, SMALL(1), term_small_number(context, 1, SORT_INT)));
  PUSH(explorer->operators, term_add(context, first, SMALL(1), second));
}

void explorer_initialize(Explorer *explorer, Knowledge *knowledge, Rewriter *evaluator, Term goal) {
  const Context *context = knowledge->context;
  SCOPED Terms calls = {0};
  SCOPED Map sorts = {0};
  bool counts = false;
  *explorer = (Explorer){knowledge, evaluator, .size = 2};
  knowledge_functions(knowledge, goal, &calls);
  add_value(explorer, TERM_TRUE);
  add_value(explorer, TERM_FALSE);
  EACH (call, calls) {
    if (call_index >= OPERATOR_LIMIT ||
        !knowledge_defines(knowledge, term_info(context, call)->symbol))
      continue;
    PUSH(explorer->operators, call);
    counts |= term_sort(context, call) == SORT_INT;
    add_sort(explorer, term_sort(context, call), &sorts);
    EACH (argument, term_info(context, call)->children)
      add_sort(explorer, term_sort(context, argument), &sorts);
  }
  if (counts) add_arithmetic(explorer);
}

void explorer_release(Explorer *explorer) {
  for (size_t size = 0; size <= GREATEST_SIZE; size++) free(explorer->terms[size].items);
  RELEASE(&explorer->operators, &explorer->values, &explorer->first, &explorer->proposed);
}

/* The samples have no negative numbers, so a conjecture may need to say that. */
static void propose(Explorer *explorer, Term goal, Terms *claims) {
  Context *context = explorer->knowledge->context;
  Term claim = claim_of(explorer->knowledge, goal), guarded = claim;
  if (!map_insert(&explorer->proposed, claim)) return;
  Terms variables = term_free_variables(context, claim);
  EACH (variable, variables)
    if (term_sort(context, variable) == SORT_INT)
      guarded = term_or(context, guarded,
                        term_less(context, variable, term_small_number(context, 0, SORT_INT)));
  if (run_trials(explorer->evaluator, claim) == TRIALS_PASS) PUSH(*claims, claim);
  else if (guarded != claim && run_trials(explorer->evaluator, guarded) == TRIALS_PASS)
    PUSH(*claims, guarded);
}

typedef struct {
  Explorer *explorer;
  Term operator;
  Terms arguments;
  Terms *claims;
  Rewriter rewriter;
  size_t listed;
} Listing;

/* False if some sample gives no value. */
static bool evaluate(Listing *listing, Terms *values) {
  Explorer *explorer = listing->explorer;
  Context *context = explorer->knowledge->context;
  for (size_t i = 0; i < SAMPLE_COUNT; i++) {
    SCOPED Terms arguments = {0};
    EACH (argument, listing->arguments)
      PUSH(arguments, term_child(context, map_get(&explorer->values, argument), i));
    Term call = term_rebuild(context, listing->operator, arguments.items);
    PUSH(*values, term_has(context, call, IS_VALUE) ? call
                  : map_get(&explorer->evaluator->done, call)
                      ? map_get(&explorer->evaluator->done, call)
                      : rewrite_instance(explorer->evaluator, call, &(Terms){0}));
    if (!term_has(context, LAST(*values), IS_VALUE)) return false;
  }
  return true;
}

static bool is_general_call(const Listing *listing, Term term) {
  const Context *context = listing->explorer->knowledge->context;
  SCOPED Terms constants = {0};
  term_constants(context, TERMS(term), &constants);
  return term_kind(context, term) == OP_APPLY && constants.count + 1 == listing->explorer->size;
}

static void consider(Listing *listing) {
  Explorer *explorer = listing->explorer;
  Context *context = explorer->knowledge->context;
  SCOPED Terms values = {0};
  Term term = term_rebuild(context, listing->operator, listing->arguments.items);
  if (map_get(&explorer->values, term) ||
      rewrite_instance(&listing->rewriter, term, &(Terms){0}) != term)
    return;
  listing->listed++;
  budget_charge(&context->budget, 2);
  if (!evaluate(listing, &values)) return;
  Term equal = map_get(&explorer->first, term_tuple(context, 0, &values));
  if (!equal) add_term(explorer, term, &values, explorer->size);
  else if (term_kind(context, term) != OP_CONSTRUCT || term_kind(context, equal) != OP_CONSTRUCT)
    propose(explorer, term_equal(context, term, equal), listing->claims);
  if (term_sort(context, term) == SORT_INT && is_general_call(listing, term))
    propose(explorer, term_at_most(context, term_small_number(context, 0, SORT_INT), term),
            listing->claims);
}

/* Chooses the other arguments, whose sizes add up to `room`. */
static void list_arguments(Listing *listing, size_t room) {
  Explorer *explorer = listing->explorer;
  Context *context = explorer->knowledge->context;
  size_t place = listing->arguments.count,
         left = term_info(context, listing->operator)->children.count - place;
  if (!left && !room) consider(listing);
  for (size_t size = left == 1 ? room : 1; left && size && size + left - 1 <= room; size++)
    EACH (term, explorer->terms[size]) {
      if (listing->listed > TERMS_PER_TURN || out_of_budget(context)) return;
      if (term_sort(context, term) !=
          term_sort(context, term_child(context, listing->operator, place)))
        continue;
      PUSH(listing->arguments, term);
      list_arguments(listing, room - size);
      listing->arguments.count--;
    }
}

bool explorer_advance(Explorer *explorer, Terms *claims) {
  if (explorer->next < explorer->operators.count) {
    Listing listing = {explorer, explorer->operators.items[explorer->next], .claims = claims,
                       .rewriter.knowledge = explorer->knowledge};
    list_arguments(&listing, explorer->size - 1);
    RELEASE(&listing.arguments, &listing.rewriter.done);
    explorer->next++;
    return false;
  }
  explorer->next = 0;
  explorer->size++;
  return true;
}
