#include "core/trace.h"

#include <stdarg.h>

#include "core/print.h"

static void print_list(Context *context, Text *text, const Terms *terms) {
  if (!terms->count) text_add(text, "nothing");
  EACH (term, *terms) {
    if (term_index) text_add(text, ", ");
    print_term(context, text, term);
  }
}

void trace_line(Context *context, const char *format, ...) {
  SCOPED Text line = {0};
  va_list arguments;
  va_start(arguments, format);
  text_add(&line, "; ");
  for (const char *at = format; *at; at++) {
    // NOLINTBEGIN(clang-analyzer-valist.Uninitialized)
    if (*at != '%') text_add_bytes(&line, at, 1);
    else if (*++at == 'd') text_format(&line, "%d", va_arg(arguments, int));
    else if (*at == 's') text_add(&line, va_arg(arguments, const char *));
    else if (*at == 't') print_term(context, &line, va_arg(arguments, Term));
    else print_list(context, &line, va_arg(arguments, const Terms *));
    // NOLINTEND(clang-analyzer-valist.Uninitialized)
  }
  va_end(arguments);
  /* A quoted name may hold a line break, which would end the comment. */
  EACH_PLACE (byte, line)
    if ((unsigned char)*byte < ' ') *byte = ' ';
  if (context->comment) context->comment(context->comment_state, line.items);
}
