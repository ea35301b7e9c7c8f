#include "core/options.h"

#include <stdio.h>

#include "core/print.h"

#define OPTION_ROW(field, name, initial, maximum, fractional, placeholder, help)                   \
  {name, placeholder, help, initial, maximum, fractional, offsetof(Options, field)},
static const Option table[] = {
    OPTIONS(OPTION_ROW){"engine", "NAME", "run one method alone",
                        .offset = offsetof(Options, engine)},
    {"trace", "TOPICS", "describe the work on standard error: game, projection, instances, spacer",
     .offset = offsetof(Options, trace)},
    {"dialect", "NAME", "reply as the standard says, or as z3 does",
     .offset = offsetof(Options, speaks_z3)}};

/* In the order of their bits. */
static const char *const topics[] = {"game", "projection", "instances", "spacer"};

static bool is_engine(const Option *option) { return option->offset == offsetof(Options, engine); }
static bool is_trace(const Option *option) { return option->offset == offsetof(Options, trace); }

static bool is_dialect(const Option *option) {
  return option->offset == offsetof(Options, speaks_z3);
}

static void store(Options *options, const Option *option, double value) {
  memcpy((char *)options + option->offset, &value, sizeof value);
}

Options options_default(void) {
  Options options = {.engine = "all"};
  for (size_t i = 0; !is_engine(table + i); i++) store(&options, &table[i], table[i].initial);
  return options;
}

const Option *option_find(const char *name) {
  for (size_t i = 0; i < LENGTH(table); i++)
    if (!strcmp(table[i].name, name)) return &table[i];
  return NULL;
}

/* Not strtod, which follows the host program's locale. Negative if malformed. */
static double read_number(const char *text, bool fractional) {
  double value = 0, unit = 1;
  bool point = false, digits = false;
  for (; *text; text++) {
    if (*text == '.' && fractional && !point) {
      point = true;
      continue;
    }
    if (*text < '0' || *text > '9') return -1;
    digits = true;
    value = 10 * value + (*text - '0');
    unit *= point ? 10 : 1;
  }
  return digits ? value / unit : -1;
}

static bool set_topics(Options *options, const char *list, Text *error) {
  unsigned chosen = 0;
  for (const char *word = list; *word && strcmp(list, "none") != 0; word += *word == ',') {
    size_t length = strcspn(word, ","), topic = 0;
    while (topic < LENGTH(topics) &&
           (strlen(topics[topic]) != length || strncmp(topics[topic], word, length) != 0))
      topic++;
    if (topic == LENGTH(topics))
      return fail(error,
                  "trace takes none, or some of game, projection, instances and spacer, not '%s'",
                  list);
    chosen |= 1U << topic;
    word += length;
  }
  options->trace = chosen;
  return true;
}

bool option_set(Options *options, const Option *option, const char *value, Text *error) {
  if (!option->placeholder) {
    if (strcmp(value, "true") != 0 && strcmp(value, "false") != 0)
      return fail(error, "option %s takes true or false, not '%s'", option->name, value);
    store(options, option, *value == 't');
    return true;
  }
  if (is_dialect(option)) {
    if (strcmp(value, "z3") != 0 && strcmp(value, "standard") != 0)
      return fail(error, "dialect takes standard or z3, not '%s'", value);
    options->speaks_z3 = *value == 'z';
    return true;
  }
  if (is_trace(option)) return set_topics(options, value, error);
  if (is_engine(option)) return snprintf(options->engine, sizeof options->engine, "%s", value) > 0;
  double number = read_number(value, option->fractional);
  if (!(number >= 0 && number <= option->maximum))
    return fail(error, "option %s takes a %snumber from 0 to %.0f, not '%s'", option->name,
                option->fractional ? "" : "whole ", option->maximum, value);
  store(options, option, number);
  return true;
}

static void print_number(Text *text, const Options *options, const Option *option) {
  double value;
  memcpy(&value, (const char *)options + option->offset, sizeof value);
  uint64_t thousandths =
      option->fractional ? (uint64_t)(1000 * value + 0.5) : 1000 * (uint64_t)value;
  if (!option->placeholder) text_add(text, thousandths ? "true" : "false");
  else text_format(text, "%llu", (unsigned long long)thousandths / 1000);
  if (thousandths % 1000) text_format(text, ".%03u", (unsigned)(thousandths % 1000));
}

