/* The reader's checks on the shape of expressions, and its messages. */
#include "solver/smtlib/reader.h"

enum { COUNT_DIGITS = 6 };

void reader_release(Reader *reader) {
  free(reader->path_labels.items);
  names_release(&reader->names);
  free(reader->expansions.entries);
  free(reader->locals.items);
}

int reader_locate(Reader *reader, const Expression *where) {
  if (!reader->position.line && where) reader->position = where->position;
  return 0;
}

bool reader_expect_list(Reader *reader, const Expression *list, size_t fewest, size_t most,
                        const char *form) {
  return (list->kind == TOKEN_LIST && list->count >= fewest && list->count <= most) ||
         REJECT(reader, list, "expected %s", form);
}

Name *reader_expect_symbol(Reader *reader, const Expression *symbol) {
  if (symbol->kind == TOKEN_SYMBOL) return symbol->name;
  REJECT(reader, symbol, "expected a symbol");
  return NULL;
}

bool reader_expect_count(Reader *reader, const Expression *numeral, size_t *count) {
  if (numeral->kind != TOKEN_NUMERAL || numeral->text[0] == '-' ||
      strlen(numeral->text) > COUNT_DIGITS)
    return REJECT(reader, numeral, "expected a numeral below 1000000");
  *count = strtoul(numeral->text, NULL, 10);
  return true;
}

bool reader_expect_index(Reader *reader, const Expression *indexed, size_t place, size_t least,
                         size_t *index) {
  if (place + 2 >= indexed->count) return REJECT(reader, indexed, "an index is missing");
  return reader_expect_count(reader, indexed->items + place + 2, index) &&
         (*index >= least ||
          REJECT(reader, indexed->items + place + 2, "this index of %s must be at least %zu",
                 expression_text(indexed->items + 1), least));
}

bool is_one_of(const char *name, const char *names) {
  size_t length = strlen(name);
  for (const char *at = names; length && (at = strstr(at, name)); at++)
    if ((at == names || at[-1] == ' ') && (!at[length] || at[length] == ' ')) return true;
  return false;
}

static const char *unsupported_theory(const char *name) {
  /* Words to be found whole, or as prefixes if they end in a star. */
  static const struct {
    const char *theory, *words;
  } theories[] = {{"these non-linear functions", "real.pi int.pow2 iand"},
                  {"sets, bags and tuples", "Bag Tuple Relation set.* bag.* rel.* tuple*"}};
  for (size_t i = 0; i < LENGTH(theories); i++)
    for (const char *word = theories[i].words; *word; word += strspn(word, " ")) {
      size_t length = strcspn(word, " "), prefix = length > 2 && word[length - 1] == '*';
      if (!strncmp(word, name, length - prefix) && (prefix || !name[length]))
        return theories[i].theory;
      word += length;
    }
  return NULL;
}

int reader_reject_unknown(Reader *reader, const Expression *where, const char *what,
                          const char *name) {
  const char *theory = unsupported_theory(name);
  return theory ? REJECT(reader, where, "%s are unsupported: %s", theory, name)
                : REJECT(reader, where, "unknown %s %s", what, name);
}
