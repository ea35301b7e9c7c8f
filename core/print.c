#include "core/print.h"

#include <ctype.h>

#include "core/algebraic.h"
#include "core/hints.h"
#include "core/modular.h"
#include "core/operator.h"

/* One call's view of a term: the names of its binders, and the `let`s now in scope. */
typedef struct {
  const Printer *printer;
  Context *context;
  Text *text;
  Map uses, shared, suffixes;
  int32_t let_count;
  Text let_prefix;
} Layout;

static bool is_simple_name(const char *name) {
  static const char *const reserved[] = {
      "!",      "_",      "as",     "let",     "exists",      "forall",  "match",
      "par",    "lambda", "BINARY", "DECIMAL", "HEXADECIMAL", "NUMERAL", "STRING",
      "assert", "echo",   "exit",   "pop",     "push",        "reset",   "check-sat"};
  if (!*name || isdigit((unsigned char)name[name[0] == '-'])) return false;
  for (const char *at = name; *at; at++)
    if ((unsigned char)*at > 127 ||
        (!isalnum((unsigned char)*at) && !strchr("~!@$%^&*_-+=<>.?/", *at)))
      return false;
  for (size_t i = 0; i < LENGTH(reserved); i++)
    if (!strcmp(name, reserved[i])) return false;
  return true;
}

void print_name(Text *text, const char *name) {
  text_format(text, is_simple_name(name) ? "%s" : "|%s|", name);
}

void print_string(Text *text, const char *string) {
  text_add(text, "\"");
  for (; *string; string++)
    text_add_bytes(text, *string == '"' ? "\"\"" : string, *string == '"' ? 2 : 1);
  text_add(text, "\"");
}

void print_sort(const Context *context, Text *text, Sort sort) {
  const SortInfo *info = sort_info(context, sort);
  if (info->arguments.count) text_add(text, "(");
  (info->theory || info->width ? text_add : print_name)(text, info->name);
  EACH (argument, info->arguments) {
    text_add(text, " ");
    print_sort(context, text, argument);
  }
  if (info->arguments.count) text_add(text, ")");
}

void make_name_unique(const Context *context, Text *name) {
  for (size_t symbol = 1; symbol < context->symbols.count; symbol++) {
    const char *other = context->symbols.items[symbol]->name;
    if (!other || strcmp(other, name->items) != 0) continue;
    text_add(name, "!");
    symbol = 0;
  }
}

static void print_made_up(const Context *context, Text *text, const char *stem, int32_t number) {
  SCOPED Text name = {0};
  text_format(&name, "%s!%d", stem, number);
  make_name_unique(context, &name);
  print_name(text, name.items);
}

void print_symbol(const Context *context, Text *text, Symbol symbol) {
  const char *name = symbol_info(context, symbol)->name;
  if (name) (symbol_info(context, symbol)->theory ? text_add : print_name)(text, name);
  else print_made_up(context, text, "k", symbol);
}

static void print_variable(const Printer *printer, const Map *suffixes, Term variable) {
  Context *context = printer->context;
  Symbol symbol = term_info(context, variable)->symbol;
  const SymbolInfo *info = symbol_info(context, symbol);
  if (printer->names && map_get(printer->names, variable))
    text_add(printer->text, symbol_info(context, map_get(printer->names, variable))->name);
  else if (printer->serial_names) text_format(printer->text, "v%d", info->serial);
  else if (map_get(suffixes, variable)) print_made_up(context, printer->text, info->name, symbol);
  else print_symbol(context, printer->text, symbol);
}

static void print_binders(const Printer *printer, const Map *suffixes, const Terms *variables) {
  text_add(printer->text, "(");
  EACH (variable, *variables) {
    text_add(printer->text, variable_index ? " (" : "(");
    print_variable(printer, suffixes, variable);
    text_add(printer->text, " ");
    print_sort(printer->context, printer->text, term_sort(printer->context, variable));
    text_add(printer->text, ")");
  }
  text_add(printer->text, ")");
}

void print_parameters(const Printer *printer, const Terms *variables) {
  print_binders(printer, &(Map){0}, variables);
}

