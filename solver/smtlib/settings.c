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
  script->session.context->options = script->initial_options;
  script->has_declared = script->reader.real_numerals = false;
  script->verbosity = 0;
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
               {"produce-unsat-cores", &switches->produce_unsat_cores},
               {"produce-assertions", &switches->produce_assertions},
               {"interactive-mode", &switches->produce_assertions},
               {"produce-models", &switches->produce_models},
               {"produce-assignments", &switches->produce_assignments},
               {"produce-unsat-assumptions", &switches->produce_unsat_assumptions},
               {"produce-proofs", &switches->produce_proofs},
               {"incremental", &switches->incremental}};
  for (size_t i = 0; i < LENGTH(table); i++)
    if (!strcmp(table[i].name, name)) return table[i].value;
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
                                           {"random-seed", "seed"},
                                           {"smt.random_seed", "seed"},
                                           {"smt.random-seed", "seed"},
                                           {"smt.mbqi", "mbqi"},
                                           {"mbqi", "mbqi"},
{"smt.qi.eager_threshold", "eager-generations"},
{"smt.qi.lazy_threshold", "generations"},
                                           {"memory_max_size", "memory"}};
  for (size_t i = 0; i < LENGTH(aliases); i++)
    if (!strcasecmp(name, aliases[i][0])) return option_find(aliases[i][1]);
  return option_find(name);
}

/* z3's own options have a module, an underscore or capitals, which no standard one has. Its clients
 * expect no reply to them. */
static bool tunes_z3(const char *name) {
  return strpbrk(name, "._ABCDEFGHIJKLMNOPQRSTUVWXYZ") || !strcmp(name, "auto-config");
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
  if (!strcmp(name, "timeout")) return set_milliseconds(script, value);
  if (!strcmp(name, "random-seed")) return set_seed(script, value);
  if (!strcmp(name, "opt.priority")) {
    script->switches.independent_objectives = expression_is(value, "box");
    return expression_is(value, "box") || expression_is(value, "lex") ||
           REJECT(&script->reader, value, "expected lex or box");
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

bool run_get_info(Script *script, const Expression *command) {
  static const char *const facts[][2] = {{"name", "\"Sente\""},
                                         {"version", "\"" SENTE_VERSION "\""},
                                         {"authors", "\"The Sente developers\""},
                                         {"error-behavior", "continued-execution"}};
  const char *name = read_keyword(script, command);
  const Session *session = &script->session;
  if (!name) return false;
  for (size_t i = 0; i < LENGTH(facts); i++)
    if (!strcmp(name, facts[i][0])) text_format(&script->reply, "(:%s %s)", name, facts[i][1]);
  if (!strcmp(name, "all-statistics"))
    statistics_print(&script->reply, &session->context->statistics);
  if (!strcmp(name, "assertion-stack-levels"))
    text_format(&script->reply, "(:%s %zu)", name, script->scopes.count);
  if (!strcmp(name, "reason-unknown")) {
    if (!session->checked) return session_require(&script->session, VERDICT_UNKNOWN);
    text_format(&script->reply, "(:%s %s)", name, session->verdict ? "\"\"" : session->reason);
  }
  if (!strcmp(name, "rlimit"))
    text_format(&script->reply, "(:%s %llu)", name,
                (unsigned long long)session->context->budget.steps);
  if (!script->reply.count) text_add(&script->reply, "unsupported");
  return true;
}
