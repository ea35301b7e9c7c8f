#include "solver/instances/induction.h"

#include "core/build.h"
#include "core/rewrite.h"

static bool is_recursive(const Context *context, Term term) {
  EACH (constructor, sort_info(context, term_sort(context, term))->constructors)
    if (integers_contain(&symbol_info(context, constructor)->domain, term_sort(context, term)))
      return true;
  return false;
}

/* That the claim fails at each field of the subject, whatever the other variables are. */
static Term hypothesis(Context *context, Term claim, Term subject, const Terms *variables) {
  SCOPED Terms parts = {0};
  EACH (constructor, sort_info(context, term_sort(context, subject))->constructors)
    EACH (sort, symbol_info(context, constructor)->domain) {
      if (sort != term_sort(context, subject)) continue;
      SCOPED Map values = {0};
      SCOPED Terms others = {0};
      EACH (variable, *variables)
        if (variable != subject)
          PUSH(others,
               map_set(&values, variable,
                       term_variable(context, NULL, term_sort(context, variable), HAS_BOUND)));
      map_set(&values, subject, term_field(context, constructor, sort_index, subject));
      Term smaller = term_exists(context, &others, term_replace(context, claim, &values));
      PUSH(parts, -term_and(context, term_tester(context, constructor, subject), smaller));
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

Term assume_least(Context *context, Term formula, size_t number) {
  SCOPED Terms goals = {0};
  SCOPED Terms constants = {0};
  SCOPED Map seen = {0};
  find_goals(context, formula, &seen, &goals);
  EACH (goal, goals) {
    SCOPED Terms variables = {0};
    Term claim = term_open_run(context, goal, &variables);
    EACH (variable, variables) {
      if (!is_recursive(context, variable) || number--) continue;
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
    if (is_recursive(context, constant) && !number--)
      return least_constant(context, formula, constant);
  return 0;
}
