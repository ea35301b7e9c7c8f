#include "solver/smtlib/foreign.h"

#include "core/hints.h"
#include "solver/smtlib/operators.h"
#include "solver/smtlib/strings.h"
#include "solver/smtlib/words.h"

static const char STRINGS[] = "strings", FLOATS[] = "floats";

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

static Sort float_sort(Context *context, size_t exponent, size_t significand) {
  SCOPED Text spelling = {0};
  text_format(&spelling, "(_ FloatingPoint %zu %zu)", exponent, significand);
  return foreign_sort(context, FLOATS, spelling.items, 0);
}

Sort read_foreign_sort(Reader *reader, const char *name, const Sorts *arguments) {
  static const struct {
    const char *name;
    size_t exponent, significand;
  } floats[] = {{"Float16", 5, 11}, {"Float32", 8, 24}, {"Float64", 11, 53}, {"Float128", 15, 113}};
  Context *context = reader->context;
  if (arguments->count == 1 && !strcmp(name, "Seq"))
    return sequence_sort(context, arguments->items[0]);
  if (arguments->count == 1 && !strcmp(name, "RegEx"))
    return language_sort(context, arguments->items[0]);
  if (arguments->count) return 0;
  for (size_t i = 0; i < LENGTH(floats); i++)
    if (!strcmp(name, floats[i].name))
      return float_sort(context, floats[i].exponent, floats[i].significand);
  if (!strcmp(name, "String")) return string_sort(context);
  if (!strcmp(name, "RegLan")) return language_sort(context, string_sort(context));
  return strcmp(name, "Unicode") ? 0 : character_sort(context);
}

static bool read_index(Reader *reader, const Expression *indexed, size_t place, size_t least,
                       size_t *index) {
  if (place + 2 >= indexed->count) return REJECT(reader, indexed, "an index is missing");
  return reader_expect_count(reader, indexed->items + place + 2, index) &&
         (*index >= least ||
          REJECT(reader, indexed->items + place + 2, "expected at least %zu", least));
}

static Sort read_float_indices(Reader *reader, const Expression *indexed) {
  size_t exponent = 0, significand = 0;
  return read_index(reader, indexed, 0, 2, &exponent) &&
                 read_index(reader, indexed, 1, 2, &significand)
             ? float_sort(reader->context, exponent, significand)
             : 0;
}

static Sort read_width(Reader *reader, const Expression *indexed) {
  size_t width = 0;
  return read_index(reader, indexed, 0, 1, &width) ? word_sort(reader->context, width) : 0;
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
    const char *theory = strstr(name, "fp") ? FLOATS : sort_info(context, subject)->theory;
    Term value = evaluate_on_strings(reader, spelling.items, arguments);
    return value ? value : foreign_apply(reader, theory, spelling.items, arguments, range);
  }
  return is_known ? REJECT(reader, head, "%s does not take such arguments", name) : 0;
}

/* `fields` are the numbers in its sign, exponent and significand. There is just one NaN. */
static Term make_float(Reader *reader, const size_t widths[3], const Term fields[3]) {
  Context *context = reader->context;
  Sort first = (Sort)context->sorts.count, sort = float_sort(context, widths[1], widths[2] + 1);
  if (!reader_complete_sorts(reader, first, NULL)) return 0;
  SCOPED Terms variables = {0};
  Term result = foreign_apply(reader, FLOATS, "fp", TERMS(fields[0], fields[1], fields[2]), sort);
  Symbol symbol = term_info(context, result)->symbol;
  if (symbol_info(context, symbol)->axiom) return result;
  for (size_t i = 0; i < 3; i++) PUSH(variables, term_variable(context, NULL, SORT_INT, HAS_BOUND));
  Term general = term_apply(context, symbol, variables.items),
       zero = term_small_number(context, 0, SORT_INT),
       one = term_small_number(context, 1, SORT_INT),
       is_special = term_equal(context, variables.items[1], word_greatest(context, widths[1])),
       is_nan = term_and(context, is_special, -term_equal(context, variables.items[2], zero));
  static const char *const names[] = {"fp.sign", "fp.exponent", "fp.significand"};
  Term of_nan[] = {zero, variables.items[1], one}, parts[3];
  Term fit = TERM_TRUE;
  for (size_t i = 0; i < 3; i++) {
    Term field = foreign_apply(reader, FLOATS, names[i], TERMS(general), SORT_INT);
    parts[i] = term_equal(context, field, term_ite(context, is_nan, of_nan[i], variables.items[i]));
    fit = term_and(context, fit, word_fits(context, variables.items[i], widths[i]));
  }
  symbol_info(context, symbol)->axiom =
      foreign_axiom(context, &variables, TERMS(general),
                    term_or(context, -fit, term_and_all(context, &(Terms){parts, 3, 0})));
  return result;
}

static Term read_float(Reader *reader, const Expression *head, const Terms *arguments) {
  Term fields[3];
  size_t widths[3] = {0};
  EACH (argument, *arguments)
    if (arguments->count == 3) widths[argument_index] = word_width(reader->context, argument);
  if (widths[0] != 1 || widths[1] < 2 || !widths[2])
    return REJECT(reader, head, "fp takes three bit-vectors");
  for (size_t i = 0; i < 3; i++) fields[i] = word_value(reader, arguments->items[i]);
  return make_float(reader, widths, fields);
}

static Term read_special_float(Reader *reader, const Expression *head, const char *name) {
  Context *context = reader->context;
  size_t exponent = 0, significand = 0;
  if (!read_index(reader, head, 0, 2, &exponent) || !read_index(reader, head, 1, 2, &significand))
    return 0;
  Term fields[] = {term_small_number(context, name[0] == '-', SORT_INT),
                   word_greatest(context, name[1] == 'z' ? 0 : exponent),
                   term_small_number(context, name[0] == 'N', SORT_INT)};
  return make_float(reader, (size_t[]){1, exponent, significand - 1}, fields);
}

static Term read_rounding_mode(Reader *reader, const char *name) {
  static const char *const modes[] = {"RNE roundNearestTiesToEven", "RNA roundNearestTiesToAway",
                                      "RTP roundTowardPositive", "RTN roundTowardNegative",
                                      "RTZ roundTowardZero"};
  for (size_t i = 0; i < LENGTH(modes); i++) {
    if (!is_one_of(name, modes[i])) continue;
    Sort first = (Sort)reader->context->sorts.count, sort = reader_rounding_mode(reader);
    if (!reader_complete_sorts(reader, first, NULL)) return 0;
    return term_apply(reader->context, sort_info(reader->context, sort)->constructors.items[i],
                      NULL);
  }
  return 0;
}

Term read_foreign_application(Reader *reader, const Expression *head, Terms *arguments, Sort sort) {
  bool is_indexed = head->kind == TOKEN_LIST;
  const char *name = expression_text(is_indexed ? head->items + 1 : head);
  if (!is_indexed && !strcmp(name, "fp")) return read_float(reader, head, arguments);
  if (is_indexed && !arguments->count && is_one_of(name, "+zero -zero +oo -oo NaN"))
    return read_special_float(reader, head, name);
  Term mode = is_indexed || arguments->count ? 0 : read_rounding_mode(reader, name);
  return mode ? mode : apply_operator(reader, head, name, arguments, sort);
}
