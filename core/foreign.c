#include "core/foreign.h"

#include "core/rewrite.h"

static const char *find_theory(const Context *context, Sort sort, Map *seen) {
  const SortInfo *info = sort_info(context, sort);
  const char *theory = info->theory;
  if (theory || !info->open || !map_insert(seen, sort)) return theory;
  EACH (argument, info->arguments)
    if (!theory) theory = find_theory(context, argument, seen);
  EACH (constructor, info->constructors)
    EACH (field, symbol_info(context, constructor)->domain)
      if (!theory) theory = find_theory(context, field, seen);
  return theory;
}

const char *foreign_sort_theory(const Context *context, Sort sort) {
  SCOPED Map seen = {0};
  return find_theory(context, sort, &seen);
}

/* An inexact axiom over just the arguments is about each application by itself. */
static Term fact_about(Context *context, Term term) {
  const TermInfo *info = term_info(context, term);
  const SymbolInfo *symbol = symbol_info(context, info->symbol);
  bool is_pointwise = !symbol->is_exact && term_is_exists(context, -symbol->axiom) &&
                      term_children(context, symbol->axiom).count == info->children.count + 1;
  return is_pointwise && !(info->flags & HAS_BOUND)
             ? -term_instantiate(context, -symbol->axiom, info->children.items)
             : symbol->axiom;
}

static Term exactness_of(Context *context, Term term) {
  const TermInfo *info = term_info(context, term);
  const SymbolInfo *symbol = symbol_info(context, info->symbol);
  SCOPED Map arguments = {0};
  if (!symbol->exact_where || (info->flags & HAS_BOUND)) return TERM_FALSE;
  EACH (child, info->children)
    map_set(&arguments, term_child(context, symbol->axiom, child_index), child);
  return term_substitute(context, symbol->exact_where, &arguments);
}

Foreignness foreign_inspect(Context *context, Term term) {
  Foreignness result = {.facts = TERM_TRUE};
  SCOPED Map seen = {0};
  SCOPED Map sorts = {0};
  SCOPED Terms subterms = {0};
  SCOPED Terms facts = {0};
  SCOPED Terms conditions = {0};
  if (!context->has_foreign || !term) return result;
  term_subterms(context, term, true, &seen, &subterms);
  EACH (part, subterms) {
    const TermInfo *info = term_info(context, part);
    const char *theory = find_theory(context, info->sort, &sorts);
    if (theory) PUSH(conditions, TERM_FALSE);
    if (!result.theory) result.theory = theory;
    const SymbolInfo *symbol = info->kind == OP_APPLY || info->kind == OP_VARIABLE
                                   ? symbol_info(context, info->symbol)
                                   : NULL;
    if (!symbol || !symbol->theory) continue;
    result.has_operators = true;
    if (!symbol->is_exact) result.theory = symbol->theory;
    if (!symbol->is_exact) PUSH(conditions, exactness_of(context, part));
    if (!symbol->axiom) continue;
    PUSH(facts, fact_about(context, part));
    if (term_has(context, LAST(facts), HAS_QUANTIFIER))
      term_subterms(context, LAST(facts), true, &seen, &subterms);
  }
  result.facts = term_and_all(context, &facts);
  if (result.theory) result.exact_where = term_and_all(context, &conditions);
  return result;
}
