/* The commands that ask the session a question. */
#include "core/print.h"
#include "solver/api/cores.h"
#include "solver/prep/simplify.h"
#include "solver/smtlib/operators.h"
#include "solver/smtlib/script.h"

bool read_formulas(Script *script, const Expression *list, const char *what, Terms *formulas) {
  if (!reader_expect_list(&script->reader, list, 0, SIZE_MAX, "a list of formulas")) return false;
  EACH_ITEM (item, list, 0) {
    PUSH(*formulas, read_term_of_sort(&script->reader, item, SORT_BOOL, what));
    if (!LAST(*formulas)) return false;
  }
  return true;
}

static void keep_assumption_texts(Script *script, const Expression *list) {
  for (size_t i = 0; i < list->count; i++) {
    Text text = {0};
    expression_print(&text, list->items + i);
    PUSH(script->assumption_texts, text.items);
  }
}

/* Lowers `*seconds`, in which 0 means none, to the limits that a tactic names. */
static void find_time_limit(const Expression *tactic, double *seconds) {
  for (size_t i = 0; tactic->kind == TOKEN_LIST && i < tactic->count; i++) {
    const Expression *item = tactic->items + i;
    bool is_limit = i && item->kind == TOKEN_NUMERAL &&
                    (expression_starts(tactic, "try-for") || expression_is(item - 1, ":timeout"));
    double limit = is_limit ? (double)strtoll(item->text, NULL, 10) / 1000 : 0;
    if (limit > 0 && (*seconds == 0 || limit < *seconds)) *seconds = limit;
    find_time_limit(item, seconds);
  }
}

static bool check_within_limits(Script *script, const Expression *command,
                                const Terms *assumptions) {
  Options *options = &script->session.context->options;
  double timeout = options->timeout;
  if (expression_is(command->items, "check-sat-using")) find_time_limit(command, &options->timeout);
  bool checked = script_check(script, assumptions);
  options->timeout = timeout;
  return checked;
}

/* z3's `:print false`. */
static bool is_silent(const Expression *command) {
  for (size_t i = 2; i + 1 < command->count; i++)
    if (expression_is(command->items + i, ":print") &&
        expression_is(command->items + i + 1, "false"))
      return true;
  return false;
}

static bool reply_simplified(Script *script, Terms *assumptions) {
  Session *session = &script->session;
  if (script->error_count) return fail(&session->error, "no simplified script after an error");

  session_start(session);
  EACH (assertion, session->assertions) {
    if (is_foreign(assertion.foreign))
      return fail(&session->error,
                  "no simplified script for a theory that is read as uninterpreted");
    if (assertion.partial)
      return fail(&session->error, "no simplified script for a polymorphic assertion");
    if (assertion.stop) session->context->budget.stop = assertion.stop;
  }
  if (script->check_count++) text_add(&script->reply, "(reset)\n");
  PUSH(*assumptions, session_formula(session));
  print_simplified(script, term_and_all(session->context, assumptions), &script->reply);
  return session_finish(session, TERM_TRUE);
}

bool run_check_sat(Script *script, const Expression *command) {
  Session *session = &script->session;
  SCOPED Terms assumptions = {0};
  Expression list = {TOKEN_LIST, .items = command->items + 1};
  if (expression_is(command->items, "check-sat")) list.count = command->count - 1;
  if (expression_is(command->items, "check-sat-assuming")) list = command->items[1];
  if (!read_formulas(script, &list, expression_text(command->items), &assumptions)) return false;
  if (script->simplifying) return reply_simplified(script, &assumptions);
  if (!check_within_limits(script, command, &assumptions)) return false;
  script->check_count++;
  keep_assumption_texts(script, &list);
  text_add(&script->reply, verdict_name(session->verdict));
  if (session->verdict == VERDICT_UNSAT && session->horn &&
      session->context->options.derivation != 0)
    print_derivation(script, &script->reply);
  if (session->verdict != VERDICT_SAT || session->context->options.model == 0) return true;
  text_add(&script->reply, "\n");
  return run_get_model(script, command);
}

/* z3's clients look for these words in the error. */
static bool complain_as_z3(Script *script, const char *subject) {
  SCOPED Text cause = {0};
  if (!speaks_z3(script)) return false;
  SWAP(cause, script->session.error);
  return fail(&script->session.error, "%s is not available: %s", subject, cause.items);
}

