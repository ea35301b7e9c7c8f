/* Replies that are scripts themselves: models, and the preprocessed problem. */
#include "core/hints.h"
#include "core/print.h"
#include "solver/prep/prepare.h"
#include "solver/prep/specialize.h"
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

static void print_definition(Model *model, Text *text, const char *command, Symbol symbol,
                             const Terms *parameters, Term body) {
  Context *context = model->context;
  text_format(text, "  (%s ", command);
  print_symbol(context, text, symbol);
  text_add(text, " ");
  print_parameters(&(Printer){.context = context, .text = text}, parameters);
  text_add(text, " ");
  print_sort(context, text, term_sort(context, body));
  text_add(text, " ");
  print_term(context, text, body);
  text_add(text, ")\n");
}

static void print_infinite_array(Model *model, Text *text, Term array) {
  Context *context = model->context;
  Specializer specializer = {.model = model};
  Term index =
      term_variable(context, NULL, sort_index(context, term_sort(context, array)), HAS_BOUND);
  text_add(text, "  (define-fun ");
  print_term(context, text, array);
  text_add(text, " () ");
  print_sort(context, text, term_sort(context, array));
  text_add(text, " (lambda ");
  print_parameters(&(Printer){.context = context, .text = text}, TERMS(index));
  text_add(text, " ");
  print_term(
      context, text,
      specialize(&specializer,
                 term_apply(context, (Symbol)map_get(&model->array_functions, array), &index)));
  text_add(text, "))\n");
  specializer_release(&specializer);
}

/* A model of Horn clauses holds whatever is unspecified, so its definitions stand as they are. */
static void print_function(const Session *session, Text *text, Symbol symbol,
                           Terms *parameter_names) {
  Model *model = session->model;
  Context *context = model->context;
  SCOPED Terms parameters = {0};
  Specializer specializer = {.model = model};
  EACH (sort, symbol_info(context, symbol)->domain) {
    if (sort_index == parameter_names->count) {
      SCOPED Text name = {0};
      text_format(&name, "x!%zu", sort_index);
      make_name_unique(context, &name);
      PUSH(*parameter_names, symbol_declare(context, name.items, NULL, sort));
    }
    PUSH(parameters,
         term_variable(context, symbol_info(context, parameter_names->items[sort_index])->name,
                       sort, HAS_BOUND));
  }
  Term call = parameters.count
                  ? term_apply(context, symbol, parameters.items)
                  : term_intern(context, OP_VARIABLE, symbol_info(context, symbol)->range, symbol,
                                NULL, 0, NULL);
  Term body = session->horn && model_interpretation(model, symbol)->body
                  ? model_expand(model, symbol, parameters.count ? parameters.items : &call)
                  : specialize(&specializer, call);
  for (size_t i = 0; i < model->recursive.count; i += 2) {
    const TermInfo *head = term_info(context, model->recursive.items[i]);
    SCOPED Map renaming = {0};
    if (head->symbol != symbol) continue;
    EACH (parameter, head->children)
      map_set(&renaming, parameter, parameters.items[parameter_index]);
    body = term_substitute(context, model->recursive.items[i + 1], &renaming);
  }
  if (map_get(&model->array_functions, call)) print_infinite_array(model, text, call);
  else
    print_definition(model, text,
                     term_applies(context, body, symbol) ? "define-fun-rec" : "define-fun", symbol,
                     &parameters, body);
  specializer_release(&specializer);
}

static void print_universe(Model *model, Text *text, Sort sort) {
  Context *context = model->context;
  for (int32_t number = 0; number < model_universe_size(model, sort); number++) {
    text_add(text, "  (declare-fun ");
    print_term(context, text, value_element(context, sort, number));
    text_add(text, " () ");
    print_sort(context, text, sort);
    text_add(text, ")\n");
  }
}

/* Whether it is an uninterpreted sort in scope, with no parameter left open. */
static bool has_universe(const Script *script, Sort sort, bool outermost) {
  const SortInfo *info = sort_info(script->session.context, sort);
  if (info->kind == KIND_PARAMETER || (outermost && info->kind != KIND_UNINTERPRETED)) return false;
  EACH (argument, info->arguments)
    if (!has_universe(script, argument, false)) return false;
  EACH (declaration, script->reader.names.declarations)
    if (declaration.kind == DECLARED_SORT && declaration.meaning == info->family) return true;
  return info->family <= SORT_ARRAY_FAMILY;
}

/* A polymorphic symbol has one for each of its instances instead. */
static bool needs_definition(const Context *context, Symbol symbol) {
  const SymbolInfo *info = symbol_info(context, symbol);
  EACH (sort, info->domain)
    if (sort_info(context, sort)->polymorphic) return false;
  return info->kind == SYMBOL_FREE && !sort_info(context, info->range)->polymorphic;
}

void print_model(Script *script, Text *text) {
  Context *context = script->session.context;
  Model *model = script->session.model;
  SCOPED Symbols parameter_names = {0};
  size_t symbol_count = context->symbols.count;
  text_add(text, "(\n");
  for (Sort sort = SORT_BOOL; (size_t)sort < context->sorts.count; sort++)
    if (has_universe(script, sort, true)) print_universe(model, text, sort);
  if (script->session.horn)
    EACH (fold, script->session.horn->reduction.system.folds)
      print_function(&script->session, text, fold, &parameter_names);
  EACH (declaration, script->reader.names.declarations) {
    if (declaration.kind != DECLARED_CONSTANT && declaration.kind != DECLARED_FUNCTION) continue;
    Symbol symbol = declaration.kind == DECLARED_FUNCTION
                        ? (Symbol)declaration.meaning
                        : term_info(context, declaration.meaning)->symbol;
    for (; symbol; symbol = symbol_info(context, symbol)->instance)
      if (needs_definition(context, symbol))
        print_function(&script->session, text, symbol, &parameter_names);
  }
  text_add(text, ")");
  /* The next model may use the same names for its parameters. */
  for (; symbol_count < context->symbols.count; symbol_count++) {
    free(context->symbols.items[symbol_count]->name);
    context->symbols.items[symbol_count]->name = NULL;
  }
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
