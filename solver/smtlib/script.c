#include "solver/smtlib/script.h"

#include "core/print.h"

/* A host program has no diagnostic channel, and finds the lines among the replies. */
static void write_comment(void *state, const char *line) {
  Script *script = state;
  if (script->diagnostic.file) fprintf(script->diagnostic.file, "%s\n", line);
  else text_format(&script->transcript, "%s\n", line);
}

void script_initialize(Script *script, uint32_t nesting_limit) {
  *script = (Script){.initial_options = options_default()};
  session_initialize(&script->session);
  script->session.context->nesting_limit = nesting_limit;
  script->session.context->comment = write_comment;
  script->session.context->comment_state = script;
  script->reader = (Reader){.context = script->session.context,
                            .error = &script->session.error,
                            .nesting_limit = nesting_limit};
  script->parser = (Parser){.names = &script->reader.names,
                            .nesting_limit = nesting_limit,
                            .error = &script->session.error};
}

/* Follows the session after it has dropped assertions. A global definition keeps its axiom. */
static void drop_notes(Script *script) {
  SCOPED Terms axioms = {0};
  while (script->notes.count > script->session.assertions.count) {
    Note note = POP(script->notes);
    free(note.text);
    if (note.definition && script->switches.global_declarations) PUSH(axioms, note.formula);
  }
  script->reader.path_labels.count = script->notes.count ? LAST(script->notes).path_labels : 0;
  while (axioms.count) script_assert(script, POP(axioms), (Note){.definition = true});
}

void script_release(Script *script) {
  EACH (note, script->notes) free(note.text);
  EACH (text, script->assumption_texts) free(text);
  drop_targets(script, 0);
  RELEASE(&script->targets, &script->objectives);
  reader_release(&script->reader);
  parser_release(&script->parser);
  session_release(&script->session);
  channel_close(&script->regular);
  channel_close(&script->diagnostic);
  free(script->notes.items);
  free(script->scopes.items);
  free(script->assumption_texts.items);
  free(script->logic);
  free(script->reply.items);
  free(script->transcript.items);
  free(script->first_error.items);
}

void script_assert(Script *script, Term formula, Note note) {
  Context *context = script->session.context;
  note.formula = formula;
  note.path_labels = script->reader.path_labels.count;
  PUSH(script->notes, note);
  session_assert(&script->session,
                 (Assertion){.formula = formula,
                             .tracked = note.label && script->cores_tracked,
                             .stop = formula ? STOP_NONE : context->budget.stop,
                             .partial = formula && term_has(context, formula, HAS_PARAMETER)});
}

/* Gives the polymorphic assertions the instances that a check with these assumptions calls for. */
static void script_instantiate(Script *script, const Terms *assumptions) {
  Session *session = &script->session;
  Term others = 0;
  for (size_t i = session->satisfied; i < session->assertions.count; i++) {
    if (!session->assertions.items[i].partial) continue;
    if (!others) {
      SCOPED Terms formulas = {0};
      APPEND(formulas, *assumptions);
      EACH (note, script->notes)
        if (note.formula) PUSH(formulas, note.formula);
      others = term_tuple(session->context, 0, &formulas);
    }
    session->assertions.items[i].formula =
        instantiate_formula(&script->reader, script->notes.items[i].formula, others);
  }
}

bool script_check(Script *script, const Terms *assumptions) {
  if (script->cores_tracked != script->switches.produce_unsat_cores)
    EACH (note, script->notes)
      script->session.assertions.items[note_index].tracked = note.label && !script->cores_tracked;
  script->cores_tracked = script->switches.produce_unsat_cores;
  while (script->assumption_texts.count) free(POP(script->assumption_texts));
  EACH (assumption, *assumptions)
    if (!session_require_monomorphic(&script->session, assumption)) return false;
  script_instantiate(script, assumptions);
  if (script->targets.count && script->session.certifying)
    return fail(&script->session.error, "certificates do not cover objectives");
  const Statistics *statistics = &script->session.context->statistics;
  uint64_t unchecked = statistics->unchecked_models;
  bool checked = script->targets.count ? check_with_objectives(script, assumptions)
                                       : session_check(&script->session, assumptions);
  if (statistics->unchecked_models > unchecked && script->diagnostic.file)
    fputs("; the model was not checked: the input cannot be evaluated in it\n",
          script->diagnostic.file);
  return checked;
}

