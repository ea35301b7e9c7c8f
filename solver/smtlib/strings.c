#include "solver/smtlib/strings.h"

#include "core/print.h"
#include "solver/smtlib/foreign.h"
#include "solver/smtlib/operators.h"

enum { GREATEST_CHARACTER = 0x2FFFF, LONGEST_RESULT = 10000 };
typedef Integers String;

/* Reads one character, which may be written \u{61} or \u0061. Negative beyond ASCII, where solvers
 * disagree on what the bytes mean. */
static long read_character(const char **text) {
  const char *start = *text;
  bool is_escape = start[0] == '\\' && start[1] == 'u', has_braces = is_escape && start[2] == '{';
  size_t digits = is_escape ? strspn(start + 2 + has_braces, "0123456789abcdefABCDEF") : 0;
  char hexadecimal[6] = {0};
  if (has_braces ? digits && digits <= 5 && start[3 + digits] == '}' : digits >= 4) {
    memcpy(hexadecimal, start + 2 + has_braces, has_braces ? digits : 4);
    long code = strtol(hexadecimal, NULL, 16);
    if (code > GREATEST_CHARACTER) return -1;
    *text += has_braces ? digits + 4 : 6;
    return code;
  }
  return (unsigned char)*start < 128 ? *(*text)++ : -1;
}

/* False if the text has no sure meaning. */
static bool decode(const char *text, String *string) {
  while (*text) {
    PUSH(*string, (int32_t)read_character(&text));
    if (LAST(*string) < 0) return false;
  }
  return true;
}

static Term make_constant(Reader *reader, const char *spelling) {
  Sort first = (Sort)reader->context->sorts.count, sort = string_sort(reader->context);
  return reader_complete_sorts(reader, first, NULL)
             ? foreign_apply(reader, "strings", spelling, &(Terms){0}, sort)
             : 0;
}

static Term measures(Reader *reader, const char *measure, Term literal, Term number) {
  return term_equal(reader->context,
                    foreign_apply(reader, "strings", measure, TERMS(literal), SORT_INT), number);
}

/* Each string has one spelling. */
static Term make_literal(Reader *reader, const String *string) {
  Context *context = reader->context;
  SCOPED Text spelling = {0};
  SCOPED Text digits = {0};
  text_add(&spelling, "\"");
  text_add(&digits, "1");
  EACH (character, *string) {
    bool is_plain = character >= ' ' && character <= '~' && character != '"' && character != '\\';
    text_format(&spelling, is_plain ? "%c" : "\\u{%x}", character);
    text_format(&digits, "%06d", character);
  }
  text_add(&spelling, "\"");
  Term literal = make_constant(reader, spelling.items);
  if (!literal || variable_info(context, literal)->axiom) return literal;
  Term length = measures(reader, "seq.len", literal,
                         term_small_number(context, (slong)string->count, SORT_INT));
  variable_info(context, literal)->axiom = term_and(
      context, length, measures(reader, "code", literal, parse_number(context, digits.items)));
  return literal;
}

Term read_string_literal(Reader *reader, const char *text) {
  SCOPED String string = {0};
  SCOPED Text spelling = {0};
  if (decode(text, &string)) return make_literal(reader, &string);
  print_string(&spelling, text);
  return make_constant(reader, spelling.items);
}

/* Appends the characters of a literal; false for any other term. */
static bool open_literal(const Context *context, Term term, String *string) {
  const SymbolInfo *info =
      term_kind(context, term) == OP_VARIABLE ? variable_info(context, term) : NULL;
  if (!info || !info->axiom || info->name[0] != '"') return false;
  decode(info->name + 1, string);
  string->count--;
  return true;
}

static bool occurs_at(const String *text, const String *part, slong place) {
  if (place < 0 || (size_t)place + part->count > text->count) return false;
  EACH (character, *part)
    if (text->items[(size_t)place + character_index] != character) return false;
  return true;
}

