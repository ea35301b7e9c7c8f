#include "core/rewrite.h"

#include "core/hints.h"

static int compare_terms(const void *first, const void *second) {
  return *(const Term *)first - *(const Term *)second;
}

static bool sorted_contains(const Terms *list, Term term) {
  return list->count && bsearch(&term, list->items, list->count, sizeof(Term), compare_terms);
}

/* A list at every subterm would be quadratic, so a long one is kept only where it was asked for.
 * The others keep a sample: the youngest variables, which are those most often looked for. */
enum { SAMPLE_SIZE = 48 };

static Terms cached_variables(const TermInfo *info) {
  return (Terms){info->free_variables + 1, (size_t)abs(info->free_variables[0]), 0};
}

static void cache_variables(TermInfo *info, const Terms *found, bool partial) {
  size_t count = partial && found->count > SAMPLE_SIZE ? SAMPLE_SIZE : found->count;
  info->free_variables = reallocate(info->free_variables, count + 1, sizeof(Term));
  info->free_variables[0] = term_signed((int)count, !partial);
  for (size_t i = 0; i < count; i++)
    info->free_variables[i + 1] = found->items[found->count - count + i];
}

static void find_quantifier_variables(Context *context, Term quantifier, Terms *found) {
  SCOPED Terms bound = {0};
  term_bound_variables(context, quantifier, &bound);
  integers_sort_unique(&bound);
  Terms inner = term_free_variables(context, term_body(context, quantifier));
  EACH (variable, inner)
    if (!sorted_contains(&bound, variable)) PUSH(*found, variable);
}

/* Fills the cache of a term that has bound variables; false if that is only a sample. */
static bool sample_variables(Context *context, Term term) {
  TermInfo *info = context->terms.items[abs(term)];
  if (info->free_variables) return info->free_variables[0] >= 0;
  SCOPED Terms found = {0};
  bool complete = true;
  if (info->kind == OP_VARIABLE) PUSH(found, abs(term));
  else if (info->kind == OP_EXISTS) find_quantifier_variables(context, term, &found);
  else
    EACH (child, info->children) {
      if (!term_has(context, child, HAS_BOUND)) continue;
      complete &= sample_variables(context, child);
      Terms inner = cached_variables(term_info(context, child));
      APPEND(found, inner);
    }
  integers_sort_unique(&found);
  complete &= found.count <= SAMPLE_SIZE || info->kind == OP_EXISTS;
  cache_variables(info, &found, !complete);
  return complete;
}

static void gather_variables(Context *context, Term term, Map *seen, Terms *found) {
  if (!term_has(context, term, HAS_BOUND) || !map_insert(seen, abs(term))) return;
  const TermInfo *info = term_info(context, term);
  Terms known = cached_variables(info);
  if (info->free_variables[0] >= 0) APPEND(*found, known);
  else
    EACH (child, info->children) gather_variables(context, child, seen, found);
}

Terms term_free_variables(Context *context, Term term) {
  TermInfo *info = context->terms.items[abs(term)];
  if (!(info->flags & HAS_BOUND)) return (Terms){0};
  if (!sample_variables(context, term)) {
    SCOPED Map seen = {0};
    SCOPED Terms found = {0};
    gather_variables(context, term, &seen, &found);
    integers_sort_unique(&found);
    cache_variables(info, &found, false);
  }
  return cached_variables(info);
}

static bool any_in(const Terms *list, const Map *set) {
  EACH (variable, *list)
    if (map_get(set, variable)) return true;
  return false;
}

bool term_mentions(Context *context, Term term, const Map *variables) {
  const TermInfo *info = term_info(context, term);
  if (info->kind == OP_VARIABLE) return map_get(variables, abs(term));
  /* Most atoms are short-lived: do not spend a list on them. */
  if (info->kind == OP_AT_MOST) {
    for (size_t i = info->children.count; i--;)
      if (term_mentions(context, info->children.items[i], variables)) return true;
    return false;
  }
  if (!(info->flags & HAS_BOUND)) return false;
  bool complete = sample_variables(context, term);
  Terms known = cached_variables(info);
  if (any_in(&known, variables)) return true;
  if (!complete) known = term_free_variables(context, term);
  return !complete && any_in(&known, variables);
}

bool term_mentions_variable(Context *context, Term term, Term variable) {
  Terms free_variables = term_free_variables(context, term);
  return sorted_contains(&free_variables, variable);
}

void term_subterms(const Context *context, Term term, bool enter_quantifiers, Map *seen,
                   Terms *subterms) {
  if (!map_insert(seen, abs(term))) return;
  if (enter_quantifiers || term_kind(context, term) != OP_EXISTS)
    EACH (child, term_info(context, term)->children)
      term_subterms(context, child, enter_quantifiers, seen, subterms);
  PUSH(*subterms, abs(term));
}

