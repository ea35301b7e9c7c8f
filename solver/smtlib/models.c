/* Printing models: as definitions, and as z3's tables. */
#include "core/print.h"
#include "solver/prep/specialize.h"
#include "solver/smtlib/layout.h"
#include "solver/smtlib/script.h"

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

/* A function's interpretation over variables, which are named as in the Horn clauses, or else
 * x!0, x!1 and so on. */
typedef struct {
  Terms parameters;
  Term call, body;
} Definition;

typedef struct {
  Script *script;
  Context *context;
  Text *text;
  Symbols parameter_names;
  size_t symbol_count;
  Terms calls; /* of the predicates, in the Horn clauses as they were read */
} ModelPrinter;

static ModelPrinter start_printing(Script *script, Text *text) {
  const Session *session = &script->session;
  ModelPrinter printer = {script, session->context, text,
                          .symbol_count = session->context->symbols.count};
  SCOPED Map seen = {0};
  SCOPED Terms subterms = {0};
  for (size_t i = 0; session->horn && i < session->assertions.count; i++)
    term_subterms(session->context, session_horn_formula(session, i), true, &seen, &subterms);
  EACH (term, subterms)
    if (term_kind(session->context, term) == OP_APPLY) PUSH(printer.calls, term);
  return printer;
}

/* The next model may use the same names for its parameters. */
static void finish_printing(ModelPrinter *printer) {
  for (size_t i = printer->symbol_count; i < printer->context->symbols.count; i++) {
    free(printer->context->symbols.items[i]->name);
    printer->context->symbols.items[i]->name = NULL;
  }
  RELEASE(&printer->parameter_names, &printer->calls);
}

static Term make_parameter(ModelPrinter *printer, size_t place, Sort sort) {
  Context *context = printer->context;
  while (place >= printer->parameter_names.count) {
    SCOPED Text name = {0};
    text_format(&name, "x!%zu", printer->parameter_names.count);
    make_name_unique(context, &name);
    PUSH(printer->parameter_names, symbol_declare(context, name.items, NULL, sort));
  }
  return term_variable(context, symbol_info(context, printer->parameter_names.items[place])->name,
                       sort, HAS_BOUND);
}

static bool is_free_name(ModelPrinter *printer, const char *name, const Terms *parameters) {
  EACH (other, *parameters)
    if (!strcmp(name, variable_info(printer->context, other)->name)) return false;
  Name *known = names_intern(&printer->script->reader.names, name, strlen(name));
  return !strchr(name, '!') && !known->term && !is_operator_name(name) &&
         strcmp(name, "distinct") != 0;
}

/* One that a clause gives to this argument of the predicate, the next after `parameters`; or NULL.
 */
static const char *name_in_clauses(ModelPrinter *printer, Symbol symbol, const Terms *parameters) {
  Context *context = printer->context;
  EACH (call, printer->calls) {
    if (term_info(context, call)->symbol != symbol) continue;
    Term argument = term_child(context, call, parameters->count);
    const char *name = argument > 0 && term_kind(context, argument) == OP_VARIABLE
                           ? variable_info(context, argument)->name
                           : NULL;
    if (name && is_free_name(printer, name, parameters)) return name;
  }
  return NULL;
}

/* A model of Horn clauses holds whatever is unspecified, so its definitions stand as they are. */
static Definition find_definition(ModelPrinter *printer, Symbol symbol) {
  const Session *session = &printer->script->session;
  Model *model = session->model;
  Context *context = printer->context;
  Terms parameters = {0};
  Specializer specializer = {.model = model};
  EACH (sort, symbol_info(context, symbol)->domain) {
    const char *name = name_in_clauses(printer, symbol, &parameters);
    Term parameter = name ? term_variable(context, name, sort, HAS_BOUND)
                          : make_parameter(printer, sort_index, sort);
    PUSH(parameters, parameter);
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
    EACH (parameter, parameters)
      map_set(&renaming, head->children.items[parameter_index], parameter);
    body = term_substitute(context, model->recursive.items[i + 1], &renaming);
  }
  specializer_release(&specializer);
  return (Definition){parameters, call, body};
}

/* NULL unless the function is a finite table. */
static const Interpretation *find_table(const ModelPrinter *printer, Symbol symbol) {
  const Session *session = &printer->script->session;
  Model *model = session->model;
  if (session->horn || model->recursive.count ||
      !symbol_info(printer->context, symbol)->domain.count)
    return NULL;
  const Interpretation *table = model_interpretation(model, symbol);
  return table->body || !table->otherwise ? NULL : table;
}

/* As z3 writes it, which Boogie's reader relies on: each test has the parameter first. */
static void print_cases(const ModelPrinter *printer, const Interpretation *table,
                        const Terms *parameters) {
  Context *context = printer->context;
  Text *text = printer->text;
  EACH (entry, table->entries) {
    text_add(text, parameters->count > 1 ? "(ite (and" : "(ite");
    EACH (parameter, *parameters) {
      text_add(text, " (= ");
      print_term(context, text, parameter);
      text_add(text, " ");
      print_term(context, text, term_child(context, entry, parameter_index));
      text_add(text, ")");
    }
    text_add(text, parameters->count > 1 ? ") " : " ");
    print_term(context, text, map_get(&printer->script->session.model->results, entry));
    text_add(text, " ");
  }
  print_term(context, text, table->otherwise);
  for (size_t i = 0; i < table->entries.count; i++) text_add(text, ")");
}

