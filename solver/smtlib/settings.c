/* The commands that set and get options and information. */
#include <errno.h>
#include <strings.h>

#include "core/print.h"
#include "solver/smtlib/script.h"

void channel_close(Channel *channel) {
  if (channel->owned) fclose(channel->file);
  free(channel->name);
}

static const char *read_keyword(Script *script, const Expression *command) {
  if (command->items[1].kind == TOKEN_KEYWORD) return command->items[1].name->text + 1;
  REJECT(&script->reader, command->items + 1, "expected a keyword, which starts with a colon");
  return NULL;
}

bool run_set_logic(Script *script, const Expression *command) {
  const Name *name = reader_expect_symbol(&script->reader, command->items + 1);
  if (!name) return false;
  free(script->logic);
  script->logic = copy_string(name->text);
  script->session.expects_horn = !strcmp(name->text, "HORN");
  script->reader.real_numerals =
      !script->has_declared &&
      (strstr(name->text, "LRA") || strstr(name->text, "NRA") || strstr(name->text, "RDL"));
  return true;
}

static void reset_channel(Channel *channel, FILE *standard) {
  channel_close(channel);
  *channel = (Channel){.file = channel->file ? standard : NULL};
}

void reset_settings(Script *script) {
  script->switches = (Switches){0};
  bool dialect = speaks_z3(script);
  script->session.context->options = script->initial_options;
  script->session.context->options.speaks_z3 = dialect;
  script->has_declared = script->reader.real_numerals = false;
  script->verbosity = 0;
  script->steps_at_reset = script->session.context->budget.steps;
  script->session.expects_horn = false;
  free(script->logic);
  script->logic = NULL;
  reset_channel(&script->regular, stdout);
  reset_channel(&script->diagnostic, stderr);
}

bool run_set_info(Script *script, const Expression *command) {
  return read_keyword(script, command);
}

static bool *find_switch(Switches *switches, const char *name) {
  const struct {
    const char *name;
    bool *value;
  } table[] = {{"print-success", &switches->print_success},
               {"global-declarations", &switches->global_declarations},
               {"global-decls", &switches->global_declarations},
               {"model.v2", &switches->tabular_models},
               {"unsat_core", &switches->produce_unsat_cores},
               {"produce-unsat-cores", &switches->produce_unsat_cores},
               {"produce-assertions", &switches->produce_assertions},
               {"interactive-mode", &switches->produce_assertions},
               {"produce-models", &switches->produce_models},
               {"produce-assignments", &switches->produce_assignments},
               {"produce-unsat-assumptions", &switches->produce_unsat_assumptions},
               {"produce-proofs", &switches->produce_proofs},
               {"produce-interpolants", &switches->produce_interpolants},
               {"incremental", &switches->incremental}};
  for (size_t i = 0; i < LENGTH(table); i++)
    if (!strcasecmp(table[i].name, name)) return table[i].value;
  return NULL;
}

/* A library has no files of its own, and opens none for a script. */
static Channel *find_channel(Script *script, const char *name) {
  if (!script->regular.file) return NULL;
  if (!strcmp(name, "regular-output-channel")) return &script->regular;
  return strcmp(name, "diagnostic-output-channel") ? NULL : &script->diagnostic;
}

const Option *find_script_option(const char *name) {
  static const char *const aliases[][2] = {{"reproducible-resource-limit", "rlimit"},
                                           {"rlimit", "rlimit"},
                                           {"smt.rlimit", "rlimit"},
                                           {"random-seed", "seed"},
                                           {"smt.random_seed", "seed"},
                                           {"smt.random-seed", "seed"},
                                           {"smt.mbqi", "mbqi"},
                                           {"mbqi", "mbqi"},
                                           {"smt.qi.eager_threshold", "eager-generations"},
                                           {"smt.qi.lazy_threshold", "generations"},
                                           {"smt.core.minimize", "minimal-cores"},
                                           {"sat.core.minimize", "minimal-cores"},
                                           {"minimal-unsat-cores", "minimal-cores"},
                                           {"pp.decimal", "decimal"},
                                           {"pp.decimal_precision", "decimal-places"},
                                           {"pp.decimal-precision", "decimal-places"},
                                           {"memory_max_size", "memory"}};
  for (size_t i = 0; i < LENGTH(aliases); i++)
    if (!strcasecmp(name, aliases[i][0])) return option_find(aliases[i][1]);
  return option_find(name);
}

