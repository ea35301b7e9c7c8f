#include "core/context.h"

#include "core/term.h"

Context *context_create(void) {
  Context *context = NEW(Context);
  context->options = options_default();
  budget_start(&context->budget, &context->options);
  sorts_initialize(context);
  terms_initialize(context);
  return context;
}

void context_destroy(Context *context) {
  while (context->terms.count > 1) term_forget_newest(context);
  while (context->symbols.count > 1) symbol_forget_newest(context);
  while (context->sorts.count > 1) sort_forget_newest(context);
  free(context->terms.items);
  free(context->symbols.items);
  free(context->sorts.items);
  free(context->buckets);
  free(context->hints.entries);
  free(context);
}

Watermark context_watermark(const Context *context) {
  return (Watermark){context->terms.count, context->symbols.count};
}

void context_shrink(Context *context, Watermark mark) {
  SCOPED Map hints = {0};
  SWAP(hints, context->hints);
  EACH_ENTRY (entry, hints)
    if ((size_t)entry->key < mark.terms && (size_t)entry->value < mark.terms)
      map_set(&context->hints, entry->key, entry->value);
  while (context->terms.count > mark.terms) term_forget_newest(context);
  while (context->symbols.count > mark.symbols && LAST(context->symbols)->kind == SYMBOL_FREE)
    symbol_forget_newest(context);
}
