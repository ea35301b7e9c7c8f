#include "core/operator.h"

#include <math.h>

#include "core/irrational.h"
#include "core/modular.h"
#include "core/nonlinear.h"

static Term build_linear(Context *context, const TermInfo *info, const Terms *parts) {
  size_t count = info->children.count;
  LINEAR(form);
  integer_set(&form.constant, info->numbers + count);
  for (size_t i = 0; i < count; i++)
    linear_append_term(context, &form, parts->items[i], info->numbers + i, SMALL(1));
  integer_multiply(&form.denominator, &form.denominator, info->numbers + count + 1);
  linear_sort(&form);
  if (info->kind == OP_AT_MOST) return term_constraint(context, &form);
  return info->kind == OP_FLOOR ? term_floor(context, &form) : term_sum(context, &form, info->sort);
}

static Term build_and(Context *context, const TermInfo *like, const Terms *parts) {
  (void)like;
  return term_and_all(context, parts);
}

static Term build_equation(Context *context, const TermInfo *like, const Terms *parts) {
  (void)like;
  return term_equal(context, parts->items[0], parts->items[1]);
}

static Term build_choice(Context *context, const TermInfo *like, const Terms *parts) {
  (void)like;
  return term_ite(context, parts->items[0], parts->items[1], parts->items[2]);
}

static Term build_distinct(Context *context, const TermInfo *like, const Terms *parts) {
  (void)like;
  return term_distinct(context, parts);
}

static Term build_nonlinear(Context *context, const TermInfo *like, const Terms *parts) {
  return term_nonlinear(context, like->symbol, parts);
}

static Term build_selector(Context *context, const TermInfo *like, const Terms *parts) {
  return term_apply(context, like->symbol, parts->items);
}

static Term build_tester(Context *context, const TermInfo *like, const Terms *parts) {
  return term_tester(context, like->symbol, parts->items[0]);
}

static Term build_read(Context *context, const TermInfo *like, const Terms *parts) {
  (void)like;
  return term_read(context, parts->items[0], parts->items[1]);
}

static Term build_store(Context *context, const TermInfo *like, const Terms *parts) {
  (void)like;
  return term_store(context, parts->items[0], parts->items[1], parts->items[2]);
}

static Term build_bits(Context *context, const TermInfo *like, const Terms *parts) {
  Operator kind = (Operator)like->kind;
  Term left = parts->items[0], right = LAST(*parts);
  size_t width = sort_info(context, like->sort)->width;
  switch (kind) {
  case OP_BITS_PRODUCT: return bits_multiply(context, left, right);
  case OP_BITS_QUOTIENT:
  case OP_BITS_REMAINDER: return bits_divide(context, kind, left, right);
  case OP_BITS_AT_MOST:
  case OP_SIGNED_AT_MOST: return bits_at_most(context, left, right, kind == OP_SIGNED_AT_MOST);
  case OP_TO_INTEGER: return bits_to_integer(context, left, false);
  case OP_FROM_INTEGER: return bits_from_integer(context, left, width);
  case OP_BITS_NOT: return bits_not(context, left);
  case OP_BITS_AND:
  case OP_BITS_OR:
  case OP_BITS_XOR: return bits_combine(context, kind, left, right);
  case OP_CONCAT: return bits_concat(context, left, right);
  case OP_EXTRACT: return bits_extract(context, left, extract_low(like), width);
  case OP_SIGN_EXTEND: return bits_extend(context, left, width, true);
  default: return bits_shift(context, kind, left, right);
  }
}

static Term build_modular(Context *context, const TermInfo *like, const Terms *parts) {
  LINEAR(form);
  integer_set(&form.constant, like->numbers + parts->count);
  EACH (part, *parts) modular_append(context, &form, part, like->numbers + part_index);
  return modular_sum(context, &form, sort_info(context, like->sort)->width);
}

/* For an operator whose constructor folds values. */
static Term evaluate_by_folding(Model *model, Term term, const TermInfo *info) {
  SCOPED Terms values = {0};
  EACH (child, info->children) PUSH(values, model_value(model, child));
  return values.count ? operator_of(info)->build(model->context, info, &values) : term;
}

static Term evaluate_value(Model *model, Term term, const TermInfo *info) {
  (void)model, (void)info;
  return term;
}

/* The model asks only if it has no value assigned. */
static Term evaluate_unknown(Model *model, Term term, const TermInfo *info) {
  Term definition = map_get(&model->definitions, term);
  return definition ? model_value(model, definition) : value_default(model->context, info->sort);
}

