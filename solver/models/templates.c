#include "solver/models/templates.h"

#include "core/nonlinear.h"
#include "solver/models/cases.h"
#include "solver/models/recursion.h"
#include "solver/prep/macros.h"
#include "solver/prep/simplify.h"

typedef struct {
  Term formula; /* each of its models gives one of the input; 0 if there is nothing to try */
  Terms macros; /* as in prep/macros.h */
  Terms arrays; /* pairs of an array and its function */
} Symbolic;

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

/* forall x. guard => f(x) = t  makes f(x) the term ite(guard, t, rest(x)). Takes out of `unread`
 * all such axioms for the first function that has one, and returns the rest; 0 if none has. They
 * stay in the formula, since cases that overlap may disagree. */
static Term join_cases(Context *context, Symbolic *symbolic, Term unread) {
  SCOPED Terms axioms = {0};
  Term head = 0, body = 0;
  split_axioms(context, unread, &axioms);
  EACH_PLACE (axiom, axioms) {
    Case found = read_case(context, *axiom);
    if (!found.head) continue;
    Symbol function = term_info(context, found.head)->symbol;
    if (!head) {
      const SymbolInfo *info = symbol_info(context, function);
      head = found.head;
      body = term_apply(context, symbol_declare(context, NULL, &info->domain, info->range),
                        term_info(context, head)->children.items);
    }
    if (function != term_info(context, head)->symbol) continue;
    /* Expanding them at the head puts them over its variables. */
    Term guard = expand_macro(context, found.head, found.guard, head);
    body = term_ite(context, guard, expand_macro(context, found.head, found.value, head), body);
    *axiom = TERM_TRUE;
  }
  if (!head) return 0;
  define(context, symbolic, head, body);
  return expand_macro(context, head, body, term_and_all(context, &axioms));
}

typedef struct {
  int pieces;
  bool unit;     /* slopes are -1, 0 or 1, which keeps the formula linear */
  bool periodic; /* the pieces are the residues of a sum, not intervals */
  bool pointed;  /* each call without a bound variable has a value of its own */
  bool jumping;  /* the pieces are constant, and all but one of them are single points */
  bool crossed;  /* with several numbers, a piece is instead what lies between two planes */
} Template;

static Term unknown(Context *context, Sort sort) { return term_variable(context, NULL, sort, 0); }

static Term scaled(Context *context, Template template, Term parameter, Sort sort) {
  if (!template.unit) return term_multiply(context, unknown(context, sort), parameter);
  Term zero = term_small_number(context, 0, term_sort(context, parameter)),
       falling = term_add(context, zero, SMALL(-1), parameter);
  Term moving = term_ite(context, unknown(context, SORT_BOOL), parameter, falling);
  return term_ite(context, unknown(context, SORT_BOOL), moving, zero);
}

/* An unknown that may depend on the parameters that are not numbers. */
static Term offset(Context *context, const Terms *parameters, Sort sort) {
  SCOPED Terms others = {0};
  SCOPED Sorts domain = {0};
  EACH (parameter, *parameters) {
    if (sort_is_number(term_sort(context, parameter))) continue;
    PUSH(others, parameter);
    PUSH(domain, term_sort(context, parameter));
  }
  if (!others.count) return unknown(context, sort);
  return term_apply(context, symbol_declare(context, NULL, &domain, sort), others.items);
}

static Term affine_template(Context *context, Template template, const Terms *parameters,
                            Sort sort) {
  if (template.jumping) return offset(context, parameters, sort);
  Sort numbers = sort == SORT_BOOL ? SORT_INT : sort;
  Term sum = offset(context, parameters, numbers);
  if (!sort_is_number(numbers)) return sum;
  EACH (parameter, *parameters)
    if (term_sort(context, parameter) == SORT_INT ||
        (term_sort(context, parameter) == SORT_REAL && sort != SORT_INT))
      sum = term_add(context, sum, SMALL(1), scaled(context, template, parameter, numbers));
  return sort == SORT_BOOL ? term_at_most(context, sum, term_small_number(context, 0, SORT_INT))
                           : sum;
}

static Term at_unknown_point(Context *context, const Terms *numbers) {
  SCOPED Terms equations = {0};
  EACH (number, *numbers)
    PUSH(equations, term_equal(context, number, unknown(context, term_sort(context, number))));
  return term_and_all(context, &equations);
}

