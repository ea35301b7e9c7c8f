/* The commands that ask the session a question. */
#include "core/print.h"
#include "solver/prep/simplify.h"
#include "solver/smtlib/operators.h"
#include "solver/smtlib/script.h"

static bool read_formulas(Script *script, const Expression *list, const char *what,
                          Terms *formulas) {
  if (!reader_expect_list(&script->reader, list, 0, SIZE_MAX, "a list of formulas")) return false;
  EACH_ITEM (item, list, 0) {
    PUSH(*formulas, read_term_of_sort(&script->reader, item, SORT_BOOL, what));
    if (!LAST(*formulas)) return false;
  }
  return true;
}

static void keep_assumption_texts(Script *script, const Expression *command) {
  for (size_t i = 0; command->count > 1 && i < command->items[1].count; i++) {
    Text text = {0};
    expression_print(&text, command->items[1].items + i);
    PUSH(script->assumption_texts, text.items);
  }
}

static bool reply_simplified(Script *script, Terms *assumptions) {
  Session *session = &script->session;
  if (script->error_count) return fail(&session->error, "no simplified script after an error");

  EACH (assertion, session->assertions) {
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
  bool assuming = expression_is(command->items, "check-sat-assuming");
  if (assuming && !read_formulas(script, command->items + 1, "check-sat-assuming", &assumptions))
    return false;
  if (script->simplifying) return reply_simplified(script, &assumptions);

  if (!script_check(script, &assumptions)) return false;
  script->check_count++;
  if (assuming) keep_assumption_texts(script, command);
  text_add(&script->reply, verdict_name(session->verdict));
  if (session->verdict == VERDICT_UNSAT && session->horn &&
      session->context->options.derivation != 0)
    print_derivation(script, &script->reply);
  if (session->verdict != VERDICT_SAT || session->context->options.model == 0) return true;
  text_add(&script->reply, "\n");
  return run_get_model(script, command);
}

bool run_get_model(Script *script, const Expression *command) {
  (void)command;
  if (!session_require_model(&script->session)) return false;
  print_model(script, &script->reply);
  return true;
}

static bool reply_term(Script *script, Term term) {
  if (term) print_term(script->session.context, &script->reply, term);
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

bool run_get_value(Script *script, const Expression *command) {
  if (!reader_expect_list(&script->reader, command->items + 1, 1, SIZE_MAX, "a list of terms"))
    return false;
  EACH_ITEM (item, command->items + 1, 0) {
    Term term = read_over_model(script, item);
    separate(script, " ");
    text_add(&script->reply, "(");
    expression_print(&script->reply, item);
    text_add(&script->reply, " ");
    if (!term || !reply_term(script, session_value(&script->session, term))) return false;
    text_add(&script->reply, ")");
  }
  return close_list(script);
}

bool run_eval(Script *script, const Expression *command) {
  Term term = read_over_model(script, command->items + 1);
  return term && reply_term(script, session_value(&script->session, term));
}

bool run_simplify(Script *script, const Expression *command) {
  Session *session = &script->session;
  Term term = read_term(&script->reader, command->items + 1);
  return term && reply_term(script, session_finish(session, simplify(session->context, term,
                                                                     &session->simplified)));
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
  Term goal = session_formula(session);
  goal = asks_for_elimination(command->items + 1)
             ? session_eliminate(session, goal)
             : session_finish(session, simplify(session->context, goal, &session->simplified));
  if (!goal) return false;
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

bool run_get_unsat_core(Script *script, const Expression *command) {
  (void)command;
  if (!session_require(&script->session, VERDICT_UNSAT)) return false;
  if (!script->cores_tracked)
    return fail(&script->session.error,
                "this needs (set-option :produce-unsat-cores true) before the check");
  EACH (position, script->session.core) {
    separate(script, " ");
    print_name(&script->reply, script->notes.items[position].label->text);
  }
  return close_list(script);
}

bool run_get_unsat_assumptions(Script *script, const Expression *command) {
  (void)command;
  if (!session_require(&script->session, VERDICT_UNSAT)) return false;
  EACH (assumption, script->session.assumptions) {
    if (!integers_contain(&script->session.failed, assumption)) continue;
    separate(script, " ");
    if (assumption_index < script->assumption_texts.count)
      text_add(&script->reply, script->assumption_texts.items[assumption_index]);
    else reply_term(script, assumption);
  }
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
