#include "solver/smtlib/foreign.h"

#include "core/bits.h"
#include "core/hints.h"
#include "solver/smtlib/floats.h"
#include "solver/smtlib/strings.h"

static const char STRINGS[] = "strings";

Sort foreign_sort(Context *context, const char *theory, const char *spelling, size_t arity) {
  for (Sort sort = SORT_BOOL; (size_t)sort < context->sorts.count; sort++)
    if (sort_info(context, sort)->theory && !strcmp(sort_info(context, sort)->name, spelling))
      return sort;
  Sort sort = sort_declare(context, KIND_UNINTERPRETED, spelling, arity);
  sort_info(context, sort)->theory = theory;
  context->has_foreign = true;
  return sort;
}

static bool has_signature(const Context *context, const SymbolInfo *info, const Terms *arguments,
                          Sort range) {
  if (info->range != range || info->domain.count != arguments->count) return false;
  EACH (argument, *arguments)
    if (term_sort(context, argument) != info->domain.items[argument_index]) return false;
  return true;
}

/* A name that no script can write remembers it. The symbol may have been collected since. */
Symbol foreign_symbol(Reader *reader, const char *theory, const char *spelling,
                      const Terms *arguments, Sort range) {
  Context *context = reader->context;
  SCOPED Text key = {0};
  SCOPED Sorts domain = {0};
  text_format(&key, "|%s %d", spelling, range);
  EACH (argument, *arguments) {
    PUSH(domain, term_sort(context, argument));
    text_format(&key, " %d", LAST(domain));
  }
  Name *name = names_intern(&reader->names, key.items, key.count);
  const SymbolInfo *known = name->foreign && (size_t)name->foreign < context->symbols.count
                                ? symbol_info(context, name->foreign)
                                : NULL;
  if (known && known->theory && !strcmp(known->name, spelling) &&
      has_signature(context, known, arguments, range))
    return name->foreign;
  name->foreign = symbol_declare(context, spelling, &domain, range);
  symbol_info(context, name->foreign)->theory = theory;
  context->has_foreign = true;
  return name->foreign;
}

Term foreign_apply(Reader *reader, const char *theory, const char *spelling, const Terms *arguments,
                   Sort range) {
  Symbol symbol = foreign_symbol(reader, theory, spelling, arguments, range);
  return arguments->count ? term_apply(reader->context, symbol, arguments->items)
                          : term_intern(reader->context, OP_VARIABLE, range, symbol, NULL, 0, NULL);
}

Term foreign_axiom(Context *context, const Terms *variables, const Terms *pattern, Term body) {
  Term hints = hints_create(context, TERMS(term_tuple(context, 0, pattern)), &(Terms){0}, NULL, 1);
  return -hints_attach(context, term_exists(context, variables, -body), hints);
}

Sort string_sort(Context *context) { return foreign_sort(context, STRINGS, "String", 0); }
static Sort character_sort(Context *context) {
  return foreign_sort(context, STRINGS, "Unicode", 0);
}

static Sort sequence_sort(Context *context, Sort element) {
  const SortInfo *info = sort_info(context, element);
  return info->theory && !strcmp(info->name, "Unicode")
             ? string_sort(context)
             : sort_apply(context, foreign_sort(context, "sequences", "Seq", 1), &element);
}

static Sort language_sort(Context *context, Sort word) {
  return word == string_sort(context)
             ? foreign_sort(context, STRINGS, "RegLan", 0)
             : sort_apply(context, foreign_sort(context, "sequences", "RegEx", 1), &word);
}

Sort read_foreign_sort(Reader *reader, const char *name, const Sorts *arguments) {
  Context *context = reader->context;
  if (arguments->count == 1 && !strcmp(name, "Seq"))
    return sequence_sort(context, arguments->items[0]);
  if (arguments->count == 1 && !strcmp(name, "RegEx"))
    return language_sort(context, arguments->items[0]);
  if (arguments->count) return 0;
  if (!strcmp(name, "String")) return string_sort(context);
  if (!strcmp(name, "RegLan")) return language_sort(context, string_sort(context));
  return strcmp(name, "Unicode") ? named_float_sort(context, name) : character_sort(context);
}