/* `selector` is what periodic pieces depend on. */
static Term guard_of_piece(Context *context, Template template, const Terms *numbers, Term selector,
                           int piece) {
  if (template.periodic)
    return term_equal(context, term_remainder(context, selector, SMALL(template.pieces)),
                      term_small_number(context, piece, SORT_INT));
  if (template.crossed && numbers->count > 1) {
    Term side = affine_template(context, (Template){.unit = true}, numbers, SORT_BOOL);
    return term_equal(context, side,
                      affine_template(context, (Template){.unit = true}, numbers, SORT_BOOL));
  }
  if (template.jumping) return at_unknown_point(context, numbers);
  if (numbers->count > 1) return affine_template(context, template, numbers, SORT_BOOL);
  return term_at_most(context, numbers->items[0],
                      unknown(context, term_sort(context, numbers->items[0])));
}

static Term except_at_points(Context *context, Term head, Term body, const Terms *subterms) {
  enum { POINT_LIMIT = 8 };
  const TermInfo *function = term_info(context, head);
  int count = 0;
  EACH (call, *subterms) {
    const TermInfo *info = term_info(context, call);
    if (info->kind != OP_APPLY || info->symbol != function->symbol || (info->flags & HAS_BOUND))
      continue;
    SCOPED Terms equations = {0};
    EACH (argument, info->children)
      PUSH(equations, term_equal(context, function->children.items[argument_index], argument));
    Term here = term_and_all(context, &equations);
    if (!term_has(context, here, HAS_FUNCTION) && count++ < POINT_LIMIT)
      body = term_ite(context, here, unknown(context, info->sort), body);
  }
  return body;
}

static void apply_template(Context *context, Symbolic *symbolic, Symbol function, Template template,
                           const Terms *subterms) {
  SCOPED Terms parameters = {0};
  SCOPED Terms numbers = {0};
  Sort range = symbol_info(context, function)->range;
  Term selector = term_small_number(context, 0, SORT_INT);
  EACH (sort, symbol_info(context, function)->domain) {
    PUSH(parameters, term_variable(context, NULL, sort, HAS_BOUND));
    if (sort_is_number(sort)) PUSH(numbers, LAST(parameters));
    if (sort == SORT_INT) selector = term_add(context, selector, SMALL(1), LAST(parameters));
  }
  if (!numbers.count) return;
  Term body = affine_template(context, template, &parameters, range);
  for (int piece = 1; piece < template.pieces; piece++) {
    Term guard = guard_of_piece(context, template, &numbers, selector, piece);
    body = term_ite(context, guard, affine_template(context, template, &parameters, range), body);
  }
  Term head = term_apply(context, function, parameters.items);
  define(context, symbolic, head,
         template.pointed ? except_at_points(context, head, body, subterms) : body);
}

static void apply_templates(Context *context, Symbolic *symbolic, Template template) {
  enum { FUNCTION_LIMIT = 12 };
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
    if (functions.count <= FUNCTION_LIMIT)
      apply_template(context, symbolic, function, template, &subterms);
  if (symbolic->macros.count == before) symbolic->formula = 0;
}

static Term fit_template(const Problem *problem, int variant, void **state) {
  enum { DEFINITION_LIMIT = 20 };
  static const Template templates[TEMPLATE_COUNT] = {
      {0},
      {1, .unit = true},
      {2, .jumping = true},
      {1, .unit = false},
      {1, .pointed = true},
      {2, .unit = true, .periodic = true},
      {2, .unit = true},
      {2, .unit = false},
      {2, .jumping = true, .crossed = true},
      {3, .unit = true, .periodic = true},
      {3, .unit = false},
  };
  Context *context = problem->context;
  SCOPED Map cache = {0};
  Symbolic *symbolic = *state = NEW(Symbolic);
  symbolic->formula = simplify(context, problem->formula, &cache);
  arrays_to_functions(context, symbolic);
  Term unread = symbolic->formula;
  for (int count = 0; unread && count < DEFINITION_LIMIT && !out_of_budget(context); count++)
    unread = join_cases(context, symbolic, unread);
  if (variant) apply_templates(context, symbolic, templates[variant]);
  return symbolic->formula && symbolic->macros.count ? simplify(context, symbolic->formula, &cache)
                                                     : 0;
}

static void release(void *state) {
  Symbolic *symbolic = state;
  RELEASE(&symbolic->macros, &symbolic->arrays);
  free(symbolic);
}

static void restore_model(void *state, Model *model) {
  const Symbolic *symbolic = state;
  macros_extend_model(&symbolic->macros, model);
  for (size_t i = 0; i < symbolic->arrays.count; i += 2)
    map_set(&model->array_functions, symbolic->arrays.items[i], symbolic->arrays.items[i + 1]);
}

const Transform template_fitting = {"templates",  ON_SAT,        ON_SAT,
                                    fit_template, restore_model, release};

Term symbolic_resolve(Model *model, Term term) {
  if (model->array_functions.count)
    term = without_arrays(model->context, term, &model->array_functions);
  return term && model->recursive.count ? recursion_evaluate(model, term, NULL) : term;
}
