#include "mbp/cells/supremum.h"

#include "theories/poly/basis.h"

/* The points at which an atom may change its truth, in no order. */
static void list_breaks(Context *context, Term cube, Term variable, Terms *breaks) {
  SCOPED Terms literals = {0};
  SCOPED Terms leaves = {0};
  SCOPED Map seen = {0};
  SCOPED Integers polynomials = {0};
  map_insert(&seen, variable);
  term_conjuncts(context, cube, &literals);
  list_leaves(context, cube, &seen, &leaves);
  PUSH(leaves, variable);
  Basis *basis = basis_create(context, &leaves);
  EACH (leaf, leaves) basis_move(basis, leaf_index, leaf);
  EACH (literal, literals) {
    if (term_kind(context, literal) == OP_ROOT_BOUND)
      basis_add_root_guards(basis, abs(literal), &polynomials);
    else basis_append(basis, basis_factor_atom(basis, literal), &polynomials);
  }
  EACH (number, polynomials)
    if (irreducible_of(basis, number)->level + 1 == leaves.count)
      APPEND(*breaks, basis_isolate(basis, number)->roots);
  basis_destroy(basis);
}

static bool holds_at(Model *model, Term cube, Term variable, Term value) {
  model_assign(model, variable, value);
  return model_holds(model, cube);
}

Term cube_supremum(Model *model, Term cube, Term variable, bool *is_attained) {
  Context *context = model->context;
  SCOPED Terms breaks = {0};
  list_breaks(context, cube, variable, &breaks);
  for (Term upper = 0; !out_of_budget(context);) {
    Term lower = 0;
    EACH (point, breaks)
      if ((!upper || algebraic_compare(context, point, upper) < 0) &&
          (!lower || algebraic_compare(context, lower, point) < 0))
        lower = point;
    *is_attained = !holds_at(model, cube, variable, algebraic_between(context, lower, upper));
    if (!*is_attained) return upper;
    assert(lower || context->budget.stop);
    if (!lower || holds_at(model, cube, variable, lower)) return lower;
    upper = lower;
  }
  return 0;
}