static bool require_model(Script *script) {
  return session_require_model(&script->session) || complain_as_z3(script, "model");
}

bool run_get_model(Script *script, const Expression *command) {
  (void)command;
  if (!require_model(script)) return false;
  (speaks_z3(script) && script->switches.tabular_models ? print_model_as_tables
                                                        : print_model)(script, &script->reply);
  return true;
}

static bool reply_term(Script *script, Term term) {
  if (term) print_value(script->session.context, &script->reply, term);
  return term;
}

/* Starts the next item of the list that is the reply. */
static void separate(Script *script, const char *separator) {
  text_add(&script->reply, script->reply.count ? separator : "(");
}

static bool close_list(Script *script) {
  text_add(&script->reply, script->reply.count ? ")" : "()");
  return true;
}

static Term read_over_model(Script *script, const Expression *expression) {
  Reader *reader = &script->reader;
  reader->model = script->session.model;
  Term term = read_term(reader, expression);
  reader->model = NULL;
  bool real = term && reader->real_numerals && term_sort(reader->context, term) == SORT_INT;
  return real ? coerce(reader->context, term, SORT_REAL, "get-value", reader->error) : term;
}

/* The declared function that the expression names, if it names nothing else; or 0. */
static Symbol find_function(const Script *script, const Expression *name) {
  const Declaration *declaration = name->kind == TOKEN_SYMBOL
                                       ? names_declaration(&script->reader.names, name->name->term)
                                       : NULL;
  if (!declaration || declaration->kind != DECLARED_FUNCTION || declaration->shadowed) return 0;
  return has_interpretation(script, declaration->meaning) &&
                 symbol_info(script->session.context, declaration->meaning)->domain.count
             ? declaration->meaning
             : 0;
}

static bool reply_value(Script *script, const Expression *expression) {
  Symbol function = find_function(script, expression);
  if (!function) {
    Term term = read_over_model(script, expression);
    return term && reply_term(script, session_value(&script->session, term));
  }
  if (!session_require_model(&script->session)) return false;
  print_function_value(script, &script->reply, function);
  return true;
}

bool run_get_value(Script *script, const Expression *command) {
  if (!reader_expect_list(&script->reader, command->items + 1, 1, SIZE_MAX, "a list of terms"))
    return false;
  if (speaks_z3(script) && !require_model(script)) return false;
  EACH_ITEM (item, command->items + 1, 0) {
    separate(script, " ");
    text_add(&script->reply, "(");
    expression_print(&script->reply, item);
    text_add(&script->reply, " ");
    if (!reply_value(script, item)) return false;
    text_add(&script->reply, ")");
  }
  return close_list(script);
}

bool run_eval(Script *script, const Expression *command) {
  return (!speaks_z3(script) || require_model(script)) && reply_value(script, command->items + 1);
}

bool run_simplify(Script *script, const Expression *command) {
  Session *session = &script->session;
  Term term = read_term(&script->reader, command->items + 1);
  if (!term) return false;
  session_start(session);
  term = session_finish(session, simplify(session->context, term, &session->simplified));
  return term && (is_silent(command) || reply_term(script, term));
}

static bool asks_for_elimination(const Expression *tactic) {
  for (size_t i = 0; tactic->kind == TOKEN_LIST && i < tactic->count; i++)
    if (asks_for_elimination(tactic->items + i)) return true;
  return expression_is(tactic, "qe") || expression_is(tactic, "qe2") ||
         expression_is(tactic, "qe_rec");
}

/* Any tactic gives one goal that is equivalent to the assertions. */
bool run_apply(Script *script, const Expression *command) {
  Session *session = &script->session;
  SCOPED Terms conjuncts = {0};
  EACH (assertion, session->assertions)
    if (!assertion.formula || assertion.partial)
      return fail(&session->error, "no goal after a rejected or polymorphic assertion");
  session_start(session);
  Term goal = session_formula(session);
  goal = asks_for_elimination(command->items + 1)
             ? session_eliminate(session, goal)
             : session_finish(session, simplify(session->context, goal, &session->simplified));
  if (!goal || is_silent(command)) return goal;
  term_conjuncts(session->context, goal, &conjuncts);
  text_add(&script->reply, "(goals\n(goal");
  EACH (conjunct, conjuncts) {
    text_add(&script->reply, "\n  ");
    reply_term(script, conjunct);
  }
  text_add(&script->reply, "\n  :precision precise :depth 1)\n)");
  return true;
}

