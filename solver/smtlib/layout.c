#include "solver/smtlib/layout.h"

enum { WIDTH = 100, FIRST_INDENT = 4, DEEPEST_INDENT = 24 };

/* Where the token or parenthesis that starts here ends. */
static const char *skip_token(const char *at) {
  if (*at == '|' || *at == '"') return strchr(at + 1, *at) + 1;
  return at + (strchr("() ", *at) ? 1 : strcspn(at, "() "));
}

/* The end of the expression, or NULL if it is longer than `room`. */
static const char *end_within(const char *start, size_t room) {
  const char *at = start;
  for (int depth = 0; at == start || depth; at = skip_token(at)) {
    if ((size_t)(at - start) > room) return NULL;
    depth += (*at == '(') - (*at == ')');
  }
  return at;
}

static void start_line(Text *text, int depth) {
  int indent = FIRST_INDENT + depth;
  text_format(text, "\n%*s", indent < DEEPEST_INDENT ? indent : DEEPEST_INDENT, "");
}

/* Only lists that do not fit are ever open, so each space between their parts is a break, but for
 * the one after the operator. */
void break_lines(Text *text, size_t start) {
  SCOPED Text flat = {0};
  size_t line = start;
  while (line && text->items[line - 1] != '\n') line--;
  if (text->count - line <= WIDTH || text->items[start] != '(') return;
  text_add_bytes(&flat, text->items + start, text->count - start);
  text->count = start - 1;
  start_line(text, 0);
  int depth = 0;
  bool follows_operator = false;
  for (const char *at = text_string(&flat), *end = NULL; *at; at = end) {
    end = *at == '(' ? end_within(at, WIDTH - DEEPEST_INDENT) : NULL;
    depth += (*at == '(' && !end) - (*at == ')');
    if (!end) end = skip_token(at);
    if (*at == ' ' && !follows_operator) start_line(text, depth);
    else text_add_bytes(text, at, (size_t)(end - at));
    follows_operator = at > flat.items && at[-1] == '(' && *at != '(';
  }
}