static Term evaluate_and(Model *model, Term term, const TermInfo *info) {
  (void)term;
  EACH (child, info->children)
    if (!model_holds(model, child)) return TERM_FALSE;
  return TERM_TRUE;
}

static Term evaluate_choice(Model *model, Term term, const TermInfo *info) {
  (void)term;
  return model_value(model,
                     info->children.items[model_holds(model, info->children.items[0]) ? 1 : 2]);
}

static Term evaluate_application(Model *model, Term term, const TermInfo *info) {
  Context *context = model->context;
  (void)term;
  SCOPED Terms values = {0};
  EACH (child, info->children) PUSH(values, model_value(model, child));
  Term entry = term_apply(context, info->symbol, values.items);
  if (term_kind(context, entry) != info->kind || info->kind == OP_CONSTRUCT) return entry;
  const Interpretation *function = model_interpretation(model, info->symbol);
  if (function->body) return model_value(model, model_expand(model, info->symbol, values.items));
  return map_get(&model->results, entry) ? map_get(&model->results, entry) : function->otherwise;
}

/* Division by zero leaves an application, which the model then interprets. */
static Term evaluate_nonlinear(Model *model, Term term, const TermInfo *info) {
  (void)term;
  SCOPED Terms values = {0};
  EACH (child, info->children) PUSH(values, model_value(model, child));
  Term result = term_nonlinear(model->context, info->symbol, &values);
  if (term_kind(model->context, result) != OP_NONLINEAR) return model_value(model, result);
  /* A power that is too large to hold. */
  model->context->budget.stop = STOP_MEMORY;
  return values.items[0];
}

static double coefficient_approximation(const fmpz *number) {
  return integer_is_small(*number) ? (double)*number : rational_approximate(&(fmpq){*number, 1});
}

/* In floating point when the error bound settles it, else exactly. A NaN settles nothing. */
static bool inequality_holds(Model *model, const TermInfo *info) {
  double sum = coefficient_approximation(info->numbers + info->children.count), mass = fabs(sum);
  bool exact = true;
  EACH (leaf, info->children) {
    const Slot *slot = model_number_slot(model, leaf);
    double product = coefficient_approximation(info->numbers + leaf_index) * slot->approximation;
    sum += product;
    mass += fabs(product);
    exact &= slot->exact;
  }
  if ((exact && mass < 0x1p52) || fabs(sum) > 0x1p-50 * (double)(info->children.count + 8) * mass)
    return sum <= 0;
  RATIONAL(value);
  model_numerator(model, info, value);
  return integer_sign(&value->num) <= 0;
}

static Term evaluate_inequality(Model *model, Term term, const TermInfo *info) {
  bool is_irrational = model->context->algebra && has_irrational_operand(model, term);
  return term_signed(TERM_TRUE, is_irrational ? irrational_sign(model, term) <= 0
                                              : inequality_holds(model, info));
}

static Term evaluate_root_bound(Model *model, Term term, const TermInfo *info) {
  (void)info;
  return term_signed(TERM_TRUE, root_bound_holds(model, term));
}

/* Spares a chain  a1 = store(a0, ...), a2 = store(a1, ...), ...  a value for each link. */
static bool are_same_store(Model *model, Term left, Term right) {
  const TermInfo *first = term_info(model->context, model_follow_definition(model, left)),
                 *second = term_info(model->context, model_follow_definition(model, right));
  if (first->kind != OP_STORE || second->kind != OP_STORE) return false;
  const Term *ours = first->children.items, *theirs = second->children.items;
  return model_follow_definition(model, ours[0]) == model_follow_definition(model, theirs[0]) &&
         ours[1] == theirs[1] && ours[2] == theirs[2];
}

static bool equation_holds(Model *model, Term left, Term right) {
  if (term_sort_kind(model->context, left) == KIND_ARRAY && are_same_store(model, left, right))
    return true;
  if (!sort_is_number(term_sort(model->context, left)))
    return model_value(model, left) == model_value(model, right);
  return !rational_compare(model_number(model, left), model_number(model, right));
}

static Term evaluate_equation(Model *model, Term term, const TermInfo *info) {
  if (model->context->algebra &&
      sort_is_number(term_sort(model->context, info->children.items[0])) &&
      has_irrational_operand(model, term))
    return term_signed(TERM_TRUE, !irrational_sign(model, term));
  return term_signed(TERM_TRUE,
                     equation_holds(model, info->children.items[0], info->children.items[1]));
}

static Term evaluate_distinct(Model *model, Term term, const TermInfo *info) {
  (void)term;
  SCOPED Map values = {0};
  EACH (child, info->children)
    if (!map_insert(&values, model_value(model, child))) return TERM_FALSE;
  return TERM_TRUE;
}

