/* S-expressions: SMT-LIB's tokens and parentheses, one command at a time. */
#pragma once

#include "solver/smtlib/names.h"
#include "solver/smtlib/source.h"

enum { NUMERAL_LENGTH_LIMIT = 1000000 };

typedef enum {
  TOKEN_LIST,
  TOKEN_SYMBOL,
  TOKEN_KEYWORD,
  TOKEN_NUMERAL,
  TOKEN_DECIMAL,
  TOKEN_STRING,
  TOKEN_BITS
} TokenKind;

struct Expression {
  uint8_t kind;
  bool quoted;
  uint32_t count; /* of a list's items, or of a literal's bytes */
  Position position;
  union {
    Expression *items;
    Name *name;       /* of a symbol or keyword */
    const char *text; /* of a literal */
  };
};

typedef struct {
  Names *names;
  uint32_t nesting_limit;
  VECTOR(char *) blocks; /* hold the last expression */
  size_t room;
  VECTOR(Expression) pending;
  Text token;
  Text *error;
  Position error_position;
} Parser;

void parser_release(Parser *parser);
/* Reads one expression, which lasts until the next call. False at the end of the source. After a
 * syntax error, which goes to the parser's `error`, it has skipped to the end of the expression,
 * and returns what it could make of it. */
bool parser_read(Parser *parser, Source *source, Expression *expression);

/* A copy in one block, for `free`. */
Expression *expression_copy(const Expression *expression);
void expression_print(Text *text, const Expression *expression);
/* Whether it is this symbol or keyword. Quotes make no difference. */
bool expression_is(const Expression *expression, const char *word);
/* Whether it is a list that starts with this reserved word. */
bool expression_starts(const Expression *expression, const char *word);
/* The text of an atom; "" for a list. */
const char *expression_text(const Expression *expression);

#define EACH_ITEM(name, list, first)                                                               \
  for (const Expression *name = (list)->items + (first); (name) < (list)->items + (list)->count;   \
       (name)++)