static void print_number(Text *text, const fmpz *numerator, const fmpz *denominator, bool real) {
  RATIONAL(value);
  fmpq_set_fmpz_frac(value, numerator, denominator);
  bool negative = fmpq_sgn(value) < 0, fraction = !rational_is_integer(value);
  fmpq_abs(value, value);
  text_format(text, "%s%s", negative ? "(- " : "", fraction ? "(/ " : "");
  integer_print(text, &value->num);
  if (real) text_add(text, ".0");
  if (fraction) {
    text_add(text, " ");
    integer_print(text, &value->den);
    text_add(text, ".0)");
  }
  if (negative) text_add(text, ")");
}

static void print(Layout *layout, Term term);

static void print_monomial(Layout *layout, const Monomial *item, const fmpz *denominator,
                           bool real) {
  bool unit = integer_equal(&item->coefficient, denominator);
  bool convert = real && term_sort(layout->context, item->leaf) == SORT_INT;
  if (!unit && item->coefficient == -1 && *denominator == 1) {
    text_add(layout->text, "(- ");
  } else if (!unit) {
    text_add(layout->text, "(* ");
    print_number(layout->text, &item->coefficient, denominator, real);
    text_add(layout->text, " ");
  }
  if (convert) text_add(layout->text, "(to_real ");
  print(layout, item->leaf);
  if (convert) text_add(layout->text, ")");
  if (!unit) text_add(layout->text, ")");
}

static void print_form(Layout *layout, const Linear *form, bool real) {
  bool constant = form->constant || !form->count, sum = form->count + constant > 1;
  if (sum) text_add(layout->text, "(+");
  EACH (item, *form) {
    if (sum) text_add(layout->text, " ");
    print_monomial(layout, &item, &form->denominator, real);
  }
  if (sum && constant) text_add(layout->text, " ");
  if (constant) print_number(layout->text, &form->constant, &form->denominator, real);
  if (sum) text_add(layout->text, ")");
}

/* If `row` is k * (n - d * floor(n/d)) + constant for a sign k, prints it with `mod`. */
static bool print_remainder(Layout *layout, const Linear *row) {
  Term floor = LAST(*row).leaf;
  if (term_kind(layout->context, floor) != OP_FLOOR ||
      !term_has(layout->context, floor, IS_INTEGRAL))
    return false;
  LINEAR(inside);
  LINEAR(rest);
  inside = linear_inside(layout->context, floor);
  if (fmpz_cmpabs(&LAST(*row).coefficient, &inside.denominator)) return false;
  int sign = -integer_sign(&LAST(*row).coefficient);
  rest = linear_copy(row);
  linear_remove(&rest, floor);
  linear_combine(&rest, SMALL(-sign), &inside, SMALL(1));
  if (rest.count) return false;
  INTEGER(modulus);
  fmpz_swap(modulus, &inside.denominator);
  fmpz_one(&inside.denominator);
  text_add(layout->text, sign < 0 ? "(>= (mod " : rest.constant ? "(<= (mod " : "(= (mod ");
  print_form(layout, &inside, false);
  text_add(layout->text, " ");
  integer_print(layout->text, modulus);
  text_add(layout->text, ") ");
  print_form(layout, &rest, false);
  text_add(layout->text, ")");
  return true;
}

static void print_inequality(Layout *layout, Term literal) {
  LINEAR(row);
  LINEAR(left);
  LINEAR(right);
  row = linear_of_literal(layout->context, literal);
  bool real = !term_has(layout->context, literal, IS_INTEGRAL);
  if (!real && print_remainder(layout, &row)) return;
  linear_sides(&row, &left, &right);
  text_add(layout->text, row.strict ? "(< " : "(<= ");
  print_form(layout, &left, real);
  text_add(layout->text, " ");
  print_form(layout, &right, real);
  text_add(layout->text, ")");
}