static Term evaluate_tester(Model *model, Term term, const TermInfo *info) {
  (void)term;
  return term_tester(model->context, info->symbol, model_value(model, info->children.items[0]));
}

static Term evaluate_read(Model *model, Term term, const TermInfo *info) {
  (void)term;
  Term index = model_value(model, info->children.items[1]);
  return model_read(model, model_value(model, info->children.items[0]), index);
}

/* A whole tower of stores at once: a value for each floor of it would be quadratic. */
static Term evaluate_stores(Model *model, Term array, const TermInfo *info) {
  Context *context = model->context;
  SCOPED Map written = {0};
  SCOPED Cells cells = {0};
  SCOPED Cells below = {0};
  for (; term_kind(context, array) == OP_STORE && !model_knows(model, array);
       array = term_child(context, array, 0)) {
    Term index = model_value(model, term_child(context, array, 1));
    if (map_insert(&written, index))
      PUSH(cells, {index, model_value(model, term_child(context, array, 2))});
  }
  Term background = value_array_cells(context, model_value(model, array), &below);
  EACH (cell, below)
    if (!map_get(&written, cell.index)) PUSH(cells, cell);
  return value_array(context, &model->universe, info->sort, background, &cells);
}

static Term evaluate_constant_array(Model *model, Term term, const TermInfo *info) {
  (void)term;
  return term_constant_array(model->context, info->sort,
                             model_value(model, info->children.items[0]));
}

// clang-format off
const OperatorInfo operator_table[OPERATOR_COUNT] = {
  [OP_TRUE] = {"true", "B", OWNER_LOGIC, IS_VALUE, NULL, evaluate_value},
  [OP_VARIABLE] = {"@", "?", OWNER_LOGIC, 0, NULL, evaluate_unknown},
  [OP_AND] = {"and", "BB*", OWNER_LOGIC, 0, build_and, evaluate_and},
  [OP_EXISTS] = {"exists", "B?*", OWNER_LOGIC, HAS_QUANTIFIER, NULL, evaluate_unknown},
  [OP_EQUAL] = {"=", "BTT", OWNER_LOGIC, 0, build_equation, evaluate_equation},
  [OP_ITE] = {"ite", "TBTT", OWNER_LOGIC, HAS_ITE, build_choice, evaluate_choice},
  [OP_AT_MOST] = {"<=", "BN*", OWNER_ARITHMETIC, 0, build_linear, evaluate_inequality},
  [OP_SUM] = {"+", "NN*", OWNER_ARITHMETIC, IS_VALUE, build_linear, NULL},
  [OP_FLOOR] = {"to_int", "NN*", OWNER_ARITHMETIC, 0, build_linear, NULL},
  [OP_APPLY] = {"@", NULL, OWNER_FUNCTIONS, HAS_FUNCTION | HAS_STRUCTURE, NULL, evaluate_application},
  [OP_NONLINEAR] = {"@", "NN*", OWNER_FUNCTIONS, HAS_NONLINEAR, build_nonlinear, evaluate_nonlinear},
  [OP_ALGEBRAIC] = {"root-obj", "NN*", OWNER_FUNCTIONS, HAS_NONLINEAR, NULL, evaluate_value},
  [OP_ROOT_BOUND] = {"(_ root-%)", "BN*", OWNER_FUNCTIONS, HAS_NONLINEAR, NULL, evaluate_root_bound},
  [OP_DISTINCT] = {"distinct", "BT*", OWNER_FUNCTIONS, 0, build_distinct, evaluate_distinct},
  [OP_CONSTRUCT] = {"@", NULL, OWNER_DATATYPES, IS_VALUE, NULL, evaluate_application},
  [OP_SELECTOR] = {"@", NULL, OWNER_DATATYPES, HAS_SELECTOR, build_selector, evaluate_application},
  [OP_TESTER] = {"(_ is @)", "BD", OWNER_DATATYPES, 0, build_tester, evaluate_tester},
  [OP_READ] = {"select", "EAI", OWNER_ARRAYS, 0, build_read, evaluate_read},
  [OP_STORE] = {"store", "AAIE", OWNER_ARRAYS, 0, build_store, evaluate_stores},
  [OP_CONSTANT_ARRAY] = {"(as const #)", "AE", OWNER_ARRAYS, 0, NULL, evaluate_constant_array},
  [OP_BITS_SUM] = {"bvadd", "TT*", OWNER_BITS, IS_VALUE, build_modular, evaluate_by_folding},
  [OP_BITS_PRODUCT] = {"bvmul", "TTT", OWNER_BITS, 0, build_bits, evaluate_by_folding},
  [OP_BITS_QUOTIENT] = {"bvudiv", "TTT", OWNER_BITS, 0, build_bits, evaluate_by_folding},
  [OP_BITS_REMAINDER] = {"bvurem", "TTT", OWNER_BITS, 0, build_bits, evaluate_by_folding},
  [OP_BITS_AT_MOST] = {"bvule", "BTT", OWNER_BITS, 0, build_bits, evaluate_by_folding},
  [OP_SIGNED_AT_MOST] = {"bvsle", "BTT", OWNER_BITS, 0, build_bits, evaluate_by_folding},
  [OP_TO_INTEGER] = {"ubv_to_int", "NV", OWNER_BITS, HAS_CONVERSION, build_bits, evaluate_by_folding},
  [OP_FROM_INTEGER] = {"(_ int_to_bv %)", "VN", OWNER_BITS, HAS_CONVERSION, build_bits, evaluate_by_folding},
  [OP_BITS_NOT] = {"bvnot", "TT", OWNER_BITS, 0, build_bits, evaluate_by_folding},
  [OP_BITS_AND] = {"bvand", "TTT", OWNER_BITS, 0, build_bits, evaluate_by_folding},
  [OP_BITS_OR] = {"bvor", "TTT", OWNER_BITS, 0, build_bits, evaluate_by_folding},
  [OP_BITS_XOR] = {"bvxor", "TTT", OWNER_BITS, 0, build_bits, evaluate_by_folding},
  [OP_SHIFT_LEFT] = {"bvshl", "TTT", OWNER_BITS, 0, build_bits, evaluate_by_folding},
  [OP_SHIFT_RIGHT] = {"bvlshr", "TTT", OWNER_BITS, 0, build_bits, evaluate_by_folding},
  [OP_SHIFT_SIGNED] = {"bvashr", "TTT", OWNER_BITS, 0, build_bits, evaluate_by_folding},
  [OP_CONCAT] = {"concat", "VVV", OWNER_BITS, 0, build_bits, evaluate_by_folding},
  [OP_EXTRACT] = {"(_ extract %)", "VV", OWNER_BITS, 0, build_bits, evaluate_by_folding},
  [OP_SIGN_EXTEND] = {"(_ sign_extend %)", "VV", OWNER_BITS, 0, build_bits, evaluate_by_folding},
  [OP_ELEMENT] = {"#", "?", OWNER_FUNCTIONS, IS_VALUE, NULL, evaluate_value},
  [OP_TUPLE] = {"tuple", "B?*", OWNER_NONE, 0, NULL, NULL},
  [OP_CALL] = {"call", "B?*", OWNER_NONE, 0, NULL, NULL},
  [OP_LAMBDA] = {"lambda", "AB", OWNER_NONE, 0, NULL, NULL},
  [OP_OPEN_SUM] = {"+", "NN*", OWNER_NONE, 0, NULL, NULL},
};
// clang-format on

