#include "solver/evidence/strategy.h"

#include "core/print.h"
#include "solver/evidence/certificate.h"

typedef struct {
  Context *context;
  Steps steps;
  Map signs;          /* the signed quantifiers that occur */
  Terms existentials; /* their positive ones, outermost first */
  Map universal;      /* variables */
  Map calls;          /* existential variable -> a symbol whose name is the call of its function */
  Map values;         /* constant -> value */
  Symbols names;      /* of the functions and parameters so far */
} Strategy;

static void find_quantifiers(Strategy *strategy, Term term) {
  const TermInfo *info = term_info(strategy->context, term);
  if (!(info->flags & HAS_QUANTIFIER) || !map_insert(&strategy->signs, term)) return;
  if (info->kind == OP_EXISTS && term > 0) PUSH(strategy->existentials, term);
  EACH (child, info->children) {
    if (info->kind == OP_EXISTS && term < 0) map_insert(&strategy->universal, child);
    find_quantifiers(strategy, term_signed(child, term > 0));
    if (info->kind != OP_AND && info->kind != OP_EXISTS &&
        term_sort(strategy->context, child) == SORT_BOOL)
      find_quantifiers(strategy, term_signed(child, term < 0));
  }
}

/* The variable's own name if no function or parameter has it yet, else that with a suffix. */
static Symbol unique_name(Strategy *strategy, Term variable) {
  SCOPED Text name = {0};
  SCOPED Text quoted = {0};
  text_add(&name, variable_info(strategy->context, variable)->name);
  print_name(&quoted, name.items);
  EACH (other, strategy->names) {
    if (strcmp(symbol_info(strategy->context, other)->name, quoted.items) != 0) continue;
    text_format(&name, "!%d", variable_info(strategy->context, variable)->serial);
    make_name_unique(strategy->context, &name);
    quoted.count = 0;
    print_name(&quoted, name.items);
    break;
  }
  PUSH(strategy->names, symbol_declare(strategy->context, quoted.items, NULL, 0));
  return LAST(strategy->names);
}

/* A variable of a quantifier that stands in both signs is a parameter to those inside it. */
static void find_parameters(Strategy *strategy, Term variable, Terms *parameters) {
  if (!variable) return;
  find_parameters(strategy, variable_info(strategy->context, variable)->enclosing, parameters);
  if (!map_get(&strategy->universal, variable)) return;
  if (!map_get(&strategy->calls, variable))
    map_set(&strategy->calls, variable, unique_name(strategy, variable));
  PUSH(*parameters, variable);
}

/* The witness of the first true step whose cube holds. Wherever the proof needs the quantifier to
 * be true one does, so the last needs no test. */
static Term choose_witness(Strategy *strategy, Term quantifier, size_t position) {
  Context *context = strategy->context;
  Term move = 0;
  EACH (step, strategy->steps) {
    if (step->quantifier != quantifier || !step->truth) continue;
    Term witness = step->witnesses.items[position];
    move = move ? term_ite(context, term_and_all(context, &step->cube), witness, move) : witness;
  }
  return move ? term_replace(context, move, &strategy->values)
              : value_default(context,
                              term_sort(context, term_child(context, quantifier, position)));
}

static void print_function(Strategy *strategy, Text *text, Term variable, const Terms *parameters,
                           Term body) {
  Context *context = strategy->context;
  Printer printer = {.context = context, .text = text, .names = &strategy->calls};
  const char *name = symbol_info(context, unique_name(strategy, variable))->name;
  SCOPED Text call = {0};
  text_format(text, "  (define-fun %s ", name);
  print_parameters(&printer, parameters);
  text_add(text, " ");
  print_sort(context, text, term_sort(context, variable));
  text_add(text, " ");
  print_with(&printer, body);
  text_add(text, ")\n");
  text_format(&call, "%s%s", parameters->count ? "(" : "", name);
  EACH (parameter, *parameters)
    text_format(&call, " %s", symbol_info(context, map_get(&strategy->calls, parameter))->name);
  text_add(&call, parameters->count ? ")" : "");
  if (!map_get(&strategy->universal, variable))
    map_set(&strategy->calls, variable, symbol_declare(context, call.items, NULL, 0));
}

static int compare_serials(const void *first, const void *second) {
  int64_t left = *(const int64_t *)first, right = *(const int64_t *)second;
  return (left > right) - (left < right);
}

static void print_moves(Strategy *strategy, Text *text) {
  Context *context = strategy->context;
  SCOPED VECTOR(int64_t) order = {0}; /* serial, then handle: the order of the input */
  EACH (quantifier, strategy->existentials)
    PUSH(order, (int64_t)variable_info(context, term_child(context, quantifier, 0))->serial << 32 |
                    quantifier);
  SORT(order, compare_serials);
  EACH (entry, order) {
    Term quantifier = (Term)(entry & INT32_MAX);
    SCOPED Terms variables = {0};
    SCOPED Terms parameters = {0};
    term_bound_variables(context, quantifier, &variables);
    find_parameters(strategy, variable_info(context, variables.items[0])->enclosing, &parameters);
    EACH (variable, variables)
      print_function(strategy, text, variable, &parameters,
                     choose_witness(strategy, quantifier, variable_index));
  }
}

bool print_strategy(Text *text, Term formula, Step *last, Model *model) {
  Context *context = model->context;
  Strategy strategy = {.context = context};
  SCOPED Map seen = {0};
  SCOPED Terms subterms = {0};
  bool finite = true;
  order_steps(last, &strategy.steps);
  /* Only an outermost `forall` may do without a cube, as the model fixes all that it depends on. */
  EACH (step, strategy.steps)
    EACH (literal, step->cube)
      finite &= !term_has(context, literal, HAS_QUANTIFIER) ||
                (literal == -step->quantifier && !term_free_variables(context, literal).count);
  find_quantifiers(&strategy, formula);
  term_subterms(context, formula, true, &seen, &subterms);
  text_add(text, "(\n");
  EACH (term, subterms)
    if (term_kind(context, term) == OP_VARIABLE && !term_has(context, term, HAS_BOUND))
      print_function(&strategy, text, term, &(Terms){0},
                     map_set(&strategy.values, term, model_value(model, term)));
  print_moves(&strategy, text);
  text_add(text, ")");
  release_order(&strategy.steps);
  RELEASE(&strategy.signs, &strategy.existentials, &strategy.universal, &strategy.calls,
          &strategy.values, &strategy.names);
  return finite;
}
