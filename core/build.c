#include "core/build.h"

#include "core/modular.h"
#include "core/operator.h"

/* Copying every nested conjunction would make a long chain quadratic. */
enum { FLATTENING_LIMIT = 24 };
enum { PAIRWISE_LIMIT = 32 };

static Term conjoin(Context *context, const Terms *parts, int sign) {
  SCOPED Terms flat = {0};
  EACH (part, *parts) {
    const TermInfo *info = term_info(context, part);
    Term conjunct = sign * part;
    if (conjunct == TERM_FALSE) return TERM_FALSE;
    if (conjunct > 0 && info->kind == OP_AND && info->children.count <= FLATTENING_LIMIT)
      APPEND(flat, info->children);
    else if (conjunct != TERM_TRUE) PUSH(flat, conjunct);
  }
  integers_sort_unique(&flat);
  for (size_t i = 1; i < flat.count; i++)
    if (flat.items[i] == -flat.items[i - 1]) return TERM_FALSE;
  if (flat.count < 2) return flat.count ? flat.items[0] : TERM_TRUE;
  return term_intern(context, OP_AND, SORT_BOOL, 0, flat.items, flat.count, NULL);
}

Term term_and_all(Context *context, const Terms *conjuncts) {
  return conjoin(context, conjuncts, 1);
}
Term term_or_all(Context *context, const Terms *disjuncts) {
  return -conjoin(context, disjuncts, -1);
}
Term term_and(Context *context, Term left, Term right) {
  return term_and_all(context, TERMS(left, right));
}
Term term_or(Context *context, Term left, Term right) { return -term_and(context, -left, -right); }

static bool visibly_distinct(const Context *context, Term left, Term right) {
  const TermInfo *first = term_info(context, left), *second = term_info(context, right);
  if (first->flags & second->flags & IS_VALUE) return left != right;
  if (first->kind == OP_CONSTRUCT && second->kind == OP_CONSTRUCT)
    return first->symbol != second->symbol;
  if (first->kind == OP_BITS_SUM || second->kind == OP_BITS_SUM)
    return modular_are_apart(context, left, right);
  if (first->kind != OP_SUM && second->kind != OP_SUM) return false;
  LINEAR(difference);
  difference = linear_difference(context, left, right);
  return !difference.count && difference.constant;
}

Term term_equal(Context *context, Term left, Term right) {
  assert(term_sort(context, left) == term_sort(context, right));
  if (abs(left) > abs(right)) SWAP(left, right);
  if (abs(left) == abs(right)) return term_signed(TERM_TRUE, left == right);
  if (abs(left) == TERM_TRUE) return left * right;
  if (visibly_distinct(context, left, right)) return TERM_FALSE;
  Term equation =
      term_intern(context, OP_EQUAL, SORT_BOOL, 0, (Term[]){abs(left), abs(right)}, 2, NULL);
  return term_signed(equation, (left < 0) == (right < 0));
}

Term term_pairwise_distinct(Context *context, const Terms *terms) {
  SCOPED Terms pairs = {0};
  EACH (term, *terms)
    for (size_t i = 0; i < term_index && context->budget.stop == STOP_NONE; i++) {
      PUSH(pairs, -term_equal(context, term, terms->items[i]));
      if (pairs.count % 4096 == 0) budget_poll(&context->budget);
    }
  return term_and_all(context, &pairs);
}

Term term_distinct(Context *context, const Terms *terms) {
  const SortInfo *sort = sort_info(context, term_sort(context, terms->items[0]));
  if (!sort->open && terms->count > sort->size) return TERM_FALSE;
  unsigned some = 0, all = IS_VALUE;
  EACH (term, *terms) {
    some |= term_info(context, term)->flags;
    all &= term_info(context, term)->flags;
  }
  if (terms->count <= PAIRWISE_LIMIT || (some & HAS_BOUND) || sort->kind == KIND_ARRAY)
    return term_pairwise_distinct(context, terms);
  SCOPED Terms sorted = {0};
  APPEND(sorted, *terms);
  integers_sort_unique(&sorted);
  if (all || sorted.count < terms->count)
    return term_signed(TERM_TRUE, sorted.count == terms->count);
  return term_intern(context, OP_DISTINCT, SORT_BOOL, 0, sorted.items, sorted.count, NULL);
}

