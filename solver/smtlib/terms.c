/* Reading terms: literals, binders, `match` and annotations. */
#include "core/hints.h"
#include "solver/smtlib/bit_operators.h"
#include "solver/smtlib/foreign.h"
#include "solver/smtlib/lambdas.h"
#include "solver/smtlib/operators.h"
#include "solver/smtlib/reader.h"
#include "solver/smtlib/roots.h"
#include "solver/smtlib/strings.h"
#include "solver/smtlib/sums.h"

void reader_bind(Reader *reader, Name *name, Term term) {
  PUSH(reader->locals, {name, name->local});
  name->local = term;
}

void reader_unbind(Reader *reader, size_t count) {
  while (reader->locals.count > count) {
    Shadowed shadowed = POP(reader->locals);
    shadowed.name->local = shadowed.term;
  }
}

Term read_term_of_sort(Reader *reader, const Expression *expression, Sort sort, const char *what) {
  Term term = coerce(reader->context, read_term(reader, expression), sort, what, reader->error);
  return term ? term : reader_locate(reader, expression);
}

static bool is_binding(Reader *reader, const Expression *pair, const char *form) {
  return reader_expect_list(reader, pair, 2, 2, form) && reader_expect_symbol(reader, pair->items);
}

static bool names_differ(Reader *reader, const Expression *list) {
  SCOPED Map hashes = {0};
  if (list->count > 1)
    EACH_ITEM (pair, list, 0)
      if (!map_insert(&hashes, (int32_t)(pair->items->name->hash >> 1U) | 1))
        for (const Expression *other = list->items; other < pair; other++)
          if (other->items->name == pair->items->name)
            return REJECT(reader, pair, "%s is bound twice in one list", pair->items->name->text);
  return true;
}

bool read_binders(Reader *reader, const Expression *list, Terms *variables) {
  if (!reader_expect_list(reader, list, 0, SIZE_MAX, "a list of (name sort) pairs")) return false;
  EACH_ITEM (pair, list, 0) {
    Sort sort = is_binding(reader, pair, "(name sort)") ? read_sort(reader, pair->items + 1) : 0;
    if (!sort) return false;
    PUSH(*variables, term_variable(reader->context, pair->items->name->text, sort, HAS_BOUND));
    reader_bind(reader, pair->items->name, LAST(*variables));
  }
  return true;
}

static Term read_let(Reader *reader, const Expression *let) {
  if (!reader_expect_list(reader, let, 3, 3, "(let ((name term) ...) term)") ||
      !reader_expect_list(reader, let->items + 1, 0, SIZE_MAX, "a list of (name term) pairs"))
    return 0;
  SCOPED Terms values = {0};
  EACH_ITEM (pair, let->items + 1, 0) {
    PUSH(values,
         is_binding(reader, pair, "(name term)") ? read_open_term(reader, pair->items + 1) : 0);
    if (!LAST(values)) return 0;
  }
  EACH (value, values) reader_bind(reader, let->items[1].items[value_index].items->name, value);
  return names_differ(reader, let->items + 1) ? read_open_term(reader, let->items + 2) : 0;
}

static bool read_arguments(Reader *reader, const Expression *list, size_t first, Terms *arguments) {
  bool sum = first && (expression_is(list->items, "+") || expression_is(list->items, "-")) &&
             !list->items->name->term;
  EACH_ITEM (item, list, first) {
    Term argument = read_open_term(reader, item);
    PUSH(*arguments, sum ? argument : sum_close(reader->context, argument));
    if (!LAST(*arguments)) return false;
  }
  return true;
}

static bool read_trigger(Reader *reader, const Expression *list, Terms *patterns) {
  SCOPED Terms terms = {0};
  if (!reader_expect_list(reader, list, 0, SIZE_MAX, "a list of terms") ||
      !read_arguments(reader, list, 0, &terms))
    return false;
  if (terms.count) PUSH(*patterns, term_tuple(reader->context, 0, &terms));
  return true;
}

/* Sets `*hints` from the attributes of a quantifier's body, if they give any. */
static bool read_hints(Reader *reader, const Expression *body, Term *hints) {
  SCOPED Terms patterns = {0};
  SCOPED Terms excluded = {0};
  const char *name = NULL;
  size_t weight = 1;
  int32_t serial = reader->serial;
  for (; expression_starts(body, "!"); body = body->items + 1)
    for (size_t i = 2; i + 1 < body->count && !reader->error->count; i++) {
      const Expression *keyword = body->items + i, *value = keyword + 1;
      if (keyword->kind != TOKEN_KEYWORD || value->kind == TOKEN_KEYWORD) continue;
      if (expression_is(keyword, ":pattern")) read_trigger(reader, value, &patterns);
      else if (expression_is(keyword, ":no-pattern")) PUSH(excluded, read_term(reader, value));
      else if (expression_is(keyword, ":qid")) name = expression_text(value);
      else if (expression_is(keyword, ":weight")) reader_expect_count(reader, value, &weight);
    }
  /* Hints that bind variables are useless, and certificates do not count those. */
  bool binds = reader->serial != serial;
  reader->serial = serial;
  if (!reader->error->count && !binds && (patterns.count || excluded.count || name || weight != 1))
    *hints = hints_create(reader->context, &patterns, &excluded, name, (int32_t)weight);
  return !reader->error->count;
}

