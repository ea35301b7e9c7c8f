/* The commands for interpolants and consequences. */
#include "core/print.h"
#include "solver/api/cores.h"
#include "solver/api/interpolants.h"
#include "solver/smtlib/script.h"

/* cvc5's form begins with a name that is not declared. */
static bool is_new_name(const Script *script, const Expression *expression) {
  return expression->kind == TOKEN_SYMBOL &&
         !names_declaration(&script->reader.names, expression->name->term) &&
         !expression_is(expression, "true") && !expression_is(expression, "false");
}

/* z3's is between two formulas. cvc5's stands between the assertions and a conjecture. */
bool run_get_interpolant(Script *script, const Expression *command) {
  Session *session = &script->session;
  Text *reply = &script->reply;
  bool is_named = is_new_name(script, command->items + 1);
  Term first = is_named ? session_formula(session)
                        : read_term_of_sort(&script->reader, command->items + 1, SORT_BOOL,
                                            "get-interpolant"),
       second = first ? read_term_of_sort(&script->reader, command->items + 2, SORT_BOOL,
                                          "get-interpolant")
                      : 0,
       result = second ? session_interpolate(session, first, term_signed(second, !is_named)) : 0;
  if (!result) return false;
  if (is_named) {
    text_add(reply, "(define-fun ");
    print_name(reply, command->items[1].name->text);
    text_add(reply, " () Bool ");
  }
  print_term(session->context, reply, result);
  text_add(reply, is_named ? ")" : "");
  return true;
}

bool run_get_interpolants(Script *script, const Expression *command) {
  SCOPED Terms formulas = {0};
  SCOPED Terms interpolants = {0};
  Expression list = {TOKEN_LIST, .items = command->items + 1, .count = command->count - 1};
  if (!read_formulas(script, &list, "get-interpolants", &formulas) ||
      !session_interpolate_sequence(&script->session, &formulas, &interpolants))
    return false;
  EACH (interpolant, interpolants) {
    text_add(&script->reply, interpolant_index ? "\n " : "(");
    print_term(script->session.context, &script->reply, interpolant);
  }
  text_add(&script->reply, ")");
  return true;
}

bool run_get_consequences(Script *script, const Expression *command) {
  Session *session = &script->session;
  SCOPED Terms assumptions = {0};
  SCOPED Terms terms = {0};
  SCOPED Terms pairs = {0};
  if (!read_formulas(script, command->items + 1, "get-consequences", &assumptions) ||
      !reader_expect_list(&script->reader, command->items + 2, 0, SIZE_MAX, "a list of terms"))
    return false;
  EACH_ITEM (item, command->items + 2, 0) {
    PUSH(terms, read_term(&script->reader, item));
    if (!LAST(terms)) return false;
  }
  if (script->targets.count || session->certifying)
    return fail(&session->error, "get-consequences goes with neither objectives nor certificates");
  if (!script_check(script, &assumptions) ||
      (session->verdict == VERDICT_SAT && !session_find_consequences(session, &terms, &pairs)))
    return false;
  text_add(&script->reply, verdict_name(session->verdict));
  EACH (part, pairs) {
    text_add(&script->reply, part_index % 2 ? " " : "\n(=> ");
    print_term(session->context, &script->reply, part);
    text_add(&script->reply, part_index % 2 ? ")" : "");
  }
  return true;
}