static Sort read_width(Reader *reader, const Expression *indexed) {
  size_t width = 0;
  return reader_expect_index(reader, indexed, 0, 1, &width) ? bits_sort(reader->context, width) : 0;
}

Sort read_indexed_sort(Reader *reader, const Expression *sort) {
  if (sort->count == 3 && expression_is(sort->items + 1, "BitVec")) return read_width(reader, sort);
  return sort->count == 4 && expression_is(sort->items + 1, "FloatingPoint")
             ? read_float_indices(reader, sort)
             : 0;
}

/* A signature has a letter for each argument and one for the result. `s` is a sequence or string,
 * `e` its element, `l` a language of such, `f` a float, each of one sort throughout; `S`, `L` and
 * `C` are strings, their languages and characters; `m` is a rounding mode, `?` anything; `B`, `I`
 * and `R` are the basic sorts. As results, `F` and `W` are the float and the bit-vector that the
 * indices name. A
 * `*` allows more arguments like the last. */
static const struct {
  const char *signature, *names;
} operators[] = {
    {"s*s", "seq.++"},
    {"sI", "seq.len"},
    {"sIs", "seq.at"},
    {"sIe", "seq.nth"},
    {"sIIs", "seq.extract"},
    {"ssB", "seq.prefixof seq.suffixof seq.contains"},
    {"ssI", "seq.indexof seq.last_indexof"},
    {"ssII", "seq.indexof"},
    {"ssss", "seq.replace seq.replace_all"},
    {"slss", "seq.replace_re seq.replace_re_all"},
    {"sIss", "seq.update"},
    {"ss", "seq.rev"},
    {"es", "seq.unit"},
    {"s", "seq.empty"},
    {"slB", "seq.in_re seq.in.re"},
    {"sl", "seq.to_re seq.to.re"},
    {"SS*B", "str.< str.<="},
    {"SB", "str.is_digit"},
    {"SI", "str.to_int str.to.int str.to_code"},
    {"IS", "str.from_int int.to.str str.from_code"},
    {"SS", "str.to_lower str.to_upper"},
    {"l", "re.none re.nostr re.all re.allchar re.empty re.full"},
    {"l*l", "re.++ re.union re.inter re.diff"},
    {"ll", "re.* re.+ re.opt re.comp re.complement re.loop re.^"},
    {"lI*l", "re.loop"},
    {"SSL", "re.range"},
    {"C", "Char"},
    {"S", "char"},
    {"CI", "char.to_int"},
    {"CCB", "char.<="},
    {"CB", "char.is_digit"},
    {"ff", "fp.abs fp.neg"},
    {"mfff", "fp.add fp.sub fp.mul fp.div"},
    {"mffff", "fp.fma"},
    {"mff", "fp.sqrt fp.roundToIntegral"},
    {"fff", "fp.rem fp.min fp.max"},
    {"ff*B", "fp.leq fp.lt fp.geq fp.gt fp.eq"},
    {"fB",
     "fp.isNormal fp.isSubnormal fp.isZero fp.isInfinite fp.isNaN fp.isNegative fp.isPositive"},
    {"fR", "fp.to_real"},
    {"?*F", "to_fp to_fp_unsigned"},
    {"mfW", "fp.to_ubv fp.to_sbv"}};

static bool is_named(const Context *context, Sort sort, const char *prefix) {
  const SortInfo *info = sort_info(context, sort);
  return info->theory && !strncmp(info->name, prefix, strlen(prefix));
}

/* What `s` or `f` must be if the letter is to have this sort; 0 if nothing will do. */
static Sort infer_subject(Context *context, char letter, Sort sort) {
  if (letter == 'e') return sequence_sort(context, sort);
  if (letter == 'f') return is_named(context, sort, "(_ FloatingPoint") ? sort : 0;
  if (letter == 's')
    return is_named(context, sort, "String") || is_named(context, sort, "Seq") ? sort : 0;
  if (letter != 'l') return 0;
  return is_named(context, sort, "RegEx") ? sort_info(context, sort)->arguments.items[0]
                                          : string_sort(context);
}

