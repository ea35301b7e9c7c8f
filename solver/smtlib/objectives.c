/* z3's commands for optimisation. */
#include "core/modular.h"
#include "core/print.h"
#include "solver/smtlib/operators.h"
#include "solver/smtlib/script.h"
#include "solver/smtlib/sums.h"

void add_goal(Script *script, Term term, bool minimal, const Text *name, bool soft) {
  Context *context = script->session.context;
  if (minimal) term = term_scale(context, term, &(fmpq){-1, 1}, term_sort(context, term));
  PUSH(script->targets,
       {term, minimal, soft, script->scopes.count, copy_string(text_string(name))});
  session_keep_terms(&script->session, false);
  script->session.checked = false;
}

Term objective_of(Script *script, Term term) {
  Context *context = script->session.context;
  if (term_width(context, term)) term = bits_to_integer(context, term, false);
  return sort_is_number(term_sort(context, term)) &&
                 !term_has(context, term, HAS_QUANTIFIER | HAS_PARAMETER)
             ? term
             : 0;
}

bool run_objective(Script *script, const Expression *command) {
  SCOPED Text name = {0};
  Term term = read_term(&script->reader, command->items + 1);
  if (!term || !session_require_monomorphic(&script->session, term)) return false;
  term = objective_of(script, term);
  if (!term)
    return REJECT(&script->reader, command->items + 1,
                  "an objective must be a number or a bit-vector, without quantifiers");
  expression_print(&name, command->items + 1);
  add_goal(script, term, expression_is(command->items, "minimize"), &name, false);
  return true;
}

bool run_assert_soft(Script *script, const Expression *command) {
  Context *context = script->session.context;
  SCOPED Text name = {0};
  Term formula = read_term_of_sort(&script->reader, command->items + 1, SORT_BOOL, "assert-soft"),
       weight = term_small_number(context, 1, SORT_INT);
  if (!formula || !session_require_monomorphic(&script->session, formula)) return false;
  for (const Expression *key = command->items + 2; key < command->items + command->count;
       key += 2) {
    bool valued = key + 1 < command->items + command->count;
    if (valued && expression_is(key, ":id")) expression_print(&name, key + 1);
    else weight = valued && expression_is(key, ":weight") ? read_term(&script->reader, key + 1) : 0;
    if (!weight || !term_is_numeral(context, weight))
      return REJECT(&script->reader, key, "expected :weight number, or :id name");
  }
  if (term_has(context, formula, HAS_QUANTIFIER))
    return REJECT(&script->reader, command->items + 1, "a soft assertion cannot have quantifiers");
  add_goal(
      script,
      term_ite(context, formula, term_small_number(context, 0, term_sort(context, weight)), weight),
      true, &name, true);
  return true;
}

void drop_targets(Script *script, size_t depth) {
  script->front = (Front){0};
  while (script->targets.count && LAST(script->targets).depth >= depth)
    free(POP(script->targets).name);
}

/* The soft assertions of one name are one objective, in the place of the first. */
static size_t leader_of(const Script *script, size_t place) {
  const Target *targets = script->targets.items;
  size_t first = 0;
  while (first < place && !(targets[place].soft && targets[first].soft &&
                            !strcmp(targets[first].name, targets[place].name)))
    first++;
  return first;
}

bool check_with_objectives(Script *script, const Terms *assumptions) {
  Context *context = script->session.context;
  SCOPED Integers places = {0};
  SCOPED VECTOR(Terms) summands = {0};
  EACH (target, script->targets) {
    size_t leader = leader_of(script, target_index);
    PUSH(places, leader == target_index ? (int32_t)summands.count : places.items[leader]);
    if (leader == target_index) PUSH(summands, {0});
    PUSH(summands.items[LAST(places)], target.term);
  }
  script->objectives.count = 0;
  EACH (terms, summands) {
    unify_sorts(context, terms.items, terms.count, "assert-soft", &script->session.error);
    PUSH(script->objectives, {.term = sum_close(context, sum_open(context, &terms, 1))});
    free(terms.items);
  }
  EACH (target, script->targets) {
    script->objectives.items[places.items[target_index]].is_soft = target.soft;
    script->objectives.items[places.items[target_index]].is_negated = target.minimal;
  }
  if (script->switches.pareto_objectives && script->objectives.count > 1)
    return session_advance_front(&script->session, assumptions, script->objectives.items,
                                 script->objectives.count, &script->front);
  return session_optimize(&script->session, assumptions, script->objectives.items,
                          script->objectives.count, script->switches.independent_objectives);
}

static Term negated(Context *context, Term number) {
  Model *scratch = model_create(context);
  Term value =
      model_value(scratch, term_scale(context, number, &(fmpq){-1, 1}, term_sort(context, number)));
  model_destroy(scratch);
  return value;
}

static void print_optimum(Context *context, Text *text, const Objective *objective, bool minimal) {
  if (!objective->supremum) {
    text_add(text, minimal ? "(* (- 1) oo)" : "oo");
    return;
  }
  Term value = minimal ? negated(context, objective->supremum) : objective->supremum;
  const fmpz *fraction = term_info(context, value)->numbers;
  if (fraction)
    value = term_number(context, &(fmpq){fraction[0], fraction[1]},
                        objective->attained && fraction[1] == 1 ? SORT_INT : SORT_REAL);
  const char *slack = minimal ? "epsilon" : "(* (- 1.0) epsilon)";
  if (!objective->attained && fraction && !*fraction) {
    text_add(text, slack);
    return;
  }
  text_add(text, objective->attained ? "" : "(+ ");
  print_value(context, text, value);
  if (!objective->attained) text_format(text, " %s)", slack);
}

/* As z3 does, where a limit has struck. */
static void print_interval(Context *context, Text *text, const Objective *objective, bool minimal) {
  text_add(text, "(interval");
  for (int upper = 0; upper < 2; upper++) {
    Term bound = upper != minimal ? objective->ceiling : objective->reached;
    text_add(text, " ");
    if (bound)
      print_optimum(context, text, &(Objective){.supremum = bound, .attained = true}, minimal);
    else text_add(text, upper ? "oo" : "(* (- 1) oo)");
  }
  text_add(text, ")");
}

bool run_get_objectives(Script *script, const Expression *command) {
  size_t next = 0;
  (void)command;
  if (!(script->session.checked && script->session.is_candidate) &&
      !session_require(&script->session, VERDICT_SAT))
    return false;
  text_add(&script->reply, "(objectives\n");
  EACH (target, script->targets) {
    if (leader_of(script, target_index) != target_index) continue;
    text_format(&script->reply, " (%s ", target.name);
    const Objective *objective = script->objectives.items + next++;
    (objective->is_optimal ? print_optimum : print_interval)(
        script->session.context, &script->reply, objective, target.minimal);
    text_add(&script->reply, ")\n");
  }
  text_add(&script->reply, ")");
  return true;
}
