#include "solver/smtlib/roots.h"

#include "core/point.h"
#include "solver/smtlib/operators.h"

static bool require_algebra(Reader *reader, const Expression *where) {
  return algebra_start(reader->context) ||
         REJECT(reader, where, "algebraic numbers need the library Calcium");
}

static void find_roots(Context *context, Term term, const Terms *leaves, Terms *roots) {
  Ring ring;
  INTEGER(denominator);
  ring_initialize(&ring, context, leaves);
  Polynomial polynomial = polynomial_zero(&ring);
  polynomial_of_term(&polynomial, denominator, term);
  point_roots(leaves->items, &polynomial, 0, roots);
  polynomial_release(&polynomial);
  ring_release(&ring);
}

Term read_root_object(Reader *reader, const Expression *list) {
  Context *context = reader->context;
  SCOPED Map seen = {0};
  SCOPED Terms leaves = {0};
  SCOPED Terms roots = {0};
  size_t index = 0;
  if (!reader_expect_list(reader, list, 3, 3, "(root-obj polynomial index)") ||
      !reader_expect_count(reader, list->items + 2, &index) || !require_algebra(reader, list))
    return 0;
  Term variable = term_variable(context, "x", SORT_REAL, HAS_BOUND);
  reader_bind(reader, names_intern(&reader->names, "x", 1), variable);
  Term term = read_term_of_sort(reader, list->items + 1, SORT_REAL, "root-obj");
  if (!term) return 0;
  list_leaves(context, term, &seen, &leaves);
  if (leaves.count != 1 || leaves.items[0] != variable)
    return REJECT(reader, list->items + 1, "expected a polynomial in x");
  find_roots(context, term, &leaves, &roots);
  if (context->budget.stop)
    return REJECT(reader, list, "a limit was reached while reading this term");
  return index && index <= roots.count
             ? roots.items[index - 1]
             : REJECT(reader, list->items + 2, "this polynomial has %zu real roots", roots.count);
}

Term apply_root_bound(Reader *reader, const Expression *head, Terms *arguments) {
  const char *name = expression_text(head->items + 1);
  size_t index = 0;
  if (head->count != 3 || arguments->count < 2)
    return REJECT(reader, head, "expected ((_ %s index) term coefficient ...)", name);
  if (!reader_expect_index(reader, head, 0, 1, &index) || !require_algebra(reader, head)) return 0;
  EACH_PLACE (argument, *arguments)
    if (!(*argument = coerce(reader->context, *argument, SORT_REAL, name, reader->error))) return 0;
  return term_intern(reader->context, OP_ROOT_BOUND, SORT_BOOL,
                     (Symbol)term_signed((int)index, !strcmp(name, "root-le")), arguments->items,
                     arguments->count, NULL);
}
