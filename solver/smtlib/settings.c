/* The commands that set and get options and information. */
#include <errno.h>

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
  return true;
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

static const Option *find_option(const char *name) {
  return option_find(strcmp(name, "random-seed") ? name : "seed");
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

bool run_set_option(Script *script, const Expression *command) {
  const char *name = read_keyword(script, command);
  if (!name) return false;
  const Expression *value = command->items + command->count - 1;
  Options *options = &script->session.context->options;
  bool *flag = find_switch(&script->switches, name);
  if (flag && !expression_is(value, "true") && !expression_is(value, "false"))
    return REJECT(&script->reader, value, "option %s takes true or false", name);
  if (flag) *flag = expression_is(value, "true");
  else if (find_channel(script, name))
    return set_channel(script, find_channel(script, name), value);
  else if (!strcmp(name, "timeout")) return set_milliseconds(script, value);
  else if (find_option(name))
    return option_set(options, find_option(name), expression_text(value), &script->session.error);
  else if (!strcmp(name, "verbosity") && value->kind == TOKEN_NUMERAL)
    options->verbose = strcmp(value->text, "0") != 0;
  else if (!script->simplifying) text_add(&script->reply, "unsupported");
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
  else if (find_option(name)) option_print_value(&script->reply, options, find_option(name));
  else if (!strcmp(name, "verbosity")) text_format(&script->reply, "%.0f", options->verbose);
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
    if (!session_require(&script->session, VERDICT_UNKNOWN)) return false;
    text_format(&script->reply, "(:%s %s)", name, session->reason);
  }
  if (!script->reply.count) text_add(&script->reply, "unsupported");
  return true;
}
