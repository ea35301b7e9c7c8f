#include "core/model.h"

#include <math.h>

#include "core/nonlinear.h"

enum { PAGE_SLOTS = 64, LONG_ARRAY = 32 };
#define ASSIGNED UINT64_MAX

Model *model_create(Context *context) {
  Model *model = NEW(Model);
  model->context = context;
  model->epoch = 1;
  return model;
}

static Slot *add_page(Model *model, size_t page) {
  while (model->pages.count <= page) PUSH(model->pages, NULL);
  return model->pages.items[page] = allocate(PAGE_SLOTS, sizeof(Slot));
}

static inline Slot *slot_of(Model *model, Term term) {
  size_t page = (size_t)term / PAGE_SLOTS;
  Slot *slots = page < model->pages.count ? model->pages.items[page] : NULL;
  return (slots ? slots : add_page(model, page)) + (size_t)term % PAGE_SLOTS;
}

void model_touch(Model *model) { model->epoch++; }

void model_clear(Model *model) {
  while (model->assigned.count) slot_of(model, POP(model->assigned))->epoch = 0;
  while (model->functions.count) {
    Interpretation *function = POP(model->functions);
    free(function->entries.items);
    free(function->parameters.items);
    free(function);
  }
  map_clear(&model->function_numbers);
  map_clear(&model->definitions);
  map_clear(&model->results);
  map_clear(&model->universe);
  map_clear(&model->array_functions);
  model->recursive.count = 0;
  model_touch(model);
}

void model_destroy(Model *model) {
  if (!model) return;
  model_clear(model);
  EACH (page, model->pages) {
    for (size_t i = 0; page && i < PAGE_SLOTS; i++) fmpq_clear(&page[i].number);
    free(page);
  }
  RELEASE(&model->pages, &model->assigned, &model->functions, &model->function_numbers,
          &model->definitions, &model->results, &model->indexed_cells, &model->universe);
  RELEASE(&model->array_functions, &model->recursive);
  free(model);
}

static void approximate(Slot *slot) {
  slot->approximation = rational_approximate(&slot->number);
  slot->exact = rational_is_integer(&slot->number) && fabs(slot->approximation) < 0x1p52;
}

static Slot *assign(Model *model, Term variable) {
  Slot *slot = slot_of(model, variable);
  if (slot->epoch != ASSIGNED) PUSH(model->assigned, variable);
  slot->epoch = ASSIGNED;
  model_touch(model);
  return slot;
}

void model_assign_number(Model *model, Term variable, const fmpq *value) {
  Slot *slot = assign(model, variable);
  integer_set(&slot->number.num, &value->num);
  integer_set(&slot->number.den, &value->den);
  approximate(slot);
}

void model_assign(Model *model, Term variable, Term value) {
  Slot *slot = assign(model, variable);
  slot->value = value;
  if (!sort_is_number(term_sort(model->context, variable))) return;
  term_numeral_value(model->context, value, &slot->number);
  approximate(slot);
}

void model_extend(Model *model, Term variable, Term value) {
  model_assign(model, variable, value);
  model->epoch--;
}

void model_define(Model *model, Term variable, Term definition) {
  slot_of(model, variable)->epoch = 0;
  map_set(&model->definitions, variable, definition);
  model_touch(model);
}

Interpretation *model_interpretation(Model *model, Symbol function) {
  if (!map_get(&model->function_numbers, function)) {
    PUSH(model->functions, NEW(Interpretation));
    LAST(model->functions)->symbol = function;
    LAST(model->functions)->otherwise =
        value_default(model->context, symbol_info(model->context, function)->range);
    map_set(&model->function_numbers, function, (int32_t)model->functions.count);
  }
  return model->functions.items[map_get(&model->function_numbers, function) - 1];
}

void model_set_entry(Model *model, Term entry, Term value) {
  Interpretation *function = model_interpretation(model, term_info(model->context, entry)->symbol);
  if (!map_get(&model->results, entry)) PUSH(function->entries, entry);
  map_set(&model->results, entry, value);
  model_touch(model);
}

int32_t model_universe_size(const Model *model, Sort sort) {
  return map_get(&model->universe, sort) ? map_get(&model->universe, sort) : 1;
}