bool is_time_limit(const char *name) {
  static const char *const names[] = {"timeout", "soft_timeout", "smt.timeout", "smt.soft_timeout",
                                      "solver.timeout"};
  for (size_t i = 0; i < LENGTH(names); i++)
    if (!strcasecmp(name, names[i])) return true;
  return false;
}

/* z3's own options have a module, an underscore or capitals, which no standard one has. Its clients
 * expect no reply to them. */
static bool tunes_z3(const char *name) {
  return strpbrk(name, "._ABCDEFGHIJKLMNOPQRSTUVWXYZ") ||
         is_one_of(name, "auto-config model proof verbose warning encoding");
}

static bool set_channel(Script *script, Channel *channel, const Expression *value) {
  if (value->kind != TOKEN_STRING)
    return REJECT(&script->reader, value, "expected a file name in double quotes");
  FILE *standard = !strcmp(value->text, "stdout")   ? stdout
                   : !strcmp(value->text, "stderr") ? stderr
                                                    : NULL;
  FILE *file = standard ? standard : fopen(value->text, "ae");
  if (!file)
    return REJECT(&script->reader, value, "cannot open %s: %s", value->text, strerror(errno));
  channel_close(channel);
  *channel = (Channel){file, copy_string(value->text), !standard};
  return true;
}

/* In a script, `:timeout` is in milliseconds, as z3's clients expect. */
static bool set_milliseconds(Script *script, const Expression *value) {
  if (value->kind != TOKEN_NUMERAL || value->text[0] == '-' || strlen(value->text) > 12)
    return REJECT(&script->reader, value, "expected a number of milliseconds");
  script->session.context->options.timeout = (double)strtoll(value->text, NULL, 10) / 1000;
  return true;
}

/* The standard allows any numeral; its last 15 digits count. */
static bool set_seed(Script *script, const Expression *value) {
  const char *digits = expression_text(value);
  if (value->kind == TOKEN_NUMERAL && *digits != '-' && strlen(digits) > 15)
    digits += strlen(digits) - 15;
  return option_set(&script->session.context->options, option_find("seed"), digits,
                    &script->session.error);
}

static bool set_switch(Script *script, bool *flag, const char *name, const Expression *value) {
  if (!expression_is(value, "true") && !expression_is(value, "false"))
    return REJECT(&script->reader, value, "option %s takes true or false", name);
  if (flag == &script->switches.global_declarations && script->has_declared &&
      *flag != expression_is(value, "true"))
    return REJECT(&script->reader, value, "option %s must be set before the first declaration",
                  name);
  *flag = expression_is(value, "true");
  return true;
}

bool run_set_option(Script *script, const Expression *command) {
  const char *name = read_keyword(script, command);
  if (!name) return false;
  const Expression *value = command->items + command->count - 1;
  Options *options = &script->session.context->options;
  bool *flag = find_switch(&script->switches, name);
  if (flag) return set_switch(script, flag, name, value);
  if (find_channel(script, name)) return set_channel(script, find_channel(script, name), value);
  if (is_time_limit(name)) return set_milliseconds(script, value);
  if (!strcmp(name, "random-seed")) return set_seed(script, value);
  if (!strcmp(name, "opt.priority")) {
    if (!is_one_of(expression_text(value), "lex box pareto"))
      return REJECT(&script->reader, value, "expected lex, box or pareto");
    script->switches.independent_objectives = expression_is(value, "box");
    script->switches.pareto_objectives = expression_is(value, "pareto");
    return true;
  }
  if (find_script_option(name))
    return session_set_option(&script->session, options, find_script_option(name),
                              expression_text(value));
  if (!strcmp(name, "verbosity")) {
    if (!reader_expect_count(&script->reader, value, &script->verbosity)) return false;
    options->verbose = script->verbosity > 0;
  } else if (!script->simplifying && !tunes_z3(name)) {
    text_add(&script->reply, "unsupported");
  }
  return true;
}

