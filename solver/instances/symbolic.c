#include "solver/instances/symbolic.h"

#include "core/nonlinear.h"
#include "solver/instances/recursion.h"
#include "solver/prep/macros.h"

typedef struct {
  Context *context;
  const Map *functions; /* array -> its function */
  Map done;
  bool failed;
} Reading;

static Term read_function(Reading *reading, Term array, Term index);

static Term replace_reads(void *state, Term term) {
  Reading *reading = state;
  Context *context = reading->context;
  if (term < 0) return -replace_reads(state, -term);
  if (map_get(&reading->done, term)) return map_get(&reading->done, term);
  reading->failed |= map_get(reading->functions, term) != 0;
  Term result = term_kind(context, term) == OP_READ
                    ? read_function(reading, term_child(context, term, 0),
                                    replace_reads(state, term_child(context, term, 1)))
                    : 0;
  return map_set(&reading->done, term,
                 result ? result : term_map_children(context, term, replace_reads, state));
}

/* 0 unless the array is one with a function, perhaps under stores. */
static Term read_function(Reading *reading, Term array, Term index) {
  Context *context = reading->context;
  if (map_get(reading->functions, array))
    return term_apply(context, (Symbol)map_get(reading->functions, array), &index);
  Term below = term_kind(context, array) == OP_STORE
                   ? read_function(reading, term_child(context, array, 0), index)
                   : 0;
  if (!below) return 0;
  Term here = term_equal(context, index, replace_reads(reading, term_child(context, array, 1)));
  return term_ite(context, here, replace_reads(reading, term_child(context, array, 2)), below);
}

static Term without_arrays(Context *context, Term term, const Map *functions) {
  Reading reading = {.context = context, .functions = functions};
  term = replace_reads(&reading, term);
  free(reading.done.entries);
  return reading.failed ? 0 : term;
}

static void arrays_to_functions(Context *context, Symbolic *symbolic) {
  enum { ARRAY_LIMIT = 50 };
  SCOPED Terms constants = {0};
  size_t tried = 0;
  term_constants(context, TERMS(symbolic->formula), &constants);
  EACH (array, constants) {
    Sort sort = term_sort(context, array);
    if (term_sort_kind(context, array) != KIND_ARRAY ||
        !sort_is_number(sort_index(context, sort)) || tried++ >= ARRAY_LIMIT)
      continue;
    SCOPED Map functions = {0};
    Symbol function =
        symbol_declare(context, NULL, &(Sorts){sort_info(context, sort)->arguments.items, 1, 0},
                       sort_element(context, sort));
    map_set(&functions, array, function);
    Term rewritten = without_arrays(context, symbolic->formula, &functions);
    if (!rewritten) continue;
    symbolic->formula = rewritten;
    PUSH(symbolic->arrays, array);
    PUSH(symbolic->arrays, function);
  }
}

static void define(Context *context, Symbolic *symbolic, Term head, Term body) {
  PUSH(symbolic->macros, head);
  PUSH(symbolic->macros, body);
  symbolic->formula = expand_macro(context, head, body, symbolic->formula);
}

/* forall x. guard => f(x) = t  makes f(x) the term ite(guard, t, rest(x)). */
static bool join_definition(Context *context, Symbolic *symbolic, Term axiom) {
  SCOPED Terms variables = {0};
  SCOPED Terms negations = {0};
  if (!term_is_exists(context, -axiom) ||
      term_has(context, term_body(context, axiom), HAS_QUANTIFIER))
    return false;
  term_bound_variables(context, axiom, &variables);
  term_conjuncts(context, term_body(context, axiom), &negations);
  EACH_PLACE (negation, negations) {
    Term claim = -*negation, head = 0, value = 0;
    if (!read_definition(context, &variables, claim, &head, &value)) continue;
    Symbol function = term_info(context, head)->symbol;
    *negation = TERM_TRUE;
    Term guard = term_and_all(context, &negations);
    *negation = -claim;
    if (term_applies(context, guard, function)) continue;
    Symbol rest = symbol_declare(context, NULL, &symbol_info(context, function)->domain,
                                 symbol_info(context, function)->range);
    SCOPED Terms others = {0};
    term_conjuncts(context, symbolic->formula, &others);
    EACH_PLACE (other, others)
      if (*other == axiom) *other = TERM_TRUE;
    symbolic->formula = term_and_all(context, &others);
    define(context, symbolic, head,
           term_ite(context, guard, value,
                    term_apply(context, rest, term_info(context, head)->children.items)));
    return true;
  }
  return false;
}

static void join_definitions(Context *context, Symbolic *symbolic) {
  enum { DEFINITION_LIMIT = 20 };
  bool joined = true;
  for (int count = 0; joined && count < DEFINITION_LIMIT && !out_of_budget(context); count++) {
    SCOPED Terms axioms = {0};
    term_conjuncts(context, symbolic->formula, &axioms);
    joined = false;
    EACH (axiom, axioms) joined = joined || join_definition(context, symbolic, axiom);
  }
}