static void print_arithmetic(Layout *layout, Term term) {
  const TermInfo *info = term_info(layout->context, term);
  LINEAR(form);
  INTEGER(divisor);
  form = linear_inside(layout->context, term);
  if (info->kind == OP_SUM) {
    print_form(layout, &form, info->sort == SORT_REAL);
    return;
  }
  bool integral = info->flags & IS_INTEGRAL;
  text_add(layout->text, integral ? "(div " : "(to_int ");
  if (integral) {
    fmpz_swap(divisor, &form.denominator);
    fmpz_one(&form.denominator);
  }
  print_form(layout, &form, !integral);
  if (integral) {
    text_add(layout->text, " ");
    integer_print(layout->text, divisor);
  }
  text_add(layout->text, ")");
}

/* Prints the children, negated if `sign` is, and the closing parenthesis. */
static void print_children(Layout *layout, const TermInfo *info, int sign) {
  EACH (child, info->children) {
    text_add(layout->text, " ");
    print(layout, sign * child);
  }
  text_add(layout->text, ")");
}

static void print_constructor(Layout *layout, Symbol constructor, Sort sort) {
  /* A certificate's reader is not told which of several sorts an overloaded constant has. */
  bool parametric =
      sort_info(layout->context, sort)->arguments.count ||
      (layout->printer->numbers && !symbol_info(layout->context, constructor)->domain.count);
  if (parametric) text_add(layout->text, "(as ");
  print_symbol(layout->context, layout->text, constructor);
  if (!parametric) return;
  text_add(layout->text, " ");
  print_sort(layout->context, layout->text, sort);
  text_add(layout->text, ")");
}

static void print_bits_numeral(Text *text, const fmpz *value, size_t width) {
  size_t step = width % 4 ? 1 : 4;
  text_add(text, step == 4 ? "#x" : "#b");
  for (size_t top = width; top; top -= step) {
    int digit = 0;
    for (size_t i = 1; i <= step; i++) digit = 2 * digit + fmpz_tstbit(value, top - i);
    text_add_bytes(text, &"0123456789abcdef"[digit], 1);
  }
}

static void print_bits_sum(Layout *layout, const TermInfo *info) {
  Text *text = layout->text;
  size_t count = info->children.count, width = sort_info(layout->context, info->sort)->width;
  bool constant = info->numbers[count] || !count, sum = count + constant > 1;
  if (sum) text_add(text, "(bvadd");
  EACH (leaf, info->children) {
    const fmpz *coefficient = info->numbers + leaf_index;
    bool unit = *coefficient == 1, negated = fmpz_popcnt(coefficient) == width;
    text_format(text, "%s%s", sum ? " " : "", unit ? "" : negated ? "(bvneg" : "(bvmul ");
    if (!unit && !negated) print_bits_numeral(text, coefficient, width);
    if (!unit) text_add(text, " ");
    print(layout, leaf);
    if (!unit) text_add(text, ")");
  }
  if (sum && constant) text_add(text, " ");
  if (constant) print_bits_numeral(text, info->numbers + count, width);
  if (sum) text_add(text, ")");
}

/* As z3 does. */
static void print_root_object(Layout *layout, const TermInfo *info) {
  Text *text = layout->text;
  text_add(text, "(root-obj (+");
  for (size_t degree = info->children.count; degree--;) {
    const fmpz *coefficient = term_info(layout->context, info->children.items[degree])->numbers;
    bool is_scaled = degree && *coefficient != 1;
    if (!*coefficient) continue;
    text_add(text, is_scaled ? " (* " : " ");
    if (is_scaled || !degree) print_number(text, coefficient, SMALL(1), false);
    if (is_scaled) text_add(text, " ");
    if (degree) text_format(text, degree > 1 ? "(^ x %zu)" : "x", degree);
    if (is_scaled) text_add(text, ")");
  }
  text_format(text, ") %d)", info->symbol);
}

