#include "core/model.h"

#include <math.h>

#include "core/algebraic.h"
#include "core/irrational.h"
#include "core/operator.h"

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
  model->recursive.count = model->lambdas.count = model->witnesses.count = 0;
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
  RELEASE(&model->array_functions, &model->recursive, &model->lambdas, &model->witnesses);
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
  slot->is_irrational = false;
  model_touch(model);
  return slot;
}

void model_assign_number(Model *model, Term variable, const fmpq *value) {
  Slot *slot = assign(model, variable);
  integer_set(&slot->number.num, &value->num);
  integer_set(&slot->number.den, &value->den);
  approximate(slot);
}

static void take_number(const Context *context, Slot *slot, Term value) {
  slot->value = value;
  slot->is_irrational = is_irrational(context, value);
  if (!slot->is_irrational) term_numeral_value(context, value, &slot->number);
}

void model_assign(Model *model, Term variable, Term value) {
  Slot *slot = assign(model, variable);
  slot->value = value;
  if (!sort_is_number(term_sort(model->context, variable))) return;
  take_number(model->context, slot, value);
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

void model_numerator(Model *model, const TermInfo *info, fmpq *sum) {
  rational_set_integer(sum, info->numbers + info->children.count);
  EACH (leaf, info->children)
    rational_add_product(sum, info->numbers + leaf_index, model_number(model, leaf));
}

Term model_follow_definition(Model *model, Term term) {
  Term definition =
      slot_of(model, term)->epoch == ASSIGNED ? 0 : map_get(&model->definitions, term);
  return definition ? definition : term;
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

bool model_knows(Model *model, Term term) { return slot_of(model, term)->epoch >= model->epoch; }

static inline Term evaluate(Model *model, Term term) {
  const TermInfo *info = term_info(model->context, term);
  assert(operator_of(info)->evaluate);
  return operator_of(info)->evaluate(model, term, info);
}

/* The value of a sum or product is worked out only on demand, since its sign is much cheaper. */
static void evaluate_irrational(Model *model, Term term, const TermInfo *info, Slot *slot) {
  slot->is_irrational = true;
  slot->value = 0;
  if (info->kind == OP_FLOOR || info->symbol == SYMBOL_DIVIDE)
    take_number(model->context, slot, irrational_value(model, term));
}

static void evaluate_number(Model *model, Term term, Slot *slot) {
  const TermInfo *info = term_info(model->context, term);
  fmpq *value = &slot->number;
  slot->is_irrational = false;
  if (model->context->algebra && (info->numbers || info->kind == OP_NONLINEAR) &&
      has_irrational_operand(model, term)) {
    evaluate_irrational(model, term, info, slot);
    return;
  }
  if (!info->numbers) {
    take_number(model->context, slot, evaluate(model, term));
    return;
  }
  const fmpz *denominator = info->numbers + info->children.count + 1;
  model_numerator(model, info, value);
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
    evaluate_number(model, term, slot);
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

bool model_is_irrational(Model *model) {
  if (!model->context->algebra) return false;
  EACH (variable, model->assigned)
    if (slot_of(model, variable)->is_irrational) return true;
  return false;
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
  if (!sort_is_number(sort)) return term_signed(cached_value(model, abs(term)), term > 0);
  const Slot *slot = model_number_slot(model, term);
  if (!slot->is_irrational) return term_number(model->context, &slot->number, sort);
  return slot->value ? slot->value : (slot_of(model, term)->value = irrational_value(model, term));
}
