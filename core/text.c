#include "core/text.h"

#include <stdarg.h>
#include <stdio.h>

void text_add_bytes(Text *text, const char *bytes, size_t count) {
  RESERVE(*text, text->count + count + 1);
  memcpy(text->items + text->count, bytes, count);
  text->count += count;
  text->items[text->count] = 0;
}

void text_add(Text *text, const char *string) { text_add_bytes(text, string, strlen(string)); }

__attribute__((format(printf, 2, 0))) static void add_formatted(Text *text, const char *format,
                                                                va_list arguments) {
  char *formatted = NULL;
  if (vasprintf(&formatted, format, arguments) < 0) abort();
  text_add(text, formatted);
  free(formatted);
}

void text_format(Text *text, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  add_formatted(text, format, arguments);
  va_end(arguments);
}

const char *text_string(const Text *text) { return text->count ? text->items : ""; }

int fail(Text *error, const char *format, ...) {
  if (error->count) return 0;
  va_list arguments;
  va_start(arguments, format);
  add_formatted(error, format, arguments);
  va_end(arguments);
  return 0;
}