/* Likewise: cut off after so many places, and then marked with a question mark. */
static void print_decimal(Layout *layout, Term number) {
  Context *context = layout->context;
  size_t places = context->options.decimals > 0 ? (size_t)context->options.decimals : 1;
  SCOPED Text digits = {0};
  INTEGER(scale);
  INTEGER(scaled);
  const fmpz *fraction = term_info(context, number)->numbers;
  algebraic_floor(context, number, SMALL(1), scaled);
  bool is_negative = integer_sign(scaled) < 0;
  fmpz_pow_ui(scale, SMALL(10), places);
  bool is_exact = fraction && fmpz_divisible(scale, fraction + 1);
  if (is_negative) fmpz_neg(scale, scale);
  algebraic_floor(context, number, scale, scaled);
  while (digits.count + fmpz_sizeinbase(scaled, 10) <= places + 1) text_add(&digits, "0");
  integer_print(&digits, scaled);
  size_t point = digits.count - places, start = 0;
  while (start + 1 < point && digits.items[start] == '0') start++;
  while (is_exact && places > 1 && digits.items[point + places - 1] == '0') places--;
  text_format(layout->text, "%s%.*s.%.*s%s%s", is_negative ? "(- " : "", (int)(point - start),
              digits.items + start, (int)places, digits.items + point, is_exact ? "" : "?",
              is_negative ? ")" : "");
}

static void print_indices(Layout *layout, const TermInfo *info) {
  size_t width = sort_info(layout->context, info->sort)->width;
  if (info->kind == OP_ROOT_BOUND)
    text_format(layout->text, "%s %d", info->symbol > 0 ? "le" : "ge", abs(info->symbol));
  else if (info->kind == OP_EXTRACT)
    text_format(layout->text, "%zu %zu", extract_low(info) + width - 1, extract_low(info));
  else
    text_format(layout->text, "%zu", width - term_width(layout->context, info->children.items[0]));
}

static void print_head(Layout *layout, const TermInfo *info) {
  if (info->kind == OP_CONSTRUCT) {
    print_constructor(layout, info->symbol, info->sort);
    return;
  }
  for (const char *at = operator_of(info)->name; *at; at++) {
    if (*at == '@') print_symbol(layout->context, layout->text, info->symbol);
    else if (*at == '#') print_sort(layout->context, layout->text, info->sort);
    else if (*at == '%') print_indices(layout, info);
    else text_add_bytes(layout->text, at, 1);
  }
}

static void print_application(Layout *layout, const TermInfo *info) {
  if (info->kind == OP_APPLY && info->symbol <= SYMBOL_DIVIDE_ZERO) {
    text_add(layout->text, info->symbol == SYMBOL_DIV_ZERO   ? "(div "
                           : info->symbol == SYMBOL_MOD_ZERO ? "(mod "
                                                             : "(/ ");
    print(layout, info->children.items[0]);
    text_add(layout->text, info->sort == SORT_INT ? " 0)" : " 0.0)");
    return;
  }
  if (info->children.count) text_add(layout->text, "(");
  print_head(layout, info);
  if (info->kind == OP_NONLINEAR && info->sort == SORT_REAL) {
    EACH (factor, info->children) {
      text_add(layout->text, " ");
      print_monomial(layout, &(Monomial){factor, 1}, SMALL(1), true);
    }
    text_add(layout->text, ")");
  } else if (info->children.count) {
    print_children(layout, info, 1);
  }
}

static bool worth_sharing(const Layout *layout, Term term) {
  const TermInfo *info = term_info(layout->context, term);
  if (map_get(&layout->uses, term) < 2 || info->kind == OP_ALGEBRAIC) return false;
  if (info->kind == OP_SUM || (info->kind == OP_AT_MOST && info->children.count < 3))
    return info->depth > 2;
  return info->depth > 3 || (info->depth && !(info->flags & IS_VALUE) &&
                             (info->sort <= SORT_REAL || term_width(layout->context, term)) &&
                             (info->depth > 1 || info->children.count > 2));
}

static void print_let_name(Layout *layout, int32_t number) {
  text_format(layout->text, "%s%d", layout->let_prefix.items, number);
}

/* Finds what can be shared at this level, children first: the subterms whose variables are all in
 * scope, also those under deeper quantifiers. `inner` holds the variables bound on the way. */
