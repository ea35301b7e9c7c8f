/* MBP rules for datatypes, after Bjorner and Janota. */
#include "mbp/rules/avoidable.h"
#include "mbp/rules/rules.h"

static bool is_datatype_equation(const Context *context, Term literal) {
  return term_kind(context, literal) == OP_EQUAL &&
         term_sort_kind(context, term_child(context, literal, 0)) == KIND_DATATYPE;
}

/* s = C(arguments) says that s is a C, and that each argument is its selector of s. */
static Term split_equation(Projection *projection, Term literal) {
  Context *context = projection->context;
  if (!is_datatype_equation(context, literal)) return 0;
  Term built = term_child(context, literal, 0), other = term_child(context, literal, 1);
  if (literal < 0) return is_constructed_from(context, other, built) ? TERM_TRUE : 0;
  if (term_kind(context, built) != OP_CONSTRUCT) SWAP(built, other);
  const TermInfo *info = term_info(context, built);
  if (info->kind != OP_CONSTRUCT) return 0;
  SCOPED Terms parts = {0};
  PUSH(parts, term_tester(context, info->symbol, other));
  EACH (argument, info->children)
    PUSH(parts,
         term_equal(context, argument, term_field(context, info->symbol, argument_index, other)));
  return term_and_all(context, &parts);
}

bool split_constructor_equations(Projection *projection) {
  return projection_rewrite_literals(projection, split_equation);
}

static bool avoids_all(Context *context, Term variable, const Terms *literals) {
  EACH (literal, *literals)
    if (term_mentions_variable(context, literal, variable) &&
        !can_avoid(context, variable, literal))
      return false;
  return true;
}

bool drop_avoidable_disequations(Projection *projection) {
  Context *context = projection->context;
  size_t before = projection->literals.count;
  EACH (variable, projection->subterms) {
    if (term_kind(context, variable) != OP_VARIABLE ||
        !sort_info(context, term_sort(context, variable))->infinite ||
        !avoids_all(context, variable, &projection->literals) ||
        !avoids_all(context, variable, &projection->quantified))
      continue;
    size_t kept = 0;
    EACH (literal, projection->literals)
      if (!term_mentions_variable(context, literal, variable))
        projection->literals.items[kept++] = literal;
    projection->literals.count = kept;
  }
  return projection->literals.count < before;
}

/* A variable under a selector or tester becomes its value's constructor over fresh variables. */
bool unfold_inspected_variable(Projection *projection) {
  Context *context = projection->context;
  SCOPED Map unfolded = {0};
  EACH (term, projection->subterms) {
    if (term_kind(context, term) != OP_SELECTOR && term_kind(context, term) != OP_TESTER) continue;
    Term variable = term_child(context, term, 0);
    if (term_kind(context, variable) != OP_VARIABLE || !map_insert(&unfolded, variable)) continue;
    const TermInfo *value = term_info(context, model_value(projection->model, variable));
    SCOPED Terms fields = {0};
    EACH (field, value->children) PUSH(fields, projection_fresh(projection, field));
    projection_replace(projection, variable, term_apply(context, value->symbol, fields.items));
  }
  return unfolded.count;
}

static bool is_transparent(Projection *projection, Term term) {
  Operator kind = term_kind(projection->context, term);
  return (kind == OP_CONSTRUCT || kind == OP_VARIABLE) &&
         projection_holds_variable(projection, term);
}

/* The constructors differ, or one field does, as in the model. */
static Term find_difference(Projection *projection, Term left, Term right) {
  Context *context = projection->context;
  const TermInfo *first = term_info(context, model_value(projection->model, left));
  const TermInfo *second = term_info(context, model_value(projection->model, right));
  Term left_test = term_tester(context, first->symbol, left),
       right_test = term_tester(context, first->symbol, right);
  if (first->symbol != second->symbol) return term_and(context, left_test, -right_test);
  size_t field = 0;
  while (first->children.items[field] == second->children.items[field]) field++;
  Term left_field = term_field(context, first->symbol, field, left);
  return term_and_all(
      context,
      TERMS(left_test, right_test,
            -term_equal(context, left_field, term_field(context, first->symbol, field, right))));
}

bool split_datatype_disequation(Projection *projection) {
  Context *context = projection->context;
  EACH (literal, projection->literals) {
    if (literal > 0 || !is_datatype_equation(context, literal)) continue;
    Term left = term_child(context, literal, 0), right = term_child(context, literal, 1);
    if (!is_transparent(projection, left)) SWAP(left, right);
    if (!is_transparent(projection, left)) continue;
    projection->literals.items[literal_index] = POP(projection->literals);
    projection_add(projection, find_difference(projection, left, right));
    return true;
  }
  return false;
}
