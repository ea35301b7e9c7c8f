#include "solver/instances/induction.h"

#include "core/build.h"
#include "core/rewrite.h"

static bool is_recursive(const Context *context, Term term) {
  EACH (constructor, sort_info(context, term_sort(context, term))->constructors)
    if (integers_contain(&symbol_info(context, constructor)->domain, term_sort(context, term)))
      return true;
  return false;
}

static bool is_integer(const Context *context, Term term) {
  return term_sort(context, term) == SORT_INT;
}

/* Appends pairs: a condition, and a term that is smaller than the subject when that holds. */
static void find_predecessors(Context *context, Term subject, Terms *pairs) {
  Sort own = term_sort(context, subject);
  if (own == SORT_INT) {
    Term zero = term_small_number(context, 0, own), one = term_small_number(context, 1, own);
    APPEND(*pairs,
           *TERMS(term_less(context, zero, subject), term_add(context, subject, SMALL(-1), one)));
    APPEND(*pairs,
           *TERMS(term_less(context, subject, zero), term_add(context, subject, SMALL(1), one)));
  }
  EACH (constructor, sort_info(context, own)->constructors)
    EACH (sort, symbol_info(context, constructor)->domain) {
      if (sort != own) continue;
      PUSH(*pairs, term_tester(context, constructor, subject));
      PUSH(*pairs, term_field(context, constructor, sort_index, subject));
    }
}

/* That the claim fails at each predecessor of the subject, whatever the other variables are. */
static Term hypothesis(Context *context, Term claim, Term subject, const Terms *variables) {
  SCOPED Terms pairs = {0};
  SCOPED Terms parts = {0};
  find_predecessors(context, subject, &pairs);
  for (size_t i = 0; i < pairs.count; i += 2) {
    SCOPED Map values = {0};
    SCOPED Terms others = {0};
    EACH (variable, *variables)
      if (variable != subject)
        PUSH(others,
             map_set(&values, variable,
                     term_variable(context, NULL, term_sort(context, variable), HAS_BOUND)));
    map_set(&values, subject, pairs.items[i + 1]);
    Term smaller = term_exists(context, &others, term_replace(context, claim, &values));
    PUSH(parts, -term_and(context, pairs.items[i], smaller));
  }
  return term_and_all(context, &parts);
}

static Term least_constant(Context *context, Term formula, Term constant) {
  SCOPED Terms conjuncts = {0};
  SCOPED Terms claims = {0};
  term_conjuncts(context, formula, &conjuncts);
  EACH (conjunct, conjuncts) {
    SCOPED Terms constants = {0};
    term_constants(context, TERMS(conjunct), &constants);
    if (integers_contain(&constants, constant)) PUSH(claims, conjunct);
  }
  return term_and(context, formula,
                  hypothesis(context, term_and_all(context, &claims), constant, &(Terms){0}));
}

/* The `exists` that stand in positive places of the Boolean skeleton. */
static void find_goals(const Context *context, Term formula, Map *seen, Terms *goals) {
  if (!term_has(context, formula, HAS_QUANTIFIER) || !map_insert(seen, formula)) return;
  if (term_is_exists(context, formula)) PUSH(*goals, formula);
  if (term_kind(context, formula) != OP_AND) return;
  EACH (child, term_info(context, formula)->children)
    find_goals(context, term_signed(child, formula > 0), seen, goals);
}

/* Counts `number` down for each subject that it passes over. */
static Term least_subject(Context *context, Term formula, bool (*is_subject)(const Context *, Term),
                          size_t *number) {
  SCOPED Terms goals = {0};
  SCOPED Terms constants = {0};
  SCOPED Map seen = {0};
  find_goals(context, formula, &seen, &goals);
  EACH (goal, goals) {
    SCOPED Terms variables = {0};
    Term claim = term_open_run(context, goal, &variables);
    EACH (variable, variables) {
      if (!is_subject(context, variable) || (*number)--) continue;
      SCOPED Map stronger = {0};
      map_set(
          &stronger, goal,
          term_exists(context, &variables,
                      term_and(context, claim, hypothesis(context, claim, variable, &variables))));
      return term_replace(context, formula, &stronger);
    }
  }
  term_constants(context, TERMS(formula), &constants);
  EACH (constant, constants)
    if (is_subject(context, constant) && !(*number)--)
      return least_constant(context, formula, constant);
  return 0;
}

static Term assume_least(const Problem *problem, int variant, void **state) {
  size_t number = (size_t)variant;
  Term result = least_subject(problem->context, problem->formula, is_recursive, &number);
  (void)state;
  return result ? result : least_subject(problem->context, problem->formula, is_integer, &number);
}

const Transform induction = {"induction", ON_BOTH, 0, .apply = assume_least};
