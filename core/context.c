#include "core/context.h"

#include "core/algebraic.h"
#include "core/stack.h"
#include "core/term.h"

Context *context_create(void) {
  Context *context = NEW(Context);
  context->options = options_default();
  context->nesting_limit = NESTING_LIMIT;
  budget_initialize(&context->budget);
  budget_start(&context->budget, &context->options);
  sorts_initialize(context);
  terms_initialize(context);
  return context;
}

static Integers copy_list(const Integers *list) {
  Integers copy = {0};
  APPEND(copy, *list);
  return copy;
}

static void copy_signature(Context *clone, const Context *context) {
  while (clone->symbols.count > 1) symbol_forget_newest(clone);
  while (clone->sorts.count > 1) sort_forget_newest(clone);
  for (size_t i = 1; i < context->sorts.count; i++) {
    SortInfo *info = NEW(SortInfo);
    *info = *context->sorts.items[i];
    info->name = info->name ? copy_string(info->name) : NULL;
    info->arguments = copy_list(&info->arguments);
    info->constructors = copy_list(&info->constructors);
    PUSH(clone->sorts, info);
  }
  for (size_t i = 1; i < context->symbols.count; i++) {
    SymbolInfo *info = NEW(SymbolInfo);
    *info = *context->symbols.items[i];
    info->name = info->name ? copy_string(info->name) : NULL;
    info->domain = copy_list(&info->domain);
    PUSH(clone->symbols, info);
  }
}

Context *context_clone(const Context *context) {
  Context *clone = context_create();
  copy_signature(clone, context);
  for (size_t i = clone->terms.count; i < context->terms.count; i++) {
    const TermInfo *info = context->terms.items[i];
    term_intern(clone, (Operator)info->kind, info->sort, info->symbol, info->children.items,
                info->children.count, info->numbers);
    assert(clone->terms.count == i + 1);
    LAST(clone->terms)->flags = info->flags;
  }
  EACH_ENTRY (entry, context->hints) map_set(&clone->hints, entry->key, entry->value);
  EACH_ENTRY (entry, context->bit_sorts) map_set(&clone->bit_sorts, entry->key, entry->value);
  if (context->algebra) algebra_start(clone);
  clone->has_foreign = context->has_foreign;
  clone->options = context->options;
  const Budget *budget = &context->budget;
  clone->budget = (Budget){.steps = budget->steps,
                           .step_limit = budget->step_limit,
                           .deadline = budget->deadline,
                           .memory_limit = budget->memory_limit,
                           .address_limit = budget->address_limit};
  clone->nesting_limit = context->nesting_limit;
  return clone;
}

void context_swap_tables(Context *first, Context *second) {
  algebra_forget(first);
  algebra_forget(second);
  if (!first->algebra || !second->algebra) SWAP(first->algebra, second->algebra);
  SWAP(first->sorts, second->sorts);
  SWAP(first->symbols, second->symbols);
  SWAP(first->terms, second->terms);
  SWAP(first->buckets, second->buckets);
  SWAP(first->bucket_count, second->bucket_count);
  SWAP(first->hints, second->hints);
}

void context_destroy(Context *context) {
  algebra_destroy(context);
  while (context->terms.count > 1) term_forget_newest(context);
  while (context->symbols.count > 1) symbol_forget_newest(context);
  while (context->sorts.count > 1) sort_forget_newest(context);
  free(context->terms.items);
  free(context->symbols.items);
  free(context->sorts.items);
  free(context->buckets);
  RELEASE(&context->hints, &context->bit_sorts);
  free(context);
}

Watermark context_watermark(const Context *context) {
  return (Watermark){context->terms.count, context->symbols.count};
}

void context_shrink(Context *context, Watermark mark) {
  SCOPED Map hints = {0};
  algebra_forget(context);
  SWAP(hints, context->hints);
  EACH_ENTRY (entry, hints)
    if ((size_t)entry->key < mark.terms && (size_t)entry->value < mark.terms)
      map_set(&context->hints, entry->key, entry->value);
  while (context->terms.count > mark.terms) term_forget_newest(context);
  while (context->symbols.count > mark.symbols && LAST(context->symbols)->kind == SYMBOL_FREE)
    symbol_forget_newest(context);
  for (size_t i = mark.symbols; i < context->symbols.count; i++) {
    context->symbols.items[i]->theory = NULL;
    context->symbols.items[i]->axiom = context->symbols.items[i]->exact_where = 0;
  }
}