Term model_expand(Model *model, Symbol function, const Term *arguments) {
  assert(arguments);
  Context *context = model->context;
  const Interpretation *table = model_interpretation(model, function);
  if (table->body) {
    SCOPED Map replacements = {0};
    EACH (parameter, table->parameters)
      map_set(&replacements, parameter, arguments[parameter_index]);
    return term_substitute(context, table->body, &replacements);
  }
  Term result = table->otherwise;
  EACH (entry, table->entries) {
    Term value = map_get(&model->results, entry);
    if (value == table->otherwise) continue;
    SCOPED Terms tests = {0};
    EACH (key, term_info(context, entry)->children)
      PUSH(tests, term_equal(context, arguments[key_index], key));
    result = term_ite(context, term_and_all(context, &tests), value, result);
  }
  return result;
}

static Term apply_to_values(Model *model, Term term) {
  Context *context = model->context;
  const TermInfo *info = term_info(context, term);
  SCOPED Terms values = {0};
  EACH (child, info->children) PUSH(values, model_value(model, child));
  Term entry = term_apply(context, info->symbol, values.items);
  if (term_kind(context, entry) != info->kind || info->kind == OP_CONSTRUCT) return entry;
  const Interpretation *function = model_interpretation(model, info->symbol);
  if (function->body) return model_value(model, model_expand(model, info->symbol, values.items));
  return map_get(&model->results, entry) ? map_get(&model->results, entry) : function->otherwise;
}

/* Division by zero leaves an application, which the model then interprets. */
static Term apply_nonlinear(Model *model, const TermInfo *info) {
  SCOPED Terms values = {0};
  EACH (child, info->children) PUSH(values, model_value(model, child));
  return model_value(model, term_nonlinear(model->context, info->symbol, &values));
}

/* The numerator of a linear form. */
static void evaluate_form(Model *model, const TermInfo *info, fmpq *sum) {
  rational_set_integer(sum, info->numbers + info->children.count);
  EACH (leaf, info->children)
    rational_add_product(sum, info->numbers + leaf_index, model_number(model, leaf));
}

static double coefficient_approximation(const fmpz *number) {
  return integer_is_small(*number) ? (double)*number : rational_approximate(&(fmpq){*number, 1});
}

/* In floating point when the error bound settles it, else exactly. A NaN settles nothing. */
static bool inequality_holds(Model *model, const TermInfo *info) {
  double sum = coefficient_approximation(info->numbers + info->children.count), mass = fabs(sum);
  bool exact = true;
  EACH (leaf, info->children) {
    const Slot *slot = model_number_slot(model, leaf);
    double product = coefficient_approximation(info->numbers + leaf_index) * slot->approximation;
    sum += product;
    mass += fabs(product);
    exact &= slot->exact;
  }
  if ((exact && mass < 0x1p52) || fabs(sum) > 0x1p-50 * (double)(info->children.count + 8) * mass)
    return sum <= 0;
  RATIONAL(value);
  evaluate_form(model, info, value);
  return integer_sign(&value->num) <= 0;
}

static Term follow_definition(Model *model, Term term) {
  Term definition =
      slot_of(model, term)->epoch == ASSIGNED ? 0 : map_get(&model->definitions, term);
  return definition ? definition : term;
}

/* Spares a chain  a1 = store(a0, ...), a2 = store(a1, ...), ...  a value for each link. */
static bool are_same_store(Model *model, Term left, Term right) {
  const TermInfo *first = term_info(model->context, follow_definition(model, left)),
                 *second = term_info(model->context, follow_definition(model, right));
  if (first->kind != OP_STORE || second->kind != OP_STORE) return false;
  const Term *ours = first->children.items, *theirs = second->children.items;
  return follow_definition(model, ours[0]) == follow_definition(model, theirs[0]) &&
         ours[1] == theirs[1] && ours[2] == theirs[2];
}

static bool equation_holds(Model *model, Term left, Term right) {
  if (term_sort_kind(model->context, left) == KIND_ARRAY && are_same_store(model, left, right))
    return true;
  if (!sort_is_number(term_sort(model->context, left)))
    return model_value(model, left) == model_value(model, right);
  return !rational_compare(model_number(model, left), model_number(model, right));
}

Term model_read(Model *model, Term array, Term index) {
  Context *context = model->context;
  if (term_info(context, array)->depth < LONG_ARRAY) return value_read(context, array, index);
  if (array != model->indexed_array) {
    SWAP(model->last_array, array);
    if (array != model->last_array) return value_read(context, model->last_array, index);
    SCOPED Cells cells = {0};
    map_clear(&model->indexed_cells);
    map_set(&model->indexed_cells, array, value_array_cells(context, array, &cells));
    EACH (cell, cells) map_set(&model->indexed_cells, cell.index, cell.element);
    model->indexed_array = array;
  }
  Term element = map_get(&model->indexed_cells, index);
  return element ? element : map_get(&model->indexed_cells, array);
}