/* `*chosen` is the sort that A or T stands for, once one has been met. */
static bool sort_fits(const Context *context, char letter, Sort sort, Sort *chosen) {
  SortKind kind = sort_info(context, sort)->kind;
  if (!*chosen && (letter == 'T' || (letter == 'A' && kind == KIND_ARRAY))) *chosen = sort;
  switch (letter) {
  case 'B': return sort == SORT_BOOL;
  case 'N': return sort_is_number(sort);
  case 'V': return kind == KIND_BITS;
  case 'D': return kind == KIND_DATATYPE;
  case 'I': return *chosen && sort == sort_index(context, *chosen);
  case 'E': return *chosen && sort == sort_element(context, *chosen);
  case '?': return true;
  default: return sort == *chosen;
  }
}

static bool fits_declaration(const Context *context, const TermInfo *info) {
  const SymbolInfo *symbol = symbol_info(context, info->symbol);
  if (symbol->range != info->sort || symbol->domain.count != info->children.count) return false;
  EACH (child, info->children)
    if (term_sort(context, child) != symbol->domain.items[child_index]) return false;
  return true;
}

bool term_is_well_sorted(const Context *context, const TermInfo *info) {
  const char *sorts = operator_of(info)->sorts;
  if (!sorts) return fits_declaration(context, info);
  const char *letter = sorts + 1;
  Sort chosen = *sorts == 'A' ? info->sort : 0;
  EACH (child, info->children) {
    if (!*letter || !sort_fits(context, *letter, term_sort(context, child), &chosen)) return false;
    letter += letter[1] != '*';
  }
  return (!*letter || letter[1] == '*') && sort_fits(context, *sorts, info->sort, &chosen);
}