static slong find(const String *text, const String *part, slong start) {
  for (slong place = start; start >= 0 && place <= (slong)text->count; place++)
    if (occurs_at(text, part, place)) return place;
  return -1;
}

static void append_range(const String *text, slong start, slong count, String *result) {
  for (slong i = start; start >= 0 && i - start < count && i < (slong)text->count; i++)
    PUSH(*result, text->items[i]);
}

/* The literals and the numerals among the arguments, each in their order. */
typedef struct {
  String strings[3];
  slong numbers[2];
} Operands;

static Term parse_digits(Context *context, const String *string) {
  SCOPED Text digits = {0};
  EACH (character, *string) {
    if (character < '0' || character > '9') return term_small_number(context, -1, SORT_INT);
    text_format(&digits, "%c", character);
  }
  return digits.count ? parse_number(context, digits.items)
                      : term_small_number(context, -1, SORT_INT);
}

static Term evaluate_question(Context *context, const char *name, const Operands *operands) {
  const String *first = operands->strings, *second = first + 1;
  if (!strcmp(name, "seq.len")) return term_small_number(context, (slong)first->count, SORT_INT);
  if (!strcmp(name, "seq.indexof"))
    return term_small_number(context, find(first, second, operands->numbers[0]), SORT_INT);
  if (!strcmp(name, "seq.contains")) return term_signed(TERM_TRUE, find(first, second, 0) >= 0);
  if (!strcmp(name, "seq.prefixof")) return term_signed(TERM_TRUE, occurs_at(second, first, 0));
  if (!strcmp(name, "seq.suffixof"))
    return term_signed(TERM_TRUE,
                       occurs_at(second, first, (slong)second->count - (slong)first->count));
  return is_one_of(name, "str.to_int str.to.int") ? parse_digits(context, first) : 0;
}

static Term evaluate_string(Reader *reader, const char *name, const Operands *operands) {
  const String *first = operands->strings;
  SCOPED String result = {0};
  SCOPED Text digits = {0};
  if (is_one_of(name, "seq.at seq.extract")) {
    append_range(first, operands->numbers[0], strcmp(name, "seq.at") ? operands->numbers[1] : 1,
                 &result);
  } else if (!strcmp(name, "seq.replace")) {
    slong place = find(first, first + 1, 0), end = (slong)first->count;
    append_range(first, 0, place < 0 ? end : place, &result);
    if (place >= 0) APPEND(result, first[2]);
    if (place >= 0) append_range(first, place + (slong)first[1].count, end, &result);
  } else if (is_one_of(name, "str.from_int int.to.str")) {
    if (operands->numbers[0] >= 0) text_format(&digits, "%ld", operands->numbers[0]);
    decode(text_string(&digits), &result);
  } else {
    return 0;
  }
  return make_literal(reader, &result);
}

static Term concatenate(Reader *reader, const Terms *arguments) {
  SCOPED String result = {0};
  EACH (argument, *arguments)
    if (!open_literal(reader->context, argument, &result) || result.count > LONGEST_RESULT)
      return 0;
  return make_literal(reader, &result);
}

Term evaluate_on_strings(Reader *reader, const char *name, const Terms *arguments) {
  const Context *context = reader->context;
  Operands operands = {0};
  size_t strings = 0, numbers = 0;
  if (!strcmp(name, "seq.++")) return concatenate(reader, arguments);
  EACH (argument, *arguments) {
    const fmpz *number =
        term_is_numeral(context, argument) ? term_info(context, argument)->numbers : NULL;
    if (number && integer_is_small(*number) && numbers < LENGTH(operands.numbers))
      operands.numbers[numbers++] = *number;
    else if (strings < LENGTH(operands.strings))
      strings += open_literal(context, argument, operands.strings + strings);
  }
  bool is_closed = strings + numbers == arguments->count;
  Term value = is_closed ? evaluate_question(reader->context, name, &operands) : 0;
  if (is_closed && !value) value = evaluate_string(reader, name, &operands);
  RELEASE(operands.strings, operands.strings + 1, operands.strings + 2);
  return value;
}
