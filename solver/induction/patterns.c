#include "solver/induction/patterns.h"

Term binding_find(const Terms *binding, Term variable) {
  for (size_t i = 0; i < binding->count; i += 2)
    if (binding->items[i] == variable) return binding->items[i + 1];
  return 0;
}

Term binding_apply(Context *context, const Terms *binding, Term pattern) {
  SCOPED Map values = {0};
  for (size_t i = 0; i < binding->count; i += 2)
    map_set(&values, binding->items[i], binding->items[i + 1]);
  return term_substitute(context, pattern, &values);
}

bool pattern_match(Context *context, Term pattern, Term term, Terms *binding) {
  if (pattern < 0) return pattern_match(context, -pattern, -term, binding);
  const TermInfo *wanted = term_info(context, pattern), *found = term_info(context, term);
  if (!(wanted->flags & HAS_BOUND) || wanted->sort != found->sort) return pattern == term;
  if (wanted->kind == OP_VARIABLE) {
    if (!binding_find(binding, pattern)) APPEND(*binding, *TERMS(pattern, term));
    return binding_find(binding, pattern) == term;
  }
  /* x + c matches any t, with t - c for x. */
  if (wanted->kind == OP_SUM && wanted->sort == SORT_INT && wanted->children.count == 1 &&
      wanted->numbers[0] == 1) {
    Term leaf = wanted->children.items[0], offset = term_add(context, pattern, SMALL(-1), leaf);
    return pattern_match(context, leaf, term_add(context, term, SMALL(-1), offset), binding);
  }
  if (term < 0 || wanted->numbers || wanted->kind != found->kind ||
      wanted->symbol != found->symbol || wanted->children.count != found->children.count)
    return false;
  EACH (child, wanted->children)
    if (!pattern_match(context, child, found->children.items[child_index], binding)) return false;
  return true;
}

bool pattern_covers(Context *context, Term whole, Term part) {
  Terms variables = term_free_variables(context, part);
  EACH (variable, variables)
    if (!term_mentions_variable(context, whole, variable)) return false;
  return true;
}

static int compare_heads(const TermInfo *first, const TermInfo *second) {
  int ranks[2] = {0};
  for (int side = 0; side < 2; side++) {
    Operator kind = (side ? second : first)->kind;
    ranks[side] = kind == OP_APPLY       ? 2 * OPERATOR_COUNT
                  : kind == OP_VARIABLE  ? 0
                  : kind == OP_CONSTRUCT ? 1
                                         : 2 + (int)kind;
  }
  return ranks[0] != ranks[1] ? ranks[0] - ranks[1]
         : first->symbol != second->symbol
             ? first->symbol - second->symbol
             : (int)first->children.count - (int)second->children.count;
}

/* In the form that Löchner shows to take polynomial time. */
bool is_greater(Context *context, Term first, Term second) {
  const TermInfo *left = term_info(context, first), *right = term_info(context, second);
  if (left == right || (left->kind == OP_VARIABLE && (left->flags & HAS_BOUND))) return false;
  if (right->kind == OP_VARIABLE && (right->flags & HAS_BOUND))
    return term_mentions_variable(context, first, abs(second));
  int order = compare_heads(left, right);
  size_t next = 0;
  for (; !order && next < left->children.count; next++)
    if (left->children.items[next] != right->children.items[next])
      order = is_greater(context, left->children.items[next], right->children.items[next]) ? 1 : -1;
  for (; order > 0 && next < right->children.count; next++)
    if (!is_greater(context, first, right->children.items[next])) return false;
  for (; order < 0 && next < left->children.count; next++)
    if (abs(left->children.items[next]) == abs(second) ||
        is_greater(context, left->children.items[next], second))
      return true;
  return order > 0;
}

size_t tree_size(const Context *context, Term term, size_t limit) {
  size_t size = 1;
  EACH (child, term_info(context, term)->children)
    if (size <= limit) size += tree_size(context, child, limit - size);
  return size;
}

void term_disjuncts(const Context *context, Term clause, Terms *literals) {
  size_t first = literals->count;
  term_conjuncts(context, -clause, literals);
  for (; first < literals->count; first++) literals->items[first] *= -1;
}

Term clause_with(Context *context, const Terms *literals, size_t place, Term literal) {
  SCOPED Terms copy = {0};
  APPEND(copy, *literals);
  assert(place < copy.count);
  copy.items[place] = literal;
  return term_or_all(context, &copy);
}

Term new_construction(Context *context, Symbol constructor, unsigned flags) {
  SCOPED Terms fields = {0};
  EACH (sort, symbol_info(context, constructor)->domain)
    PUSH(fields, term_variable(context, NULL, sort, flags));
  return term_apply(context, constructor, fields.items);
}
