#include "solver/horn/folds.h"

/* Whether predicates keep the datatypes beside their sizes. */
typedef enum { SIZES_ALONE, SIZES_BESIDE, VARIANT_COUNT } Variant;

static Symbol fold_of(const Context *context, const Symbols *folds, Term term) {
  EACH (fold, *folds)
    if (symbol_info(context, fold)->domain.items[0] == term_sort(context, term)) return fold;
  return 0;
}

static bool is_recursive(const Context *context, Sort sort) {
  EACH (constructor, sort_info(context, sort)->constructors)
    if (integers_contain(&symbol_info(context, constructor)->domain, sort)) return true;
  return false;
}

bool is_unary(const Context *context, Sort sort) {
  const Symbols *constructors = &sort_info(context, sort)->constructors;
  return constructors->count == 2 &&
         symbol_info(context, constructors->items[0])->domain.count +
                 symbol_info(context, constructors->items[1])->domain.count ==
             1;
}

static Term fold_at(Context *context, Symbol fold, Term argument) {
  return term_apply(context, fold, &argument);
}

static Term fold_case(Context *context, Symbol fold, Symbol constructor, Term argument) {
  const Sorts *fields = &symbol_info(context, constructor)->domain;
  Term sum =
      term_small_number(context, integers_contain(fields, term_sort(context, argument)), SORT_INT);
  EACH (field, *fields)
    if (field == term_sort(context, argument))
      sum =
          term_add(context, sum, SMALL(1),
                   fold_at(context, fold, term_field(context, constructor, field_index, argument)));
  return sum;
}

Term fold_body(Context *context, Symbol fold, Term argument) {
  Term body = 0;
  EACH (constructor, sort_info(context, term_sort(context, argument))->constructors) {
    Term value = fold_case(context, fold, constructor, argument);
    body =
        body ? term_ite(context, term_tester(context, constructor, argument), value, body) : value;
  }
  return body;
}

/* Congruence is spelled out, since an abstract clause has a variable for each size. */
static void add_lemmas(Context *context, const Symbols *folds, Term term, Terms *lemmas) {
  const TermInfo *info = term_info(context, term);
  Term subject = info->kind == OP_TESTER || info->kind == OP_SELECTOR || info->kind == OP_EQUAL
                     ? info->children.items[0]
                     : term;
  Symbol fold = fold_of(context, folds, subject);
  if (!fold) return;
  Term size = fold_at(context, fold, subject);
  if (info->kind == OP_EQUAL) {
    Term same = term_equal(context, size, fold_at(context, fold, info->children.items[1]));
    PUSH(*lemmas, is_unary(context, term_sort(context, subject)) ? term_equal(context, term, same)
                                                                 : term_or(context, -term, same));
  } else if (info->kind == OP_ITE) {
    Term then = fold_at(context, fold, info->children.items[1]);
    PUSH(*lemmas, term_equal(context, size,
                             term_ite(context, info->children.items[0], then,
                                      fold_at(context, fold, info->children.items[2]))));
  } else if (subject != term || info->kind == OP_CONSTRUCT) {
    PUSH(*lemmas, term_equal(context, size, fold_body(context, fold, subject)));
  }
}

Term fold_lemmas(Context *context, const Symbols *folds, Term formula) {
  SCOPED Map seen = {0};
  SCOPED Terms subterms = {0};
  SCOPED Terms lemmas = {0};
  if (folds->count) term_subterms(context, formula, false, &seen, &subterms);
  EACH (term, subterms) add_lemmas(context, folds, term, &lemmas);
  term_subterms(context, term_and_all(context, &lemmas), false, &seen, &subterms);
  EACH (term, subterms)
    if (term_kind(context, term) == OP_APPLY &&
        integers_contain(folds, term_info(context, term)->symbol))
      PUSH(lemmas, term_at_most(context, term_small_number(context, 0, SORT_INT), term));
  return term_and_all(context, &lemmas);
}

static void add_view(Abstraction *abstraction, HornSystem *system, const Predicate *predicate,
                     Variant variant) {
  Context *context = system->context;
  SCOPED Terms view = {0};
  EACH (parameter, term_info(context, predicate->parameters)->children) {
    Sort sort = term_sort(context, parameter);
    bool folded = predicate->clauses.count && is_recursive(context, sort);
    if (folded && !fold_of(context, &system->folds, parameter))
      PUSH(system->folds,
           symbol_declare(context, NULL, &(Sorts){&(int32_t){sort}, 1, 0}, SORT_INT));
    if (folded)
      PUSH(view, fold_at(context, fold_of(context, &system->folds, parameter), parameter));
    if (!folded || (variant == SIZES_BESIDE && !is_unary(context, sort))) PUSH(view, parameter);
  }
  abstraction_add_view(abstraction, &view, &(Terms){0});
}

static void abstract_clause(Abstraction *abstraction, const HornSystem *system,
                            const Clause *clause) {
  Context *context = system->context;
  SCOPED Map seen = {0};
  SCOPED Map sizes = {0};
  SCOPED Terms subterms = {0};
  Clause result = {.head = call_apply(system, clause->head,
                                      abstraction->views.items[call_number(context, clause->head)]),
                   .constraint = clause->constraint};
  EACH (call, clause->body)
    PUSH(result.body,
         call_apply(system, call, abstraction->views.items[call_number(context, call)]));
  result.constraint = term_and(context, result.constraint,
                               fold_lemmas(context, &system->folds, clause_pack(context, &result)));
  term_subterms(context, clause_pack(context, &result), false, &seen, &subterms);
  EACH (term, subterms)
    if (term_kind(context, term) == OP_APPLY &&
        integers_contain(&system->folds, term_info(context, term)->symbol))
      map_set(&sizes, term, term_variable(context, NULL, SORT_INT, HAS_BOUND));
  clause_unpack(context, term_replace(context, clause_pack(context, &result), &sizes), &result);
  clause_tidy(context, &result);
  PUSH(abstraction->system.clauses, result);
}

bool abstract_folds(Abstraction *abstraction, HornSystem *system, int variant) {
  for (size_t number = GOAL + 1; number < system->predicates.count; number++)
    add_view(abstraction, system, system->predicates.items + number, (Variant)variant);
  if (!system->folds.count || variant >= VARIANT_COUNT) return false;
  EACH (clause, system->clauses) abstract_clause(abstraction, system, &clause);
  return true;
}