Term term_ite(Context *context, Term condition, Term then, Term otherwise) {
  if (condition < 0) return term_ite(context, -condition, otherwise, then);
  if (condition == TERM_TRUE || then == otherwise) return then;
  Sort sort = term_sort(context, then);
  if (sort != SORT_BOOL)
    return term_intern(context, OP_ITE, sort, 0, (Term[]){condition, then, otherwise}, 3, NULL);
  if (then == TERM_TRUE) return term_or(context, condition, otherwise);
  if (otherwise == TERM_TRUE) return term_or(context, -condition, then);
  Term first = term_and(context, condition, then);
  return term_or(context, first, term_and(context, -condition, otherwise));
}

Term term_exists(Context *context, const Terms *variables, Term body) {
  if (!variables->count) return body;
  SCOPED Terms children = {0};
  APPEND(children, *variables);
  PUSH(children, body);
  return term_intern(context, OP_EXISTS, SORT_BOOL, 0, children.items, children.count, NULL);
}

Term term_apply(Context *context, Symbol symbol, const Term *arguments) {
  const SymbolInfo *info = symbol_info(context, symbol);
  Operator kind = info->kind == SYMBOL_CONSTRUCTOR ? OP_CONSTRUCT : OP_APPLY;
  if (info->kind == SYMBOL_SELECTOR) {
    const TermInfo *record = term_info(context, arguments[0]);
    if (record->kind == OP_CONSTRUCT && record->symbol == info->constructor)
      return record->children.items[symbol - constructor_selector(info->constructor, 0)];
    kind = OP_SELECTOR;
  }
  return term_intern(context, kind, info->range, symbol, arguments, info->domain.count, NULL);
}

Term term_field(Context *context, Symbol constructor, size_t field, Term record) {
  return term_apply(context, constructor_selector(constructor, field), &record);
}

Term term_tester(Context *context, Symbol constructor, Term record) {
  const TermInfo *info = term_info(context, record);
  if (info->kind == OP_CONSTRUCT) return term_signed(TERM_TRUE, info->symbol == constructor);
  if (sort_info(context, info->sort)->constructors.count == 1) return TERM_TRUE;
  return term_intern(context, OP_TESTER, SORT_BOOL, constructor, &record, 1, NULL);
}

Term term_read(Context *context, Term array, Term index) {
  for (; term_kind(context, array) == OP_STORE; array = term_child(context, array, 0)) {
    if (term_child(context, array, 1) == index) return term_child(context, array, 2);
    if (!visibly_distinct(context, term_child(context, array, 1), index)) break;
  }
  if (term_kind(context, array) == OP_CONSTANT_ARRAY) return term_child(context, array, 0);
  return term_intern(context, OP_READ, sort_element(context, term_sort(context, array)), 0,
                     (Term[]){array, index}, 2, NULL);
}

Term term_store(Context *context, Term array, Term index, Term element) {
  if (term_kind(context, array) == OP_STORE && term_child(context, array, 1) == index)
    array = term_child(context, array, 0);
  return term_intern(context, OP_STORE, term_sort(context, array), 0,
                     (Term[]){array, index, element}, 3, NULL);
}

Term term_constant_array(Context *context, Sort sort, Term element) {
  return term_intern(context, OP_CONSTANT_ARRAY, sort, 0, &element, 1, NULL);
}

Term term_rebuild(Context *context, Term term, const Term *children) {
  if (term < 0) return -term_rebuild(context, -term, children);
  const TermInfo *info = term_info(context, term);
  size_t count = info->children.count;
  if (!count || !memcmp(children, info->children.items, count * sizeof(Term))) return term;
  if (operator_of(info)->build)
    return operator_of(info)->build(context, info, &(Terms){(Term *)children, count, 0});
  return term_intern(context, (Operator)info->kind, info->sort, info->symbol, children, count,
                     NULL);
}

Term term_expand_equation(Context *context, Term equation) {
  Term left = term_child(context, equation, 0), right = term_child(context, equation, 1);
  if (term_sort(context, left) == SORT_BOOL) {
    right = term_signed(right, equation > 0);
    return term_ite(context, left, right, -right);
  }
  Term below = term_at_most(context, left, right);
  return term_signed(term_and(context, below, term_at_most(context, right, left)), equation > 0);
}

static void gather_conjuncts(const Context *context, Term formula, Map *seen, Terms *conjuncts) {
  if (formula == TERM_TRUE || !map_insert(seen, formula)) return;
  if (formula < 0 || term_kind(context, formula) != OP_AND) PUSH(*conjuncts, formula);
  else
    EACH (child, term_info(context, formula)->children)
      gather_conjuncts(context, child, seen, conjuncts);
}

void term_conjuncts(const Context *context, Term formula, Terms *conjuncts) {
  SCOPED Map seen = {0};
  gather_conjuncts(context, formula, &seen, conjuncts);
}
