#include "solver/smtlib/expression.h"

#include "core/print.h"

enum { BLOCK_SIZE = 32768 };

static void release_blocks(Parser *parser, size_t kept) {
  while (parser->blocks.count > kept) free(POP(parser->blocks));
  parser->room = kept ? BLOCK_SIZE : 0;
}

void parser_release(Parser *parser) {
  release_blocks(parser, 0);
  free(parser->blocks.items);
  free(parser->pending.items);
  free(parser->token.items);
}

static size_t padded(size_t size) { return (size + 7) & ~(size_t)7; }

static void *keep(Parser *parser, const void *bytes, size_t size) {
  if (padded(size) >= parser->room) {
    parser->room = padded(size) < BLOCK_SIZE ? BLOCK_SIZE : padded(size);
    PUSH(parser->blocks, reallocate(NULL, parser->room, 1));
  }
  parser->room -= padded(size);
  return memcpy(LAST(parser->blocks) + parser->room, bytes, size);
}

static void complain(Parser *parser, Position position, const char *cause) {
  if (!parser->error->count) parser->error_position = position;
  fail(parser->error, "%s", cause);
}

static bool is_digit(int byte) { return byte >= '0' && byte <= '9'; }

static inline bool is_word_byte(int byte) {
  return byte > ' ' && byte < 127 && byte != '(' && byte != ')' && byte != ';' && byte != '"' &&
         byte != '|';
}

static void skip_blanks(Source *source) {
  bool comment = false;
  for (int byte; (byte = source_peek(source)) != END_OF_SOURCE; source_advance(source)) {
    comment = byte == ';' || (comment && byte != '\n' && byte != '\r');
    /* 0x1A is the end-of-file mark of old Windows editors. */
    if (!comment && byte != ' ' && (byte < '\t' || byte > '\r') && byte != 0x1A) return;
  }
}

static void read_delimited(Parser *parser, Source *source, char delimiter) {
  Position start = source->position;
  source_advance(source);
  for (int byte; (byte = source_peek(source)) != END_OF_SOURCE;) {
    source_advance(source);
    if (byte == delimiter && (delimiter != '"' || source_peek(source) != '"')) return;
    if (byte == delimiter) source_advance(source);
    if (!byte) complain(parser, start, "a NUL byte cannot stand in a string or symbol");
    else if (byte != '\r' || source_peek(source) != '\n') PUSH(parser->token, (char)byte);
  }
  complain(parser, start,
           delimiter == '"' ? "this string is never closed" : "this quoted symbol is never closed");
}

/* A leading minus is not standard, but people write it. */
static TokenKind classify(Parser *parser, Position position) {
  const char *word = parser->token.items, *at = word + (*word == '-');
  if (*word == ':') return TOKEN_KEYWORD;
  if (*word == '#') return TOKEN_BITS;
  if (!is_digit(*at)) return TOKEN_SYMBOL;
  while (is_digit(*at)) at++;
  bool point = *at == '.';
  for (at += point; is_digit(*at);) at++;
  if (*at && *word != '-')
    complain(parser, position,
             "this is neither a number, such as 12 or 0.5, nor a symbol, which cannot start with a "
             "digit");
  if (!*at && at - word > NUMERAL_LENGTH_LIMIT)
    complain(parser, position, "this numeral is longer than the limit of 1000000 digits");
  return *at ? TOKEN_SYMBOL : point ? TOKEN_DECIMAL : TOKEN_NUMERAL;
}

static void refuse_byte(Parser *parser, Source *source) {
  SCOPED Text cause = {0};
  text_format(&cause, "byte 0x%02X may stand only in a comment, a string or a |quoted| symbol",
              (unsigned)source_peek(source));
  complain(parser, source->position, cause.items);
  source_advance(source);
}

/* A colon starts a keyword, so it ends the word before it. */
static void read_word(Parser *parser, Source *source) {
  int byte = source_peek(source);
  do {
    PUSH(parser->token, (char)byte);
    source_advance(source);
  } while (is_word_byte(byte = source_peek(source)) && byte != ':');
}

static Expression read_atom(Parser *parser, Source *source) {
  int first = source_peek(source);
  Expression atom = {.kind = first == '"' ? TOKEN_STRING : TOKEN_SYMBOL,
                     .quoted = first == '|',
                     .position = source->position};
  parser->token.count = 0;
  if (first == '"' || first == '|') read_delimited(parser, source, (char)first);
  else if (!is_word_byte(first)) refuse_byte(parser, source);
  else read_word(parser, source);
  PUSH(parser->token, 0);
  if (is_word_byte(first)) atom.kind = (uint8_t)classify(parser, atom.position);
  if (atom.kind <= TOKEN_KEYWORD) {
    atom.name = names_intern(parser->names, parser->token.items, parser->token.count - 1);
  } else {
    atom.count = (uint32_t)parser->token.count;
    atom.text = keep(parser, parser->token.items, parser->token.count);
  }
  return atom;
}