static void print_topics(Text *text, unsigned chosen) {
  const char *separator = "\"";
  for (size_t i = 0; i < LENGTH(topics); i++) {
    if (!(chosen >> i & 1U)) continue;
    text_format(text, "%s%s", separator, topics[i]);
    separator = ",";
  }
  text_add(text, chosen ? "\"" : "none");
}

void option_print_value(Text *text, const Options *options, const Option *option) {
  if (is_engine(option)) text_add(text, options->engine);
  else if (is_dialect(option)) text_add(text, options->speaks_z3 ? "z3" : "standard");
  else if (is_trace(option)) print_topics(text, options->trace);
  else print_number(text, options, option);
}

void options_print_help(Text *text) {
  for (const Option *option = table; option < table + LENGTH(table); option++) {
    SCOPED Text flag = {0};
    bool on = !option->placeholder && option->initial != 0;
    text_format(&flag, "--%s%s %s", on ? "[no-]" : "", option->name,
                option->placeholder ? option->placeholder : "");
    text_format(text, "  %-23s %s", flag.items, option->help);
    if (on) text_add(text, " (on)");
    else if (option->initial != 0) text_format(text, " (%.0f)", option->initial);
    text_add(text, "\n");
  }
}

void statistics_note_quantifier(Statistics *statistics, const char *name, uint64_t instances) {
  size_t place = 0;
  if (!name) return;
  while (place + 1 < BUSIEST_COUNT &&
         strncmp(statistics->busiest[place].name, name, QUANTIFIER_NAME_SIZE - 1) != 0)
    place++;
  if (statistics->busiest[place].instances >= instances) return;
  snprintf(statistics->busiest[place].name, QUANTIFIER_NAME_SIZE, "%s", name);
  statistics->busiest[place].instances = instances;
  for (; place && statistics->busiest[place - 1].instances < instances; place--)
    SWAP(statistics->busiest[place - 1], statistics->busiest[place]);
}

void statistics_note_loop(Statistics *statistics, const char *loop, uint64_t depth) {
  if (depth <= statistics->loop_depth) return;
  snprintf(statistics->loop, LOOP_SIZE, "%s", loop);
  statistics->loop_depth = depth;
}

void statistics_note_method(Statistics *statistics, const char *name, uint64_t steps) {
  size_t place = 0;
  while (statistics->methods[place].name && statistics->methods[place].name != name) place++;
  assert(place + 1 < METHOD_LIMIT);
  statistics->methods[place].name = name;
  statistics->methods[place].steps += steps;
}

void statistics_print(Text *text, const Statistics *statistics) {
  const char *separator = "(";
#define PRINT_STATISTIC(field, name)                                                               \
  text_format(text, "%s:%s %llu", separator, name, (unsigned long long)statistics->field);         \
  separator = "\n ";
  STATISTICS(PRINT_STATISTIC)
  for (size_t i = 0; i < BUSIEST_COUNT && statistics->busiest[i].instances; i++) {
    text_format(text, "%s:instances-of (", separator);
    print_string(text, statistics->busiest[i].name);
    text_format(text, " %llu)", (unsigned long long)statistics->busiest[i].instances);
  }
  if (statistics->loop_depth) {
    text_format(text, "%s:matching-loop (", separator);
    print_string(text, statistics->loop);
    text_format(text, " %llu)", (unsigned long long)statistics->loop_depth);
  }
  for (size_t i = 0; statistics->methods[i].name; i++)
    text_format(text, "%s:steps-of-%s %llu", separator, statistics->methods[i].name,
                (unsigned long long)statistics->methods[i].steps);
  if (statistics->answering_method)
    text_format(text, "%s:answered-by %s", separator, statistics->answering_method);
  if (statistics->horn_engine)
    text_format(text, "%s:horn-engine %s", separator, statistics->horn_engine);
  text_add(text, ")");
}

void statistics_add(Statistics *total, const Statistics *part) {
  uint64_t level = total->horn_level > part->horn_level ? total->horn_level : part->horn_level;
#define ADD_STATISTIC(field, name) total->field += part->field;
  STATISTICS(ADD_STATISTIC)
  total->horn_level = level;
  total->answering_method = part->answering_method;
  for (size_t i = 0; part->methods[i].name; i++)
    statistics_note_method(total, part->methods[i].name, part->methods[i].steps);
  statistics_note_loop(total, part->loop, part->loop_depth);
  if (part->horn_engine) total->horn_engine = part->horn_engine;
  for (size_t i = 0; i < BUSIEST_COUNT; i++)
    statistics_note_quantifier(total, part->busiest[i].name, part->busiest[i].instances);
}