typedef struct {
  int pieces;
  bool unit;     /* slopes are -1, 0 or 1, which keeps the formula linear */
  bool periodic; /* the pieces are the residues of a sum, not intervals */
} Template;

static Term unknown(Context *context, Sort sort) { return term_variable(context, NULL, sort, 0); }

static Term scaled(Context *context, Template template, Term parameter, Sort sort) {
  if (!template.unit) return term_multiply(context, unknown(context, sort), parameter);
  Term zero = term_small_number(context, 0, term_sort(context, parameter)),
       falling = term_add(context, zero, SMALL(-1), parameter);
  Term moving = term_ite(context, unknown(context, SORT_BOOL), parameter, falling);
  return term_ite(context, unknown(context, SORT_BOOL), moving, zero);
}

static Term affine_template(Context *context, Template template, const Terms *parameters,
                            Sort sort) {
  Sort numbers = sort == SORT_BOOL ? SORT_INT : sort;
  Term sum = unknown(context, numbers);
  EACH (parameter, *parameters)
    if (term_sort(context, parameter) == SORT_INT ||
        (term_sort(context, parameter) == SORT_REAL && sort != SORT_INT))
      sum = term_add(context, sum, SMALL(1), scaled(context, template, parameter, numbers));
  return sort == SORT_BOOL ? term_at_most(context, sum, term_small_number(context, 0, SORT_INT))
                           : sum;
}

/* `selector` is what periodic pieces depend on. */
static Term guard_of_piece(Context *context, Template template, const Terms *numbers, Term selector,
                           int piece) {
  if (template.periodic)
    return term_equal(context, term_remainder(context, selector, SMALL(template.pieces)),
                      term_small_number(context, piece, SORT_INT));
  if (numbers->count > 1) return affine_template(context, template, numbers, SORT_BOOL);
  return term_at_most(context, numbers->items[0],
                      unknown(context, term_sort(context, numbers->items[0])));
}

static void apply_template(Context *context, Symbolic *symbolic, Symbol function,
                           Template template) {
  SCOPED Terms parameters = {0};
  SCOPED Terms numbers = {0};
  Sort range = symbol_info(context, function)->range;
  Term selector = term_small_number(context, 0, SORT_INT);
  EACH (sort, symbol_info(context, function)->domain) {
    PUSH(parameters, term_variable(context, NULL, sort, HAS_BOUND));
    if (sort_is_number(sort)) PUSH(numbers, LAST(parameters));
    if (sort == SORT_INT) selector = term_add(context, selector, SMALL(1), LAST(parameters));
  }
  if (!numbers.count || (!sort_is_number(range) && range != SORT_BOOL)) return;
  Term body = affine_template(context, template, &numbers, range);
  for (int piece = 1; piece < template.pieces; piece++) {
    Term guard = guard_of_piece(context, template, &numbers, selector, piece);
    body = term_ite(context, guard, affine_template(context, template, &numbers, range), body);
  }
  define(context, symbolic, term_apply(context, function, parameters.items), body);
}

static void apply_templates(Context *context, Symbolic *symbolic, Template template) {
  enum { FUNCTION_LIMIT = 6 };
  SCOPED Map seen = {0};
  SCOPED Terms subterms = {0};
  SCOPED Symbols functions = {0};
  term_subterms(context, symbolic->formula, true, &seen, &subterms);
  EACH (term, subterms)
    if (term_kind(context, term) == OP_APPLY && term_has(context, term, HAS_BOUND) &&
        term_info(context, term)->symbol > SYMBOL_DIVIDE)
      PUSH(functions, term_info(context, term)->symbol);
  integers_sort_unique(&functions);
  size_t before = symbolic->macros.count;
  EACH (function, functions)
    if (functions.count <= FUNCTION_LIMIT) apply_template(context, symbolic, function, template);
  if (symbolic->macros.count == before) symbolic->formula = 0;
}

Symbolic symbolic_create(Context *context, Term formula, int number) {
  static const Template templates[TEMPLATE_COUNT] = {{0},
                                                     {1, true, false},
                                                     {1, false, false},
                                                     {2, true, true},
                                                     {2, false, false},
                                                     {3, true, true},
                                                     {3, false, false}};
  Symbolic symbolic = {.formula = formula};
  arrays_to_functions(context, &symbolic);
  join_definitions(context, &symbolic);
  if (number) apply_templates(context, &symbolic, templates[number]);
  if (!symbolic.macros.count || out_of_budget(context)) symbolic.formula = 0;
  return symbolic;
}

void symbolic_release(Symbolic *symbolic) { RELEASE(&symbolic->macros, &symbolic->arrays); }

void symbolic_extend_model(const Symbolic *symbolic, Model *model) {
  macros_extend_model(&symbolic->macros, model);
  for (size_t i = 0; i < symbolic->arrays.count; i += 2)
    map_set(&model->array_functions, symbolic->arrays.items[i], symbolic->arrays.items[i + 1]);
}

Term symbolic_resolve(Model *model, Term term) {
  if (model->array_functions.count)
    term = without_arrays(model->context, term, &model->array_functions);
  return term && model->recursive.count ? recursion_evaluate(model, term, NULL) : term;
}