/* An open list waits in `pending`, and its count links it to the list around it. */
static size_t close_list(Parser *parser, size_t open) {
  Expression *list = &parser->pending.items[open - 1];
  size_t outer = list->count;
  list->count = (uint32_t)(parser->pending.count - open);
  list->items = keep(parser, list + 1, list->count * sizeof(Expression));
  parser->pending.count = open;
  return outer;
}

bool parser_read(Parser *parser, Source *source, Expression *expression) {
  size_t open = 0, depth = 0;
  release_blocks(parser, parser->blocks.count > 0);
  parser->pending.count = 0;
  do {
    skip_blanks(source);
    int byte = source_peek(source);
    if (byte == END_OF_SOURCE) break;
    if (byte == '(') {
      if (++depth > parser->nesting_limit)
        complain(parser, source->position, "parentheses nest deeper than the limit");
      else
        PUSH(parser->pending,
             {.kind = TOKEN_LIST, .count = (uint32_t)open, .position = source->position});
      open = depth > parser->nesting_limit ? open : parser->pending.count;
    } else if (byte != ')') {
      Expression atom = read_atom(parser, source);
      if (depth <= parser->nesting_limit) PUSH(parser->pending, atom);
    } else if (!depth) {
      complain(parser, source->position, "this parenthesis closes nothing");
      PUSH(parser->pending, {.kind = TOKEN_STRING, .count = 1, .text = ""});
    } else if (depth-- <= parser->nesting_limit) {
      open = close_list(parser, open);
    }
    if (byte == '(' || byte == ')') source_advance(source);
  } while (depth);
  if (source->error.count && (open || !parser->pending.count))
    complain(parser, source->position, source->error.items);
  if (open)
    complain(parser, parser->pending.items[0].position,
             "the input ends before this parenthesis is closed");
  while (open) open = close_list(parser, open);
  *expression = parser->pending.count ? parser->pending.items[0]
                                      : (Expression){.kind = TOKEN_STRING, .count = 1, .text = ""};
  return parser->pending.count;
}

static size_t content_size(const Expression *expression) {
  if (expression->kind != TOKEN_LIST) return padded(expression->count);
  size_t size = expression->count * sizeof(Expression);
  EACH_ITEM (item, expression, 0) size += content_size(item);
  return size;
}

/* Moves what `expression` points to into `space`, and returns the space that is left. */
static char *move_content(Expression *expression, char *space) {
  if (expression->kind == TOKEN_SYMBOL || expression->kind == TOKEN_KEYWORD) return space;
  if (expression->kind != TOKEN_LIST) {
    expression->text = memcpy(space, expression->text, expression->count);
    return space + padded(expression->count);
  }
  expression->items = memcpy(space, expression->items, expression->count * sizeof(Expression));
  space += expression->count * sizeof(Expression);
  for (size_t i = 0; i < expression->count; i++) space = move_content(expression->items + i, space);
  return space;
}

Expression *expression_copy(const Expression *expression) {
  Expression *copy = allocate(1, sizeof(Expression) + content_size(expression));
  *copy = *expression;
  move_content(copy, (char *)(copy + 1));
  return copy;
}

const char *expression_text(const Expression *expression) {
  return expression->kind == TOKEN_LIST      ? ""
         : expression->kind <= TOKEN_KEYWORD ? expression->name->text
                                             : expression->text;
}

void expression_print(Text *text, const Expression *expression) {
  if (expression->kind == TOKEN_STRING) {
    print_string(text, expression->text);
  } else if (expression->kind != TOKEN_LIST) {
    text_format(text, expression->quoted ? "|%s|" : "%s", expression_text(expression));
  } else {
    text_add(text, "(");
    EACH_ITEM (item, expression, 0) {
      if (item != expression->items) text_add(text, " ");
      expression_print(text, item);
    }
    text_add(text, ")");
  }
}

bool expression_is(const Expression *expression, const char *word) {
  return (expression->kind == TOKEN_SYMBOL || expression->kind == TOKEN_KEYWORD) &&
         expression->name->text[0] == word[0] && !strcmp(expression->name->text, word);
}

bool expression_starts(const Expression *expression, const char *word) {
  return expression->kind == TOKEN_LIST && expression->count && !expression->items->quoted &&
         expression_is(expression->items, word);
}
