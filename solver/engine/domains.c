#include "solver/engine/domains.h"

#include "core/rewrite.h"

enum { SMALLEST_DOMAIN = 3, LARGEST_DOMAIN = 12, CLAUSE_LIMIT = 400000 };

typedef struct {
  Context *context;
  Terms values;
  Terms conflicts; /* each ended by 0 */
  size_t count;
} Domain;

static bool is_element_constant(const Context *context, Term term) {
  return term_kind(context, term) == OP_VARIABLE &&
         term_sort_kind(context, term) == KIND_UNINTERPRETED;
}

static void offer_value(Domain *domain, Term term, const Map *facts) {
  Context *context = domain->context;
  if (!is_element_constant(context, term)) return;
  EACH (value, domain->values)
    if (term_sort(context, value) != term_sort(context, term) ||
        !map_get(facts, -term_equal(context, value, term)))
      return;
  PUSH(domain->values, term);
}

/* A clique of constants that differ, found greedily. */
static void find_values(Domain *domain, const Terms *leaves, const Map *facts) {
  Context *context = domain->context;
  EACH (leaf, *leaves) {
    if (leaf > 0 || term_kind(context, leaf) != OP_EQUAL || !map_get(facts, leaf)) continue;
    Term left = term_child(context, leaf, 0), right = term_child(context, leaf, 1);
    if (!is_element_constant(context, left) || !is_element_constant(context, right)) continue;
    offer_value(domain, left, facts);
    offer_value(domain, right, facts);
  }
}

static bool is_unknown(const Domain *domain, Term term) {
  return term_sort(domain->context, term) == term_sort(domain->context, domain->values.items[0]) &&
         !integers_contain(&domain->values, term);
}

static void forbid(Domain *domain, const Terms *premises, const Terms *more) {
  APPEND(domain->conflicts, *premises);
  APPEND(domain->conflicts, *more);
  PUSH(domain->conflicts, 0);
  domain->count++;
}

static void take_one_value(Domain *domain, Term term) {
  Context *context = domain->context;
  EACH (first, domain->values)
    EACH (second, domain->values)
      if (first < second)
        forbid(domain, TERMS(term_equal(context, term, first), term_equal(context, term, second)),
               TERMS(-term_equal(context, first, second)));
}

static void share_value(Domain *domain, Term equation) {
  Context *context = domain->context;
  EACH (value, domain->values) {
    Term left = term_equal(context, term_child(context, equation, 0), value),
         right = term_equal(context, term_child(context, equation, 1), value);
    forbid(domain, TERMS(left, right), TERMS(-equation));
    forbid(domain, TERMS(left, -right), TERMS(equation));
    forbid(domain, TERMS(-left, right), TERMS(equation));
  }
}

/* Relates an application to each entry of its function's table. The arguments before `place` have
 * been replaced by values, as the premises say. */
static void look_up(Domain *domain, Term term, Terms *arguments, size_t place, Terms *premises) {
  Context *context = domain->context;
  while (place < arguments->count && !is_unknown(domain, arguments->items[place])) place++;
  EACH (value, domain->values) {
    if (domain->count > CLAUSE_LIMIT) return;
    if (place < arguments->count) {
      PUSH(*premises, term_equal(context, term_child(context, term, place), value));
      arguments->items[place] = value;
      look_up(domain, term, arguments, place + 1, premises);
      arguments->items[place] = term_child(context, term, place);
      premises->count--;
    } else if (premises->count) {
      Term entry = term_equal(context, term_rebuild(context, term, arguments->items), value),
           own = term_equal(context, term, value);
      forbid(domain, premises, TERMS(entry, -own));
      forbid(domain, premises, TERMS(-entry, own));
    }
  }
}

static void encode_term(Domain *domain, Term term) {
  Context *context = domain->context;
  SCOPED Terms arguments = {0};
  SCOPED Terms premises = {0};
  APPEND(arguments, term_info(context, term)->children);
  if (term_kind(context, term) == OP_EQUAL && is_unknown(domain, term_child(context, term, 0)) &&
      is_unknown(domain, term_child(context, term, 1)))
    share_value(domain, term);
  if (!is_unknown(domain, term)) return;
  take_one_value(domain, term);
  if (term_kind(context, term) == OP_APPLY) look_up(domain, term, &arguments, 0, &premises);
}

void encode_domain(Clauses *clauses, const Map *facts) {
  Domain domain = {.context = clauses->context};
  SCOPED Terms terms = {0};
  SCOPED Map seen = {0};
  find_values(&domain, &clauses->leaves, facts);
  if (domain.values.count >= SMALLEST_DOMAIN && domain.values.count <= LARGEST_DOMAIN)
    EACH (leaf, clauses->leaves)
      if (!term_has(domain.context, leaf, HAS_QUANTIFIER))
        term_subterms(domain.context, leaf, false, &seen, &terms);
  EACH (term, terms)
    if (domain.count <= CLAUSE_LIMIT) encode_term(&domain, term);
  bool usable = domain.count <= CLAUSE_LIMIT && !out_of_budget(domain.context);
  for (size_t start = 0; usable && start < domain.conflicts.count;) {
    Terms conflict = integers_next_run(&domain.conflicts, &start);
    clauses_forbid(clauses, &conflict, false);
  }
  budget_charge(&domain.context->budget, domain.count / 4);
  RELEASE(&domain.values, &domain.conflicts);
}