/* A whole tower of stores at once: a value for each floor of it would be quadratic. */
static Term evaluate_stores(Model *model, Term array) {
  Context *context = model->context;
  SCOPED Map written = {0};
  SCOPED Cells cells = {0};
  SCOPED Cells below = {0};
  for (; term_kind(context, array) == OP_STORE && slot_of(model, array)->epoch < model->epoch;
       array = term_child(context, array, 0)) {
    Term index = model_value(model, term_child(context, array, 1));
    if (map_insert(&written, index))
      PUSH(cells, {index, model_value(model, term_child(context, array, 2))});
  }
  Term background = value_array_cells(context, model_value(model, array), &below);
  EACH (cell, below)
    if (!map_get(&written, cell.index)) PUSH(cells, cell);
  return value_array(context, &model->universe, term_sort(context, array), background, &cells);
}

static bool values_differ(Model *model, const TermInfo *info) {
  SCOPED Map values = {0};
  EACH (child, info->children)
    if (!map_insert(&values, model_value(model, child))) return false;
  return true;
}

static Term evaluate(Model *model, Term term) {
  Context *context = model->context;
  const TermInfo *info = term_info(context, term);
  const Term *children = info->children.items;
  switch (info->kind) {
  case OP_AT_MOST: return term_signed(TERM_TRUE, inequality_holds(model, info));
  case OP_AND:
    EACH (child, info->children)
      if (!model_holds(model, child)) return TERM_FALSE;
    return TERM_TRUE;
  case OP_EQUAL: return term_signed(TERM_TRUE, equation_holds(model, children[0], children[1]));
  case OP_ITE: return model_value(model, children[model_holds(model, children[0]) ? 1 : 2]);
  case OP_TESTER: return term_tester(context, info->symbol, model_value(model, children[0]));
  case OP_READ:
    return model_read(model, model_value(model, children[0]), model_value(model, children[1]));
  case OP_STORE: return evaluate_stores(model, term);
  case OP_CONSTANT_ARRAY:
    return term_constant_array(context, info->sort, model_value(model, children[0]));
  case OP_APPLY:
  case OP_CONSTRUCT:
  case OP_SELECTOR: return apply_to_values(model, term);
  case OP_DISTINCT: return term_signed(TERM_TRUE, values_differ(model, info));
  case OP_NONLINEAR: return apply_nonlinear(model, info);
  case OP_TRUE:
  case OP_ELEMENT: return term;
  case OP_VARIABLE:
  case OP_EXISTS:
    return map_get(&model->definitions, term)
               ? model_value(model, map_get(&model->definitions, term))
               : value_default(context, info->sort);
  default: assert(!"this operator has no value"); abort();
  }
}

static void evaluate_number(Model *model, Term term, fmpq *value) {
  const TermInfo *info = term_info(model->context, term);
  if (!info->numbers) {
    term_numeral_value(model->context, evaluate(model, term), value);
    return;
  }
  const fmpz *denominator = info->numbers + info->children.count + 1;
  evaluate_form(model, info, value);
  if (info->kind == OP_FLOOR) {
    integer_multiply(&value->den, &value->den, denominator);
    rational_floor(&value->num, value);
    fmpz_one(&value->den);
  } else if (*denominator != 1) {
    fmpq_div_fmpz(value, value, denominator);
  }
}

const Slot *model_number_slot(Model *model, Term term) {
  Slot *slot = slot_of(model, term);
  if (slot->epoch < model->epoch) {
    evaluate_number(model, term, &slot->number);
    /* A game that chases a limit doubles its numbers with each round. */
    if (!integer_is_small(slot->number.den))
      budget_charge(&model->context->budget, fmpz_size(&slot->number.den));
    approximate(slot);
    slot->epoch = model->epoch;
  }
  return slot;
}

static inline Term cached_value(Model *model, Term term) {
  Slot *slot = slot_of(model, term);
  if (slot->epoch < model->epoch) {
    slot->value = evaluate(model, term);
    slot->epoch = model->epoch;
  }
  return slot->value;
}

bool model_holds(Model *model, Term formula) {
  return (cached_value(model, abs(formula)) > 0) == (formula > 0);
}

bool model_holds_all(Model *model, const Terms *formulas) {
  EACH (formula, *formulas)
    if (!model_holds(model, formula)) return false;
  return true;
}

Term model_value(Model *model, Term term) {
  Sort sort = term_sort(model->context, term);
  if (sort_is_number(sort)) return term_number(model->context, model_number(model, term), sort);
  return term_signed(cached_value(model, abs(term)), term > 0);
}