void script_push(Script *script) {
  PUSH(script->scopes, script->reader.names.declarations.count);
  session_push(&script->session);
}

bool script_pop(Script *script, size_t count) {
  if (count > script->scopes.count)
    return fail(&script->session.error, "cannot pop %zu scopes: %zu are open", count,
                script->scopes.count);
  while (count--) {
    drop_targets(script, script->scopes.count);
    size_t declarations = POP(script->scopes);
    if (!script->switches.global_declarations) names_truncate(&script->reader.names, declarations);
    session_pop(&script->session);
  }
  drop_notes(script);
  return true;
}

static bool run_scope(Script *script, const Expression *command) {
  size_t count = 1;
  if (command->count > 1 && !reader_expect_count(&script->reader, command->items + 1, &count))
    return false;
  if (expression_is(command->items, "pop")) return script_pop(script, count);
  while (count--) script_push(script);
  return true;
}

static bool run_reset_assertions(Script *script, const Expression *command) {
  (void)command;
  if (!script->switches.global_declarations) names_truncate(&script->reader.names, 0);
  script->scopes.count = 0;
  drop_targets(script, 0);
  session_reset_assertions(&script->session);
  drop_notes(script);
  return true;
}

static bool run_reset(Script *script, const Expression *command) {
  if (script->switches.print_success) text_add(&script->reply, "success");
  reset_settings(script);
  script->session.pinned = script->session.exported;
  return run_reset_assertions(script, command);
}

static const Name *find_label(const Expression *formula) {
  for (; expression_starts(formula, "!"); formula = formula->items + 1)
    EACH_ITEM (item, formula, 2)
      if (expression_is(item, ":named")) return item[1].name;
  return NULL;
}

static bool run_assert(Script *script, const Expression *command) {
  Term formula = read_term_of_sort(&script->reader, command->items + 1, SORT_BOOL, "assert");
  Text text = {0};
  /* Reaching a limit is no fault of the input: the checks that follow will answer unknown. */
  if (!formula && script->session.context->budget.stop == STOP_NONE) return false;
  if (script->switches.produce_assertions) expression_print(&text, command->items + 1);
  script_assert(script, formula,
                (Note){.label = formula ? find_label(command->items + 1) : NULL,
                       .text = text.items,
                       .line = command->position.line});
  return true;
}

static bool run_define_recursive(Script *script, const Expression *command) {
  Term axiom = read_recursive_functions(&script->reader, command);
  if (axiom) script_assert(script, axiom, (Note){.definition = true});
  return axiom;
}

static bool run_echo(Script *script, const Expression *command) {
  if (command->items[1].kind != TOKEN_STRING)
    return REJECT(&script->reader, command->items + 1, "expected a string");
  (speaks_z3(script) ? text_add : print_string)(&script->reply, command->items[1].text);
  script->has_replied = true;
  return true;
}

static bool run_exit(Script *script, const Expression *command) {
  (void)command;
  return script->exited = true;
}

typedef struct {
  const char *name, *arguments;
  size_t fewest, most;
  Command *run;
  bool (*declare)(Reader *, const Expression *);
} Entry;