Term reader_number(Reader *reader, const Terms *variables) {
  Term outer = reader->enclosing;
  EACH (variable, *variables) {
    SymbolInfo *info = variable_info(reader->context, variable);
    info->serial = ++reader->serial;
    info->enclosing = reader->enclosing;
    reader->enclosing = variable;
  }
  return outer;
}

static Term read_quantifier(Reader *reader, const Expression *quantifier, bool exists) {
  Context *context = reader->context;
  SCOPED Terms variables = {0};
  if (!reader_expect_list(reader, quantifier, 3, 3, "(forall ((name sort) ...) term), or exists") ||
      !reader_expect_list(reader, quantifier->items + 1, 1, SIZE_MAX,
                          "at least one (name sort) pair") ||
      !read_binders(reader, quantifier->items + 1, &variables))
    return 0;
  Term outer = reader_number(reader, &variables);
  Term body = read_term_of_sort(reader, quantifier->items + 2, SORT_BOOL, "a quantifier"),
       hints = 0;
  reader->enclosing = outer;
  if (!body || !read_hints(reader, quantifier->items + 2, &hints)) return 0;
  Term formula = term_exists(context, &variables, term_signed(body, exists));
  return term_signed(hints_attach(context, formula, hints), exists);
}

static Term read_lambda(Reader *reader, const Expression *lambda) {
  SCOPED Terms variables = {0};
  if (!reader_expect_list(reader, lambda, 3, 3, "(lambda ((name sort) ...) term)") ||
      !reader_expect_list(reader, lambda->items + 1, 1, SIZE_MAX,
                          "at least one (name sort) pair") ||
      !read_binders(reader, lambda->items + 1, &variables))
    return 0;
  Term outer = reader_number(reader, &variables), body = read_term(reader, lambda->items + 2);
  reader->enclosing = outer;
  if (body && reader->real_numerals && term_sort(reader->context, body) == SORT_INT)
    body = coerce(reader->context, body, SORT_REAL, "lambda", reader->error);
  return body ? make_lambda(reader, &variables, body) : 0;
}

static bool add_label(Reader *reader, const Expression *keyword, const Expression *end, Term term) {
  Name *name = reader_expect_symbol(reader, keyword + 1 < end ? keyword + 1 : keyword);
  if (!name) return false;
  if (term_free_variables(reader->context, term).count)
    return REJECT(reader, keyword, "a named term cannot hold a variable that is bound outside it");
  if (term_sort(reader->context, term) == SORT_BOOL) term = expand_lambdas(reader, term);
  if (!term) return false;
  return reader_declare(reader,
                        (Declaration){.kind = DECLARED_LABEL, .name = name, .meaning = term}) ||
         reader_locate(reader, keyword + 1);
}

static Term read_annotated(Reader *reader, const Expression *annotated) {
  if (!reader_expect_list(reader, annotated, 2, SIZE_MAX, "(! term attribute ...)")) return 0;
  Term term = read_term(reader, annotated->items + 1);
  EACH_ITEM (item, annotated, 2) {
    if (!term) break;
    if (item->kind != TOKEN_KEYWORD && item[-1].kind != TOKEN_KEYWORD)
      return REJECT(reader, item, "expected an attribute, such as :named");
    if ((expression_is(item, ":lblpos") || expression_is(item, ":lblneg")) &&
        item + 1 < annotated->items + annotated->count && item[1].kind == TOKEN_SYMBOL &&
        term_sort(reader->context, term) == SORT_BOOL)
      PUSH(reader->path_labels, {item[1].name, term_signed(term, expression_is(item, ":lblpos"))});
    if (expression_is(item, ":named") &&
        !add_label(reader, item, annotated->items + annotated->count, term))
      return 0;
  }
  return term;
}

/* Binds the pattern's variables. Returns its constructor, -1 if it matches anything, or 0. */
static Symbol read_pattern(Reader *reader, const Expression *pattern, Term subject) {
  Context *context = reader->context;
  bool list = pattern->kind == TOKEN_LIST;
  Name *name = list && !reader_expect_list(reader, pattern, 1, SIZE_MAX, "a pattern")
                   ? NULL
                   : reader_expect_symbol(reader, list ? pattern->items : pattern);
  if (!name) return 0;
  Symbol constructor = find_constructor(context, term_sort(context, subject), name->text);
  size_t arity = constructor ? symbol_info(context, constructor)->domain.count : 0;
  if (!list && (!constructor || arity)) {
    reader_bind(reader, name, subject);
    return -1;
  }
  if (!constructor || (list && pattern->count != arity + 1))
    return REJECT(reader, pattern, "the matched term has no constructor %s with that many fields",
                  name->text);
  for (size_t i = 0; i < arity; i++) {
    if (!reader_expect_symbol(reader, pattern->items + i + 1)) return 0;
    reader_bind(reader, pattern->items[i + 1].name, term_field(context, constructor, i, subject));
  }
  return constructor;
}

