/* The preprocessed problem, as a script. */
#include "core/hints.h"
#include "core/print.h"
#include "solver/prep/prepare.h"
#include "solver/smtlib/script.h"

static void print_declaration(Context *context, Text *text, Symbol symbol) {
  const SymbolInfo *info = symbol_info(context, symbol);
  text_add(text, "(declare-fun ");
  print_symbol(context, text, symbol);
  text_add(text, " (");
  EACH (sort, info->domain) {
    if (sort_index) text_add(text, " ");
    print_sort(context, text, sort);
  }
  text_add(text, ") ");
  print_sort(context, text, info->range);
  text_add(text, ")\n");
}

static void print_constructors(Context *context, Text *text, const SortInfo *datatype) {
  EACH (parameter, datatype->arguments) {
    text_add(text, parameter_index ? " " : "(par (");
    print_sort(context, text, parameter);
  }
  text_add(text, datatype->arguments.count ? ") (" : "(");
  EACH (constructor, datatype->constructors) {
    text_add(text, constructor_index ? " (" : "(");
    print_symbol(context, text, constructor);
    EACH (field, symbol_info(context, constructor)->domain) {
      text_add(text, " (");
      print_symbol(context, text, constructor_selector(constructor, field_index));
      text_add(text, " ");
      print_sort(context, text, field);
      text_add(text, ")");
    }
    text_add(text, ")");
  }
  text_add(text, datatype->arguments.count ? "))" : ")");
}

static void print_sort_declaration(const Script *script, Text *text, const Declaration *first) {
  Context *context = script->session.context;
  SCOPED Text bodies = {0};
  text_add(text, first->group ? "(declare-datatypes (" : "(declare-sort ");
  EACH (declaration, script->reader.names.declarations) {
    if (declaration.kind != DECLARED_SORT || (declaration.meaning != first->meaning &&
                                              (!first->group || declaration.group != first->group)))
      continue;
    const SortInfo *info = sort_info(context, declaration.meaning);
    if (first->group) text_add(text, "(");
    print_name(text, info->name);
    text_format(text, " %zu)", info->arguments.count);
    if (first->group) print_constructors(context, &bodies, info);
  }
  if (first->group) text_format(text, ") (%s))", bodies.items);
  text_add(text, "\n");
}

/* The input's logic lets it use names that ALL reserves. But a logic of the reals or of differences
 * is too narrow for what preprocessing writes. */
static const char *output_logic(const char *logic) {
  return !logic || strstr(logic, "RA") || strstr(logic, "DL") ? "ALL" : logic;
}

void print_simplified(Script *script, Term formula, Text *text) {
  Context *context = script->session.context;
  SCOPED Map cache = {0};
  SCOPED Map seen = {0};
  SCOPED Map declared = {0};
  SCOPED Terms subterms = {0};
  Problem prepared = {context, formula, &(Terms){0}, .cache = &cache};
  Chain chain = prepare(&prepared);
  chain_release(&chain);
  text_add(text, "(set-logic ");
  print_name(text, output_logic(script->logic));
  text_add(text, ")\n");
  EACH (declaration, script->reader.names.declarations)
    if (declaration.kind == DECLARED_SORT &&
        (!declaration.group || declaration.group == declaration.meaning))
      print_sort_declaration(script, text, &declaration);
  term_subterms(context, prepared.formula, true, &seen, &subterms);
  hints_add_subterms(context, &seen, &subterms);
  EACH (term, subterms) {
    const TermInfo *info = term_info(context, term);
    bool free_symbol = info->kind == OP_VARIABLE
                           ? !(info->flags & HAS_BOUND)
                           : info->kind == OP_APPLY && info->symbol > SYMBOL_DIVIDE_ZERO;
    if (free_symbol && map_insert(&declared, info->symbol))
      print_declaration(context, text, info->symbol);
  }
  text_add(text, "(assert ");
  print_term(context, text, prepared.formula);
  text_add(text, ")\n(check-sat)");
}