void term_constants(const Context *context, const Terms *terms, Terms *constants) {
  SCOPED Map seen = {0};
  SCOPED Terms subterms = {0};
  EACH (term, *terms) term_subterms(context, term, true, &seen, &subterms);
  EACH (term, subterms)
    if (term_kind(context, term) == OP_VARIABLE && !term_has(context, term, HAS_BOUND))
      PUSH(*constants, term);
}

Term term_map_children(Context *context, Term term, Term (*map)(void *state, Term child),
                       void *state) {
  const TermInfo *info = term_info(context, term);
  SCOPED Terms children = {0};
  EACH (child, info->children) {
    bool binder = info->kind == OP_EXISTS && child_index + 1 < info->children.count;
    PUSH(children, binder ? child : map(state, child));
  }
  return term_rebuild(context, term, children.items);
}

Term term_map_with_hints(Context *context, Term term, Term (*map)(void *state, Term child),
                         void *state) {
  Term result = term_map_children(context, term, map, state);
  if (term_kind(context, term) != OP_EXISTS || !hints_of(context, term)) return result;
  return hints_attach(context, result, map(state, hints_of(context, term)));
}

typedef struct {
  Context *context;
  Map *replacements;
  bool only_bound;
} Substitution;

static Term substitute(void *state, Term term) {
  Substitution *substitution = state;
  Context *context = substitution->context;
  if (term < 0) return -substitute(state, -term);
  if (substitution->only_bound && !term_has(context, term, HAS_BOUND)) return term;
  Term known = map_get(substitution->replacements, term);
  if (known) return known;
  if (!term_info(context, term)->children.count) return term;
  if (term_kind(context, term) == OP_EXISTS && substitution->only_bound &&
      !term_mentions(context, term, substitution->replacements))
    return term;
  return map_set(substitution->replacements, term,
                 term_map_with_hints(context, term, substitute, state));
}

Term term_replace(Context *context, Term term, Map *replacements) {
  return substitute(&(Substitution){context, replacements, false}, term);
}

Term term_substitute(Context *context, Term term, Map *replacements) {
  return substitute(&(Substitution){context, replacements, true}, term);
}

static Term substitute_apart(void *state, Term term) {
  Substitution *substitution = state;
  Context *context = substitution->context;
  Map *done = substitution->replacements;
  if (term < 0) return -substitute_apart(state, -term);
  if (!term_has(context, term, HAS_BOUND)) return term;
  if (map_get(done, term)) return map_get(done, term);
  if (term_kind(context, term) != OP_EXISTS)
    return map_set(done, term, term_map_children(context, term, substitute_apart, state));
  SCOPED Terms variables = {0};
  term_bound_variables(context, term, &variables);
  EACH_PLACE (variable, variables) {
    if (!map_get(done, *variable))
      map_set(done, *variable,
              term_variable(context, NULL, term_sort(context, *variable), HAS_BOUND));
    *variable = map_get(done, *variable);
  }
  return map_set(
      done, term,
      term_exists(context, &variables, substitute_apart(state, term_body(context, term))));
}

Term term_substitute_apart(Context *context, Term term, Map *replacements) {
  return substitute_apart(&(Substitution){context, replacements, true}, term);
}

Term term_substitute_one(Context *context, Term term, Term variable, Term replacement) {
  SCOPED Map replacements = {0};
  map_set(&replacements, variable, replacement);
  return term_substitute(context, term, &replacements);
}

Term term_instantiate(Context *context, Term quantifier, const Term *arguments) {
  const TermInfo *info = term_info(context, quantifier);
  SCOPED Map replacements = {0};
  for (size_t i = 0; i + 1 < info->children.count; i++)
    map_set(&replacements, info->children.items[i], arguments[i]);
  return term_substitute(context, term_body(context, quantifier), &replacements);
}

static Term expand_distinct(void *state, Term term) {
  Substitution *expansion = state;
  Context *context = expansion->context;
  if (term < 0) return -expand_distinct(state, -term);
  if (!term_has(context, term, HAS_THEORY)) return term;
  if (map_get(expansion->replacements, term)) return map_get(expansion->replacements, term);
  Term result = term_map_children(context, term, expand_distinct, state);
  const TermInfo *info = term_info(context, result);
  if (info->kind == OP_DISTINCT && result > 0)
    result = term_pairwise_distinct(
        context, &(Terms){(Term *)info->children.items, info->children.count, 0});
  return map_set(expansion->replacements, term, result);
}

Term term_expand_distinct(Context *context, Term term) {
  SCOPED Map done = {0};
  return expand_distinct(&(Substitution){context, &done, false}, term);
}

bool term_applies(const Context *context, Term term, Symbol function) {
  SCOPED Map seen = {0};
  SCOPED Terms subterms = {0};
  if (term_has(context, term, HAS_FUNCTION)) term_subterms(context, term, true, &seen, &subterms);
  EACH (subterm, subterms)
    if (term_kind(context, subterm) == OP_APPLY && term_info(context, subterm)->symbol == function)
      return true;
  return false;
}