static Term read_match(Reader *reader, const Expression *match) {
  Context *context = reader->context;
  if (!reader_expect_list(reader, match, 3, 3, "(match term ((pattern term) ...))") ||
      !reader_expect_list(reader, match->items + 2, 1, SIZE_MAX, "a list of cases"))
    return 0;
  Term subject = read_term(reader, match->items + 1);
  if (!subject || term_sort_kind(context, subject) != KIND_DATATYPE)
    return REJECT(reader, match->items + 1, "match expects a datatype");
  SCOPED Terms tests = {0};
  SCOPED Terms results = {0};
  SCOPED Map covered = {0};
  EACH_ITEM (branch, match->items + 2, 0) {
    size_t scope = reader->locals.count;
    Symbol constructor = reader_expect_list(reader, branch, 2, 2, "(pattern term)")
                             ? read_pattern(reader, branch->items, subject)
                             : 0;
    PUSH(results, constructor ? read_term(reader, branch->items + 1) : 0);
    if (!LAST(results)) return 0;
    PUSH(tests, constructor < 0 ? TERM_TRUE : term_tester(context, constructor, subject));
    map_insert(&covered, constructor);
    reader_unbind(reader, scope);
  }
  if (!map_get(&covered, -1) &&
      covered.count < sort_info(context, term_sort(context, subject))->constructors.count)
    return REJECT(reader, match, "this match does not cover every constructor");
  if (!unify_sorts(context, results.items, results.count, "match", reader->error)) return 0;
  assert(results.count);
  Term result = POP(results);
  while (results.count) {
    Term then = POP(results);
    result = term_ite(context, tests.items[results.count], then, result);
  }
  return result;
}

static Term read_list(Reader *reader, const Expression *list) {
  SCOPED Terms arguments = {0};
  if (expression_starts(list, "let")) return read_let(reader, list);
  if (expression_starts(list, "forall") || expression_starts(list, "exists"))
    return read_quantifier(reader, list, expression_is(list->items, "exists"));
  if (expression_starts(list, "!")) return read_annotated(reader, list);
  if (expression_starts(list, "match") && !list->items->name->term) return read_match(reader, list);
  if (expression_starts(list, "root-obj") && !list->items->name->term)
    return read_root_object(reader, list);
  if (is_bits_literal(list)) return read_bits_literal(reader, list);
  if (expression_starts(list, "as") || expression_starts(list, "_"))
    return read_application(reader, list, &arguments);
  if (expression_starts(list, "lambda") && !list->items->name->term)
    return read_lambda(reader, list);
  if (!list->count) return REJECT(reader, list, "expected a term, not ()");
  return read_arguments(reader, list, 1, &arguments)
             ? read_application(reader, list->items, &arguments)
             : 0;
}

static Term read_unchecked(Reader *reader, const Expression *expression) {
  switch (expression->kind) {
  case TOKEN_LIST: return read_list(reader, expression);
  case TOKEN_SYMBOL: return apply_name(reader, expression->name, &(Terms){0}, 0);
  case TOKEN_KEYWORD:
    return fail(reader->error, "expected a term, not the keyword %s", expression->name->text);
  case TOKEN_STRING: return read_string_literal(reader, expression->text);
  case TOKEN_BITS: return read_bits_literal(reader, expression);
  default:
    /* To the standard, -5 is a symbol that a script may declare. */
    if (expression->text[0] != '-') return parse_number(reader->context, expression->text);
    Name *name = names_intern(&reader->names, expression->text, expression->count - 1);
    return name->term || name->local ? apply_name(reader, name, &(Terms){0}, 0)
                                     : parse_number(reader->context, expression->text);
  }
}

Term read_term(Reader *reader, const Expression *expression) {
  Term term = sum_close(reader->context, read_open_term(reader, expression));
  return reader->depth ? term : expand_lambdas(reader, term);
}

Term read_open_term(Reader *reader, const Expression *expression) {
  if (reader_exhausted(reader->context))
    return REJECT(reader, expression, "a limit was reached while reading this term");
  size_t scope = reader->locals.count;
  bool too_deep = ++reader->depth > reader->nesting_limit;
  Term term = too_deep ? 0 : read_unchecked(reader, expression);
  reader->depth--;
  reader_unbind(reader, scope);
  if (too_deep || (term && term_info(reader->context, term)->depth > reader->nesting_limit))
    return REJECT(reader, expression, "this term nests deeper than the limit of %u",
                  reader->nesting_limit);
  return term ? term : reader_locate(reader, expression);
}