bool run_get_assignment(Script *script, const Expression *command) {
  (void)command;
  if (!session_require(&script->session, VERDICT_SAT)) return false;
  EACH (declaration, script->reader.names.declarations) {
    if (declaration.kind != DECLARED_LABEL ||
        term_sort(script->session.context, declaration.meaning) != SORT_BOOL)
      continue;
    separate(script, " ");
    text_add(&script->reply, "(");
    print_name(&script->reply, declaration.name->text);
    text_add(&script->reply, " ");
    if (!reply_term(script, session_value(&script->session, declaration.meaning))) return false;
    text_add(&script->reply, ")");
  }
  return close_list(script);
}

/* A label counts if the answer rests on the Boolean constants among its conjuncts. */
bool run_labels(Script *script, const Expression *command) {
  Context *context = script->session.context;
  SCOPED Map reasons = {0};
  (void)command;
  if (!session_find_reasons(&script->session, &reasons)) return false;
  text_add(&script->reply, "(labels");
  EACH (label, script->reader.path_labels) {
    SCOPED Terms conjuncts = {0};
    size_t constants = 0, met = 0;
    term_conjuncts(context, label.formula, &conjuncts);
    EACH (conjunct, conjuncts) {
      constants += term_kind(context, conjunct) == OP_VARIABLE;
      met += term_kind(context, conjunct) == OP_VARIABLE && map_get(&reasons, conjunct);
    }
    if (!constants || met < constants) continue;
    text_add(&script->reply, " ");
    print_name(&script->reply, label.name->text);
  }
  return close_list(script);
}

bool run_get_assertions(Script *script, const Expression *command) {
  (void)command;
  EACH (note, script->notes) {
    if (!note.formula || note.definition) continue;
    separate(script, "\n ");
    if (note.text) text_add(&script->reply, note.text);
    else reply_term(script, note.formula);
  }
  return close_list(script);
}

static void list_failed_assumptions(Script *script) {
  EACH (assumption, script->session.assumptions) {
    if (!integers_contain(&script->session.failed, assumption)) continue;
    separate(script, " ");
    if (assumption_index < script->assumption_texts.count)
      text_add(&script->reply, script->assumption_texts.items[assumption_index]);
    else reply_term(script, assumption);
  }
}

bool run_get_unsat_core(Script *script, const Expression *command) {
  (void)command;
  if (!session_require(&script->session, VERDICT_UNSAT))
    return complain_as_z3(script, "unsat core");
  if (!script->cores_tracked)
    return fail(&script->session.error,
                "this needs (set-option :produce-unsat-cores true) before the check") ||
           complain_as_z3(script, "unsat core");
  if (!session_require_core(&script->session)) return false;
  EACH (position, script->session.core) {
    separate(script, " ");
    print_name(&script->reply, script->notes.items[position].label->text);
  }
  list_failed_assumptions(script);
  return close_list(script);
}

bool run_get_unsat_assumptions(Script *script, const Expression *command) {
  (void)command;
  if (!session_require_core(&script->session)) return false;
  list_failed_assumptions(script);
  return close_list(script);
}

bool run_get_qe(Script *script, const Expression *command) {
  Term term = read_term(&script->reader, command->items + 1);
  return term && reply_term(script, session_eliminate(&script->session, term));
}

bool run_get_qel(Script *script, const Expression *command) {
  SCOPED Terms axioms = {0};
  if (command->count > 2 && (command->count != 4 || !expression_is(command->items + 2, ":axioms")))
    return REJECT(&script->reader, command->items + 2, "expected :axioms (term ...)");
  Term formula = read_term_of_sort(&script->reader, command->items + 1, SORT_BOOL, "get-qel");
  return formula &&
         (command->count == 2 || read_formulas(script, command->items + 3, "an axiom", &axioms)) &&
         reply_term(script, session_qel(&script->session, formula, &axioms));
}

bool run_get_mbp(Script *script, const Expression *command) {
  Term formula = read_term_of_sort(&script->reader, command->items + 1, SORT_BOOL, "get-mbp");
  return formula && reply_term(script, session_project(&script->session, formula));
}

bool run_get_strategy(Script *script, const Expression *command) {
  (void)command;
  return session_print_strategy(&script->session, &script->reply);
}