static void find_shared(Layout *layout, Term term, Map *seen, Map *inner, Terms *shared) {
  term = abs(term);
  if (map_get(&layout->shared, term) || !map_insert(seen, term)) return;
  const TermInfo *info = term_info(layout->context, term);
  if (info->kind == OP_EXISTS)
    for (size_t i = 0; i + 1 < info->children.count; i++)
      map_insert(inner, info->children.items[i]);
  if (info->kind != OP_EXISTS || info->depth < 1000)
    EACH (child, info->children) find_shared(layout, child, seen, inner, shared);
  if (worth_sharing(layout, term) && !term_mentions(layout->context, term, inner))
    PUSH(*shared, term);
}

static void print_scope(Layout *layout, Term term) {
  SCOPED Map seen = {0};
  SCOPED Map inner = {0};
  SCOPED Terms shared = {0};
  find_shared(layout, term, &seen, &inner, &shared);
  EACH (part, shared) {
    int32_t number = ++layout->let_count;
    text_add(layout->text, "(let ((");
    print_let_name(layout, number);
    text_add(layout->text, " ");
    print(layout, part);
    text_add(layout->text, ")) ");
    map_set(&layout->shared, part, number);
  }
  print(layout, term);
  EACH (part, shared) {
    text_add(layout->text, ")");
    map_set(&layout->shared, part, 0);
  }
}

/* Rewriting may have left a pattern with a variable that is not in scope here. */
static void find_printable_patterns(Context *context, Term quantifier, Terms *printable) {
  SCOPED Terms patterns = {0};
  SCOPED Terms scope = {0};
  hints_patterns(context, quantifier, &patterns);
  if (!patterns.count) return;
  Terms outer = term_free_variables(context, quantifier);
  APPEND(scope, outer);
  term_bound_variables(context, quantifier, &scope);
  EACH (pattern, patterns) {
    Terms variables = term_free_variables(context, pattern);
    bool scoped = !term_has(context, pattern, HAS_ITE);
    EACH (variable, variables) scoped &= integers_contain(&scope, variable);
    if (scoped) PUSH(*printable, pattern);
  }
}

static void print_quantifier(Layout *layout, Term quantifier) {
  Context *context = layout->context;
  SCOPED Terms variables = {0};
  SCOPED Terms patterns = {0};
  find_printable_patterns(context, quantifier, &patterns);
  term_bound_variables(context, quantifier, &variables);
  text_add(layout->text, quantifier > 0 ? "(exists " : "(forall ");
  print_binders(layout->printer, &layout->suffixes, &variables);
  text_add(layout->text, patterns.count ? " (! " : " ");
  print_scope(layout, term_signed(term_body(context, quantifier), quantifier > 0));
  EACH (pattern, patterns) {
    text_add(layout->text, " :pattern (");
    print_children(layout, term_info(context, pattern), 1);
  }
  text_add(layout->text, patterns.count ? "))" : ")");
}

static void print(Layout *layout, Term term) {
  const TermInfo *info = term_info(layout->context, term);
  int32_t number = map_get(&layout->shared, abs(term));
  int32_t given = layout->printer->numbers ? map_get(layout->printer->numbers, abs(term)) : 0;
  if (info->kind == OP_TRUE) {
    text_add(layout->text, term > 0 ? "true" : "false");
  } else if (given) {
    text_format(layout->text, term > 0 ? "%c%d" : "(not %c%d)", given > 0 ? 't' : 'q', abs(given));
  } else if (term < 0 && (number || (info->kind != OP_AND && info->kind != OP_EXISTS &&
                                     info->kind != OP_AT_MOST))) {
    text_add(layout->text, "(not ");
    print(layout, -term);
    text_add(layout->text, ")");
  } else if (number) {
    print_let_name(layout, number);
  } else if (info->kind == OP_AND) {
    text_add(layout->text, term > 0 ? "(and" : "(or");
    print_children(layout, info, term > 0 ? 1 : -1);
  } else if (info->kind == OP_EXISTS) {
    print_quantifier(layout, term);
  } else if (info->kind == OP_AT_MOST) {
    print_inequality(layout, term);
  } else if (info->kind == OP_VARIABLE) {
    print_variable(layout->printer, &layout->suffixes, term);
  } else if (info->kind == OP_ELEMENT) {
    SCOPED Text stem = {0};
    const SortInfo *sort = sort_info(layout->context, info->sort);
    text_format(&stem, sort->arguments.count ? "%s!%d!val" : "%s!val", sort->name, info->sort);
    print_made_up(layout->context, layout->text, stem.items, info->symbol);
  } else if (layout->printer->has_decimals && info->sort == SORT_REAL &&
             (info->kind == OP_ALGEBRAIC || term_is_numeral(layout->context, term))) {
    print_decimal(layout, term);
  } else if (info->kind == OP_ALGEBRAIC) {
    print_root_object(layout, info);
  } else if (info->kind == OP_BITS_SUM) {
    print_bits_sum(layout, info);
  } else if (shape_is_linear(info)) {
    print_arithmetic(layout, term);
  } else {
    print_application(layout, info);
  }
}

