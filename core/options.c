#include "core/options.h"

#include <stdio.h>

#include "core/print.h"

#define OPTION_ROW(field, name, initial, maximum, fractional, placeholder, help)                   \
  {name, placeholder, help, initial, maximum, fractional, offsetof(Options, field)},
static const Option table[] = {OPTIONS(OPTION_ROW)};

static const char *const engine_names[] = {"all", "spacer", "guess", "unroll", "cells", "folds"};

static bool takes_name(const Option *option) { return option->offset == offsetof(Options, engine); }

static void store(Options *options, const Option *option, double value) {
  memcpy((char *)options + option->offset, &value, sizeof value);
}

Options options_default(void) {
  Options options = {0};
  for (size_t i = 0; i < LENGTH(table); i++) store(&options, &table[i], table[i].initial);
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

bool option_set(Options *options, const Option *option, const char *value, Text *error) {
  if (!option->placeholder) {
    if (strcmp(value, "true") != 0 && strcmp(value, "false") != 0)
      return fail(error, "option %s takes true or false, not '%s'", option->name, value);
    store(options, option, *value == 't');
    return true;
  }
  for (size_t i = 0; takes_name(option) && i < LENGTH(engine_names); i++)
    if (!strcmp(value, engine_names[i])) {
      store(options, option, (double)i);
      return true;
    }
  if (takes_name(option)) return fail(error, "there is no engine '%s'", value);
  double number = read_number(value, option->fractional);
  if (!(number >= 0 && number <= option->maximum))
    return fail(error, "option %s takes a %snumber from 0 to %.0f, not '%s'", option->name,
                option->fractional ? "" : "whole ", option->maximum, value);
  store(options, option, number);
  return true;
}

void option_print_value(Text *text, const Options *options, const Option *option) {
  double value;
  memcpy(&value, (const char *)options + option->offset, sizeof value);
  uint64_t thousandths =
      option->fractional ? (uint64_t)(1000 * value + 0.5) : 1000 * (uint64_t)value;
  if (takes_name(option)) text_add(text, engine_names[(size_t)value]);
  else if (!option->placeholder) text_add(text, thousandths ? "true" : "false");
  else text_format(text, "%llu", (unsigned long long)thousandths / 1000);
  if (thousandths % 1000) text_format(text, ".%03u", (unsigned)(thousandths % 1000));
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
  if (statistics->horn_engine)
    text_format(text, "%s:horn-engine %s", separator, engine_names[statistics->horn_engine]);
  text_add(text, ")");
}

void statistics_add(Statistics *total, const Statistics *part) {
  uint64_t level = total->horn_level > part->horn_level ? total->horn_level : part->horn_level;
#define ADD_STATISTIC(field, name) total->field += part->field;
  STATISTICS(ADD_STATISTIC)
  total->horn_level = level;
  if (part->horn_engine) total->horn_engine = part->horn_engine;
  for (size_t i = 0; i < BUSIEST_COUNT; i++)
    statistics_note_quantifier(total, part->busiest[i].name, part->busiest[i].instances);
}