static const Entry commands[] = {
    {"assert", " term", 1, 1, run_assert, NULL},
    {"declare-fun", " name (sort ...) sort", 3, 3, NULL, read_declare_function},
    {"declare-const", " name sort", 2, 2, NULL, read_declare_function},
    {"define-fun", " name ((name sort) ...) sort term", 4, 4, NULL, read_define_function},
    {"define-const", " name sort term", 3, 3, NULL, read_define_function},
    {"define-fun-rec", " name ((name sort) ...) sort term", 4, 4, run_define_recursive, NULL},
    {"define-funs-rec", " (signature ...) (term ...)", 2, 2, run_define_recursive, NULL},
    {"declare-sort", " name arity", 1, 2, NULL, read_declare_sort},
    {"declare-sort-parameter", " name", 1, 1, NULL, read_declare_sort_parameter},
    {"define-sort", " name (name ...) sort", 3, 3, NULL, read_define_sort},
    {"declare-datatype", " name (constructor ...)", 2, 2, NULL, read_datatypes},
    {"declare-datatypes", " ((name arity) ...) ((constructor ...) ...)", 2, 2, NULL,
     read_datatypes},
    {"check-sat", " literal ...", 0, SIZE_MAX - 1, run_check_sat, NULL},
    {"check-sat-assuming", " (term ...)", 1, 1, run_check_sat, NULL},
    {"push", " numeral", 0, 1, run_scope, NULL},
    {"pop", " numeral", 0, 1, run_scope, NULL},
    {"reset", "", 0, 0, run_reset, NULL},
    {"reset-assertions", "", 0, 0, run_reset_assertions, NULL},
    {"set-logic", " name", 1, 1, run_set_logic, NULL},
    {"set-info", " keyword value", 1, 2, run_set_info, NULL},
    {"set-option", " keyword value", 1, 2, run_set_option, NULL},
    {"get-option", " keyword", 1, 1, run_get_option, NULL},
    {"get-info", " keyword", 1, 1, run_get_info, NULL},
    {"get-model", "", 0, 0, run_get_model, NULL},
    {"get-value", " (term ...)", 1, 1, run_get_value, NULL},
    {"get-assignment", "", 0, 0, run_get_assignment, NULL},
    {"get-assertions", "", 0, 0, run_get_assertions, NULL},
    {"get-unsat-core", "", 0, 0, run_get_unsat_core, NULL},
    {"get-unsat-assumptions", "", 0, 0, run_get_unsat_assumptions, NULL},
    {"get-proof", "", 0, 0, run_get_proof, NULL},
    {"declare-rel", " name (sort ...)", 2, SIZE_MAX - 1, NULL, read_declare_relation},
    {"declare-var", " name sort", 2, 2, NULL, read_declare_variable},
    {"rule", " term name", 1, 2, run_rule, NULL},
    {"query", " term", 1, SIZE_MAX - 1, run_query, NULL},
    {"minimize", " term", 1, 1, run_objective, NULL},
    {"maximize", " term", 1, 1, run_objective, NULL},
    {"assert-soft", " term :weight number :id name", 1, 5, run_assert_soft, NULL},
    {"get-objectives", "", 0, 0, run_get_objectives, NULL},
    {"simplify", " term", 1, SIZE_MAX - 1, run_simplify, NULL},
    {"eval", " term", 1, 3, run_eval, NULL},
    {"apply", " tactic", 1, SIZE_MAX - 1, run_apply, NULL},
    {"check-sat-using", " tactic", 1, SIZE_MAX - 1, run_check_sat, NULL},
    {"labels", "", 0, 0, run_labels, NULL},
    {"get-qe", " term", 1, 1, run_get_qe, NULL},
    {"get-qel", " term :axioms (term ...)", 1, 3, run_get_qel, NULL},
    {"get-mbp", " term", 1, 1, run_get_mbp, NULL},
    {"get-interpolant", " term term", 2, 2, run_get_interpolant, NULL},
    {"get-interpolants", " term term ...", 2, SIZE_MAX - 1, run_get_interpolants, NULL},
    {"get-consequences", " (term ...) (term ...)", 2, 2, run_get_consequences, NULL},
    {"get-strategy", "", 0, 0, run_get_strategy, NULL},
    {"echo", " string", 1, 1, run_echo, NULL},
    {"exit", "", 0, 0, run_exit, NULL},
};

static const char *command_name(const Expression *command) {
  return command->kind == TOKEN_LIST && command->count && command->items->kind == TOKEN_SYMBOL
             ? command->items->name->text
             : "";
}