static void print_definition(ModelPrinter *printer, Symbol symbol, const Definition *definition) {
  Context *context = printer->context;
  Text *text = printer->text;
  const Interpretation *table = speaks_z3(printer->script) ? find_table(printer, symbol) : NULL;
  text_add(text, term_applies(context, definition->body, symbol) ? "  (define-fun-rec "
                                                                 : "  (define-fun ");
  print_symbol(context, text, symbol);
  text_add(text, " ");
  print_parameters(&(Printer){.context = context, .text = text}, &definition->parameters);
  text_add(text, " ");
  print_sort(context, text, term_sort(context, definition->body));
  text_add(text, " ");
  size_t start = text->count;
  if (table) print_cases(printer, table, &definition->parameters);
  else print_term(context, text, definition->body);
  if (printer->script->session.horn) break_lines(text, start);
  text_add(text, ")\n");
}

static void print_function(ModelPrinter *printer, Symbol symbol) {
  Model *model = printer->script->session.model;
  Definition definition = find_definition(printer, symbol);
  if (map_get(&model->array_functions, definition.call))
    print_infinite_array(model, printer->text, definition.call);
  else print_definition(printer, symbol, &definition);
  free(definition.parameters.items);
}

static void print_lambda(ModelPrinter *printer, Symbol symbol) {
  Definition definition = find_definition(printer, symbol);
  if (definition.parameters.count) {
    text_add(printer->text, "(lambda ");
    print_parameters(&(Printer){.context = printer->context, .text = printer->text},
                     &definition.parameters);
    text_add(printer->text, " ");
  }
  print_value(printer->context, printer->text, definition.body);
  if (definition.parameters.count) text_add(printer->text, ")");
  free(definition.parameters.items);
}

void print_function_value(Script *script, Text *text, Symbol function) {
  ModelPrinter printer = start_printing(script, text);
  print_lambda(&printer, function);
  finish_printing(&printer);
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

/* A polymorphic symbol has one for each of its instances instead. Only a candidate has values of a
 * foreign sort. */
static bool has_values(const Script *script, Sort sort) {
  const Context *context = script->session.context;
  return !sort_info(context, sort)->polymorphic &&
         !(script->session.verdict && foreign_sort_theory(context, sort));
}

bool has_interpretation(const Script *script, Symbol symbol) {
  const SymbolInfo *info = symbol_info(script->session.context, symbol);
  EACH (sort, info->domain)
    if (!has_values(script, sort)) return false;
  return info->kind == SYMBOL_FREE && has_values(script, info->range);
}

static void print_declared(ModelPrinter *printer, void (*print)(ModelPrinter *, Symbol)) {
  EACH (declaration, printer->script->reader.names.declarations) {
    if (declaration.kind != DECLARED_CONSTANT && declaration.kind != DECLARED_FUNCTION) continue;
    Symbol symbol = declaration.kind == DECLARED_FUNCTION
                        ? (Symbol)declaration.meaning
                        : term_info(printer->context, declaration.meaning)->symbol;
    for (; symbol; symbol = symbol_info(printer->context, symbol)->instance)
      if (has_interpretation(printer->script, symbol)) print(printer, symbol);
  }
}

void print_model(Script *script, Text *text) {
  ModelPrinter printer = start_printing(script, text);
  text_add(text, "(\n");
  for (Sort sort = SORT_BOOL; (size_t)sort < printer.context->sorts.count; sort++)
    if (has_universe(script, sort, true)) print_universe(script->session.model, text, sort);
  if (script->session.horn)
    EACH (fold, script->session.horn->reduction.system.folds) print_function(&printer, fold);
  print_declared(&printer, print_function);
  text_add(text, ")");
  finish_printing(&printer);
}

/* Its reader splits at spaces, and knows no bars around names. */
static void print_bare(const ModelPrinter *printer, Term value) {
  SCOPED Text quoted = {0};
  print_term(printer->context, &quoted, value);
  bool is_name = term_kind(printer->context, value) == OP_ELEMENT;
  EACH (character, quoted)
    if (character != '|')
      text_add_bytes(printer->text, is_name && strchr(" ()", character) ? "_" : &character, 1);
}

static void print_table(ModelPrinter *printer, Symbol symbol) {
  Context *context = printer->context;
  Text *text = printer->text;
  const SymbolInfo *info = symbol_info(context, symbol);
  const Interpretation *table = find_table(printer, symbol);
  Definition definition = find_definition(printer, symbol);
  text_format(text, "%s%s -> %s", text->count ? "\n" : "", info->name,
              info->domain.count ? "{\n" : "");
  for (size_t i = 0; table && i < table->entries.count; i++) {
    text_add(text, " ");
    EACH (argument, term_info(context, table->entries.items[i])->children) {
      text_add(text, " ");
      print_bare(printer, argument);
    }
    text_add(text, " -> ");
    print_bare(printer, map_get(&printer->script->session.model->results, table->entries.items[i]));
    text_add(text, "\n");
  }
  if (info->domain.count) text_add(text, "  else -> ");
  print_bare(printer, table ? table->otherwise : definition.body);
  if (info->domain.count) text_add(text, "\n}");
  free(definition.parameters.items);
}

void print_model_as_tables(Script *script, Text *text) {
  SCOPED Text tables = {0};
  ModelPrinter printer = start_printing(script, &tables);
  print_declared(&printer, print_table);
  finish_printing(&printer);
  print_string(text, text_string(&tables));
}
