#include "core/invariants.h"

#include <stdio.h>

#include "core/operator.h"

static bool binds_within(const Context *context, Term term, Term variable, Map *seen) {
  const TermInfo *info = term_info(context, term);
  if (!(info->flags & HAS_QUANTIFIER) || !map_insert(seen, abs(term))) return false;
  EACH (child, info->children) {
    bool binder = info->kind == OP_EXISTS && child_index + 1 < info->children.count;
    if (binder ? child == variable : binds_within(context, child, variable, seen)) return true;
  }
  return false;
}

/* Quantifiers come children first, so only a variable that is in `bound` can be bound below. */
static bool binds_again(const Context *context, Term quantifier, Map *bound) {
  SCOPED Terms variables = {0};
  term_bound_variables(context, quantifier, &variables);
  EACH (variable, variables) {
    SCOPED Map seen = {0};
    if (!map_insert(bound, variable) &&
        binds_within(context, term_body(context, quantifier), variable, &seen))
      return true;
  }
  return false;
}

static bool flags_agree(const Context *context, const TermInfo *info) {
  unsigned given = info->kind == OP_VARIABLE ? HAS_BOUND | HAS_PRIVATE : 0;
  return (info->flags & ~given) == term_derive_flags(context, info);
}

const char *term_fault(const Context *context, Term term) {
  SCOPED Map seen = {0};
  SCOPED Map bound = {0};
  SCOPED Terms subterms = {0};
  if (term_has(context, term, HAS_PRIVATE)) return "a private variable has left its theory";
  term_subterms(context, term, true, &seen, &subterms);
  EACH (subterm, subterms) {
    const TermInfo *info = term_info(context, subterm);
    if (!flags_agree(context, info)) return "the flags of a term do not agree with its contents";
    if (operator_of(info)->owner == OWNER_NONE) return "a formula holds a term that has no meaning";
    if (!term_is_well_sorted(context, info)) return "a term is not well sorted";
    if (info->kind == OP_EXISTS && binds_again(context, subterm, &bound))
      return "a variable is bound twice on one branch";
  }
  return NULL;
}

Term term_checked(const Context *context, Term term) {
#ifndef NDEBUG
  const char *fault = term ? term_fault(context, term) : NULL;
  if (fault) fprintf(stderr, "sente: %s\n", fault);
  assert(!fault);
#endif
  (void)context;
  return term;
}