static bool dispatch(Script *script, const Expression *command) {
  const char *name = command_name(command);
  if (!*name) return fail(&script->session.error, "expected a command, such as (assert ...)");
  for (const Entry *entry = commands; entry < commands + LENGTH(commands); entry++) {
    if (strcmp(entry->name, name) != 0) continue;
    if (command->count <= entry->fewest || command->count > entry->most + 1)
      return fail(&script->session.error, "expected (%s%s)", name, entry->arguments);
    if (script->simplifying && (!strncmp(name, "get-", 4) || entry->run == run_echo)) return true;
    return entry->run ? entry->run(script, command) : entry->declare(&script->reader, command);
  }
  return fail(&script->session.error, "unknown command %s", name);
}

/* Whether a failed command may have been meant to constrain the problem. */
static bool may_assert(const Expression *command) {
  const char *name = command_name(command);
  if (!strncmp(name, "assert", 6) || strstr(name, "-rec") || !strcmp(name, "rule")) return true;
  for (size_t i = 0; command->kind == TOKEN_LIST && i < command->count; i++)
    if (expression_starts(command->items + i, "assert")) return true;
  for (size_t i = 0; i < LENGTH(commands); i++)
    if (!strcmp(commands[i].name, name)) return false;
  return command->kind == TOKEN_LIST && command->count > 1 && strncmp(name, "get-", 4) != 0 &&
         strncmp(name, "check-", 6) != 0;
}

/* The reply is one line, whatever names the cause quotes. */
static void report(Script *script, const Source *source, Position position) {
  SCOPED Text message = {0};
  text_format(&message, "%s:%u:%u: %s", source->name, position.line, position.column,
              script->session.error.items);
  EACH (byte, message)
    if ((unsigned char)byte < ' ') message.items[byte_index] = ' ';
  fail(&script->first_error, "%s", message.items);
  script->reply.count = 0;
  text_add(&script->reply, "(error ");
  print_string(&script->reply, message.items);
  text_add(&script->reply, ")");
  script->error_count++;
}

static void send_reply(Script *script) {
  if (!script->reply.count && !script->has_replied) return;
  script->has_replied = false;
  text_add(&script->reply, "\n");
  if (!script->regular.file) text_add(&script->transcript, script->reply.items);
  else if (fputs(script->reply.items, script->regular.file) < 0 || fflush(script->regular.file))
    script->error_count += script->exited = true;
  script->reply.count = 0;
}

enum { LEAST_READING_SECONDS = 1 };

void script_begin_command(Script *script) {
  Context *context = script->session.context;
  script->session.error.count = 0;
  script->reader.position.line = 0;
  script->reader.share_expansions = !script->session.certifying;
  map_clear(&script->reader.expansions);
  /* A client's short time limit is meant for its checks. An assertion that it cut off would be
   * lost. */
  Options lenient = context->options;
  if (lenient.timeout > 0 && lenient.timeout < LEAST_READING_SECONDS)
    lenient.timeout = LEAST_READING_SECONDS;
  budget_start(&context->budget, &lenient);
}

static void execute(Script *script, const Source *source, const Expression *command) {
  Reader *reader = &script->reader;
  size_t declarations = reader->names.declarations.count;
  size_t assertions = script->notes.count, checks = script->check_count;
  int32_t serial = reader->serial;
  bool parsed = !script->session.error.count;
  if (parsed) script_begin_command(script);
  if (parsed && dispatch(script, command)) {
    if (reader->names.declarations.count > declarations) {
      script->has_declared = true;
      session_keep_terms(&script->session, script->switches.global_declarations);
    } else if (script->notes.count == assertions && script->check_count == checks) {
      reader->serial = serial; /* the checker of certificates does not read questions */
    }
    if (!script->reply.count && !script->has_replied && script->switches.print_success &&
        !script->simplifying)
      text_add(&script->reply, "success");
    return;
  }
  reader_locate(reader, command);
  report(script, source, parsed ? reader->position : script->parser.error_position);
  names_truncate(&reader->names, declarations);
  if (may_assert(command)) script_assert(script, 0, (Note){0});
}

void script_run(Script *script, Source *source) {
  for (bool more = true; more && !script->exited;) {
    Expression command;
    script->session.error.count = 0;
    more = parser_read(&script->parser, source, &command);
    if (more || script->session.error.count) execute(script, source, &command);
    send_reply(script);
  }
}
