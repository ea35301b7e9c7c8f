#include "solver/models/cases.h"

#include "core/linear.h"
#include "solver/prep/macros.h"

enum { CLAUSE_LIMIT = 16 };

/* Says that no values of the variables make all the negations true. */
typedef struct {
  Context *context;
  Terms variables, negations;
} Clause;

/* False if a quantifier stays, or two bind one variable and so cannot be merged. */
static bool open_clause(Clause *clause, Term negation) {
  Context *context = clause->context;
  SCOPED Terms parts = {0};
  term_conjuncts(context, negation, &parts);
  EACH (part, parts) {
    if (!term_has(context, part, HAS_QUANTIFIER)) {
      PUSH(clause->negations, part);
      continue;
    }
    if (!term_is_exists(context, part)) return false;
    SCOPED Terms bound = {0};
    term_bound_variables(context, part, &bound);
    EACH (variable, bound)
      if (integers_contain(&clause->variables, variable)) return false;
    APPEND(clause->variables, bound);
    if (!open_clause(clause, term_body(context, part))) return false;
  }
  return true;
}

/* Appends conjunctions whose disjunction is the formula. Only a disjunction with a function under a
 * quantifier is multiplied out, and only while the result is small. */
static void multiply_out(Context *context, Term formula, Terms *cubes) {
  bool connective = term_kind(context, formula) == OP_AND &&
                    term_has(context, formula, HAS_FUNCTION) &&
                    term_has(context, formula, HAS_BOUND);
  SCOPED Terms whole = {0};
  if (connective && formula > 0) PUSH(whole, TERM_TRUE);
  EACH (child, term_info(context, formula)->children) {
    if (!connective || whole.count > CLAUSE_LIMIT || out_of_budget(context)) break;
    if (formula < 0) {
      multiply_out(context, -child, &whole);
      continue;
    }
    SCOPED Terms choices = {0};
    SCOPED Terms products = {0};
    multiply_out(context, child, &choices);
    EACH (cube, whole)
      EACH (choice, choices) PUSH(products, term_and(context, cube, choice));
    SWAP(whole, products);
  }
  if (connective && whole.count <= CLAUSE_LIMIT && !out_of_budget(context)) APPEND(*cubes, whole);
  else PUSH(*cubes, formula);
}

void split_axioms(Context *context, Term formula, Terms *axioms) {
  SCOPED Terms conjuncts = {0};
  term_conjuncts(context, formula, &conjuncts);
  EACH (conjunct, conjuncts) {
    SCOPED Terms variables = {0};
    SCOPED Terms cubes = {0};
    Term negation = term_open_run(context, -conjunct, &variables);
    if (variables.count) multiply_out(context, negation, &cubes);
    if (cubes.count <= 1) PUSH(*axioms, conjunct);
    else
      EACH (cube, cubes) PUSH(*axioms, -term_exists(context, &variables, cube));
  }
}

/* The value of `variable` at which `argument` equals `parameter`, or 0. */
static Term invert(Context *context, Term argument, Term parameter, Term variable) {
  if (argument == variable) return parameter;
  if (term_kind(context, argument) != OP_SUM ||
      term_sort(context, variable) != term_sort(context, parameter))
    return 0;
  LINEAR(row);
  row = linear_difference(context, argument, parameter);
  Term value = term_solve(context, &row, variable);
  return value && !term_mentions_variable(context, value, variable) ? value : 0;
}

/* Each argument takes one of the clause's variables out of `parts`, which begin with the arguments.
 * False if a variable is left. */
static bool change_variables(const Clause *clause, const Terms *parameters, Terms *parts) {
  size_t changed = 0;
  EACH (parameter, *parameters)
    EACH (variable, clause->variables) {
      Term value = invert(clause->context, parts->items[parameter_index], parameter, variable);
      if (!value) continue;
      EACH_PLACE (part, *parts)
        *part = term_substitute_one(clause->context, *part, variable, value);
      changed++;
      break;
    }
  return changed == clause->variables.count;
}

static Case case_at(const Clause *clause, Term claim, Term call) {
  Context *context = clause->context;
  Symbol function = term_info(context, call)->symbol;
  SCOPED Terms parameters = {0};
  SCOPED Terms parts = {0};
  SCOPED Terms guards = {0};
  SCOPED Map replacements = {0};
  EACH (argument, term_info(context, call)->children) {
    PUSH(parts, argument);
    PUSH(parameters, term_variable(context, NULL, term_sort(context, argument), HAS_BOUND));
    PUSH(guards, term_equal(context, argument, LAST(parameters)));
  }
  EACH (negation, clause->negations)
    if (negation != -claim) PUSH(guards, negation);
  map_set(&replacements, call, term_apply(context, function, parameters.items));
  PUSH(parts, term_replace(context, claim, &replacements));
  PUSH(parts, term_and_all(context, &guards));
  if (term_applies(context, LAST(parts), function) ||
      !change_variables(clause, &parameters, &parts))
    return (Case){0};
  Case found = {.guard = POP(parts)};
  bool defines = read_definition(context, &parameters, LAST(parts), &found.head, &found.value) &&
                 term_info(context, found.head)->symbol == function;
  return defines ? found : (Case){0};
}

/* `side` is the claim, a side of it, or a summand of that. */
static Case case_within(const Clause *clause, Term claim, Term side) {
  const TermInfo *info = term_info(clause->context, side);
  Case found = {0};
  if (!(info->flags & HAS_BOUND) || out_of_budget(clause->context)) return found;
  if (info->kind == OP_APPLY && info->symbol > SYMBOL_DIVIDE_ZERO &&
      term_free_variables(clause->context, side).count == clause->variables.count)
    return case_at(clause, claim, abs(side));
  if (info->kind == OP_SUM || (info->kind == OP_EQUAL && side == claim))
    EACH (child, info->children)
      if (!found.head) found = case_within(clause, claim, child);
  return found;
}

Case read_case(Context *context, Term axiom) {
  Clause clause = {.context = context};
  Case found = {0};
  if (term_has(context, axiom, HAS_QUANTIFIER) && open_clause(&clause, -axiom))
    EACH (negation, clause.negations)
      if (!found.head) found = case_within(&clause, -negation, -negation);
  RELEASE(&clause.variables, &clause.negations);
  return found;
}