bool run_get_option(Script *script, const Expression *command) {
  const char *name = read_keyword(script, command);
  if (!name) return false;
  const Options *options = &script->session.context->options;
  const bool *flag = find_switch(&script->switches, name);
  const Channel *channel = find_channel(script, name);
  if (flag) text_add(&script->reply, *flag ? "true" : "false");
  else if (channel)
    print_string(&script->reply, channel->name             ? channel->name
                                 : channel->file == stdout ? "stdout"
                                                           : "stderr");
  else if (!strcmp(name, "timeout")) text_format(&script->reply, "%.0f", 1000 * options->timeout);
  else if (find_script_option(name))
    option_print_value(&script->reply, options, find_script_option(name));
  else if (!strcmp(name, "verbosity"))
    text_format(&script->reply, "%zu",
                script->verbosity ? script->verbosity : (size_t)options->verbose);
  else text_add(&script->reply, "unsupported");
  return true;
}

static unsigned long long count_steps(const Script *script) {
  return script->session.context->budget.steps - (speaks_z3(script) ? script->steps_at_reset : 0);
}

void script_print_statistics(const Script *script, Text *text) {
  statistics_print(text, &script->session.context->statistics);
  text->count--;
  if (script->session.checked && !script->session.verdict)
    text_format(text, "\n :reason-unknown %s", script->session.reason);
  text_format(text, "\n :rlimit-count %llu)", count_steps(script));
}

static const char *z3_reason(const char *reason) {
  static const char *const reasons[][2] = {{"timeout", "timeout"},
                                           {"resourceout", "canceled"},
                                           {"interrupted", "canceled"},
                                           {"memout", "memout"}};
  for (size_t i = 0; i < LENGTH(reasons); i++)
    if (!strcmp(reason, reasons[i][0])) return reasons[i][1];
  return "(incomplete quantifiers)";
}

static bool reply_reason(Script *script) {
  const Session *session = &script->session;
  const char *quote = speaks_z3(script) ? "\"" : "";
  if (!session->checked && !speaks_z3(script))
    return session_require(&script->session, VERDICT_UNKNOWN);
  text_add(&script->reply, "(:reason-unknown ");
  if (!session->checked)
    print_string(&script->reply, "state of the most recent check-sat command is not known");
  else if (session->verdict) print_string(&script->reply, "");
  else if (session->lacking && !strcmp(session->reason, "incomplete"))
    text_format(&script->reply, "%s(incomplete (theory %s))%s", quote, session->lacking, quote);
  else if (speaks_z3(script)) print_string(&script->reply, z3_reason(session->reason));
  else text_add(&script->reply, session->reason);
  text_add(&script->reply, ")");
  return true;
}

bool run_get_info(Script *script, const Expression *command) {
  /* In the standard's dialect, and in z3's. */
  static const char *const facts[][3] = {{"name", "\"Sente\"", "\"Z3\""},
                                         {"version", "\"" SENTE_VERSION "\"", "\"" Z3_VERSION "\""},
                                         {"authors", "\"The Sente developers\"", NULL},
                                         {"error-behavior", "continued-execution", NULL}};
  const char *name = read_keyword(script, command);
  if (!name) return false;
  if (!strcmp(name, "reason-unknown")) return reply_reason(script);
  for (size_t i = 0; i < LENGTH(facts); i++)
    if (!strcmp(name, facts[i][0]))
      text_format(&script->reply, "(:%s %s)", name,
                  facts[i][1 + (speaks_z3(script) && facts[i][2])]);
  if (!strcmp(name, "all-statistics")) script_print_statistics(script, &script->reply);
  if (!strcmp(name, "assertion-stack-levels"))
    text_format(&script->reply, "(:%s %zu)", name, script->scopes.count);
  if (!strcmp(name, "rlimit")) text_format(&script->reply, "(:%s %llu)", name, count_steps(script));
  if (!script->reply.count) text_add(&script->reply, "unsupported");
  return true;
}