static Sort sort_for(Reader *reader, char letter, Sort subject, const Expression *head) {
  Context *context = reader->context;
  switch (letter) {
  case 'B': return SORT_BOOL;
  case 'I': return SORT_INT;
  case 'R': return SORT_REAL;
  case 'S': return string_sort(context);
  case 'C': return character_sort(context);
  case 'L': return language_sort(context, string_sort(context));
  case 'm': return reader_rounding_mode(reader);
  case 'F': return head->kind == TOKEN_LIST ? read_float_indices(reader, head) : 0;
  case 'W': return head->kind == TOKEN_LIST ? read_width(reader, head) : 0;
  case 'l': return language_sort(context, subject ? subject : string_sort(context));
  case 'e':
    return subject && is_named(context, subject, "Seq")
               ? sort_info(context, subject)->arguments.items[0]
               : character_sort(context);
  default: return subject;
  }
}

/* Returns the sort of the result, or 0 if the arguments do not fit. */
static Sort fit(Reader *reader, const char *signature, const Expression *head,
                const Terms *arguments, Sort wanted) {
  Context *context = reader->context;
  size_t count = strcspn(signature, "*");
  bool repeats = signature[count];
  char result = signature[strlen(signature) - 1];
  count -= !repeats;
  if (repeats ? arguments->count < count : arguments->count != count) return 0;
  Sort subject = wanted && !count ? infer_subject(context, result, wanted) : 0;
  EACH (argument, *arguments) {
    char letter = signature[argument_index < count ? argument_index : count - 1];
    if (!subject) subject = infer_subject(context, letter, term_sort(context, argument));
    if (letter != '?' && sort_for(reader, letter, subject, head) != term_sort(context, argument))
      return 0;
  }
  return sort_for(reader, result, subject, head);
}

/* Of an operator on strings, the name that it has for all sequences. */
static void generalise(const char *name, Text *general) {
  if (!strcmp(name, "str.substr")) text_add(general, "seq.extract");
  else if (!strncmp(name, "str.", 4)) text_format(general, "seq.%s", name + 4);
}

static Term apply_operator(Reader *reader, const Expression *head, const char *name,
                           const Terms *arguments, Sort wanted) {
  Context *context = reader->context;
  SCOPED Text general = {0};
  SCOPED Text spelling = {0};
  bool is_known = false;
  generalise(name, &general);
  for (size_t i = 0; i < LENGTH(operators); i++) {
    bool is_general = is_one_of(text_string(&general), operators[i].names);
    if (!is_general && !is_one_of(name, operators[i].names)) continue;
    Sort first = (Sort)context->sorts.count,
         range = fit(reader, operators[i].signature, head, arguments, wanted);
    is_known = true;
    if (!reader_complete_sorts(reader, first, head)) return 0;
    if (!range) continue;
    if (is_general) text_add(&spelling, general.items);
    else expression_print(&spelling, head);
    Sort subject = sort_info(context, range)->theory || !arguments->count
                       ? range
                       : term_sort(context, arguments->items[0]);
    const char *theory = strstr(name, "fp") ? "floats" : sort_info(context, subject)->theory;
    Term value = evaluate_on_strings(reader, spelling.items, arguments);
    return value ? value : foreign_apply(reader, theory, spelling.items, arguments, range);
  }
  return is_known ? REJECT(reader, head, "%s does not take such arguments", name) : 0;
}

Term read_foreign_application(Reader *reader, const Expression *head, Terms *arguments, Sort sort) {
  const char *name = expression_text(head->kind == TOKEN_LIST ? head->items + 1 : head);
  Term literal = read_float_literal(reader, head, name, arguments);
  return literal || reader->error->count ? literal
                                         : apply_operator(reader, head, name, arguments, sort);
}