static int32_t hash_name(const char *name) {
  uint32_t hash = 0;
  for (; *name; name++) hash = hash_mix(hash, (unsigned char)*name);
  return (int32_t)(hash >> 1U) | 1;
}

bool is_operator_name(const char *name) {
  static const char *const operators[] = {
      "true", "false", "not", "and", "or",  "=",   "ite",    "+",       "-",      "*",
      "/",    "<",     "<=",  ">=",  "div", "mod", "to_int", "to_real", "select", "store"};
  for (size_t i = 0; i < LENGTH(operators); i++)
    if (!strcmp(name, operators[i])) return true;
  for (Operator kind = OP_BITS_SUM; kind <= OP_SIGN_EXTEND; kind++)
    if (!strcmp(name, operator_table[kind].name)) return true;
  return !strcmp(name, "bvneg");
}

/* Counts uses, gives a suffix to each binder whose name may mean something else in the term, and
 * finds a prefix for `let` names that no symbol there starts with. */
static void survey(Layout *layout, Term whole) {
  Context *context = layout->context;
  SCOPED Map seen = {0};
  SCOPED Map owners = {0};
  SCOPED Terms subterms = {0};
  SCOPED Terms binders = {0};
  term_subterms(context, whole, true, &seen, &subterms);
  hints_add_subterms(context, &seen, &subterms);
  text_add(&layout->let_prefix, "?t");
  EACH (term, subterms) {
    const TermInfo *info = term_info(context, term);
    if (operator_of(info)->owner == OWNER_NONE) continue;
    EACH (child, info->children)
      map_set(&layout->uses, abs(child), map_get(&layout->uses, abs(child)) + 1);
    if (info->kind == OP_EXISTS) term_bound_variables(context, term, &binders);
    const char *name = shape_has_symbol(info) ? symbol_info(context, info->symbol)->name : NULL;
    if (!name) continue;
    while (!strncmp(name, layout->let_prefix.items, layout->let_prefix.count))
      text_add(&layout->let_prefix, "!");
    Symbol owner = map_get(&owners, hash_name(name));
    map_set(&owners, hash_name(name), !owner || owner == info->symbol ? info->symbol : -1);
  }
  EACH (binder, binders) {
    const char *name = variable_info(context, binder)->name;
    if (name && (map_get(&owners, hash_name(name)) < 0 || is_operator_name(name)))
      map_insert(&layout->suffixes, binder);
  }
}

void print_with(const Printer *printer, Term term) {
  Layout layout = {.printer = printer, .context = printer->context, .text = printer->text};
  survey(&layout, term);
  print_scope(&layout, term);
  free(layout.uses.entries);
  free(layout.shared.entries);
  free(layout.suffixes.entries);
  free(layout.let_prefix.items);
}

void print_shallow(const Printer *printer, Term term) {
  print(&(Layout){.printer = printer, .context = printer->context, .text = printer->text}, term);
}

void print_operator(Context *context, Text *text, Term term) {
  Layout layout = {&(Printer){.context = context, .text = text}, context, .text = text};
  print_head(&layout, term_info(context, term));
}

void print_term(Context *context, Text *text, Term term) {
  print_with(&(Printer){.context = context, .text = text}, term);
}

void print_value(Context *context, Text *text, Term term) {
  print_with(
      &(Printer){.context = context, .text = text, .has_decimals = context->options.decimal != 0},
      term);
}
