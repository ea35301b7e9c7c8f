/* The calls that take terms apart. They show a normal form as the operators that SMT-LIB has. */
#include "core/bits.h"
#include "core/modular.h"
#include "core/print.h"
#include "solver/library/call.h"
#include "solver/smtlib/operators.h"

static sente_kind kind_of(const Context *context, Term term) {
  const TermInfo *info = term_info(context, term);
  if (info->kind == OP_EXISTS) return term > 0 ? SENTE_EXISTS : SENTE_FORALL;
  if (info->kind == OP_VARIABLE && term > 0) return SENTE_CONSTANT;
  bool is_atomic =
      info->kind == OP_ALGEBRAIC ||
      (!info->children.count && info->kind != OP_CONSTRUCT && info->kind != OP_VARIABLE);
  return is_atomic ? SENTE_VALUE : SENTE_APPLICATION;
}

static Term read_kind(Call *call) { return (Term)kind_of(context_of(call), call->term); }

sente_kind sente_kind_of(sente_solver *solver, sente_term term) {
  return (sente_kind)call_perform(&(Call){.solver = solver, .work = read_kind}, &term, 0, NULL);
}

static Term write_sort(Call *call) {
  print_sort(context_of(call), &call->solver->text, term_sort(context_of(call), call->term));
  return TERM_TRUE;
}

const char *sente_sort_of(sente_solver *solver, sente_term term) {
  return call_for_text(&(Call){.solver = solver, .work = write_sort}, &term);
}

static const char *open_sum(Context *context, const TermInfo *info, Terms *children) {
  RATIONAL(factor);
  size_t count = info->children.count;
  bool is_product = count == 1 && fmpz_is_zero(info->numbers + 1);
  for (size_t i = 0; i <= count; i++) {
    fmpq_set_fmpz_frac(factor, info->numbers + i, info->numbers + count + 1);
    if (is_product && fmpq_is_one(factor)) APPEND(*children, info->children);
    else if (is_product)
      APPEND(*children, *TERMS(term_number(context, factor, info->sort), info->children.items[0]));
    if (is_product) return fmpq_is_one(factor) ? "to_real" : "*";
    if (i < count)
      PUSH(*children, term_scale(context, info->children.items[i], factor, info->sort));
    else if (!fmpq_is_zero(factor)) PUSH(*children, term_number(context, factor, info->sort));
  }
  return "+";
}

static const char *open_bits_sum(Context *context, const TermInfo *info, Terms *children) {
  size_t count = info->children.count, width = sort_info(context, info->sort)->width;
  bool is_product = count == 1 && fmpz_is_zero(info->numbers + 1);
  EACH (leaf, info->children) {
    Term factor = bits_numeral(context, info->numbers + leaf_index, width);
    if (is_product) APPEND(*children, *TERMS(factor, leaf));
    else PUSH(*children, bits_multiply(context, factor, leaf));
  }
  if (!fmpz_is_zero(info->numbers + count))
    PUSH(*children, bits_numeral(context, info->numbers + count, width));
  return is_product ? "bvmul" : "bvadd";
}

static const char *open_bound(Context *context, Term literal, Terms *children) {
  LINEAR(row);
  LINEAR(left);
  LINEAR(right);
  Sort sort = term_has(context, literal, IS_INTEGRAL) ? SORT_INT : SORT_REAL;
  row = linear_of_literal(context, literal);
  linear_sides(&row, &left, &right);
  PUSH(*children, term_sum(context, &left, sort));
  PUSH(*children, term_sum(context, &right, sort));
  return row.strict ? "<" : "<=";
}

static const char *open_floor(Context *context, Term floor, Terms *children) {
  LINEAR(form);
  RATIONAL(divisor);
  bool is_integral = term_has(context, floor, IS_INTEGRAL);
  form = linear_inside(context, floor);
  fmpz_one(&divisor->num);
  if (is_integral) fmpz_swap(&divisor->num, &form.denominator);
  PUSH(*children, term_sum(context, &form, is_integral ? SORT_INT : SORT_REAL));
  if (is_integral) PUSH(*children, term_number(context, divisor, SORT_INT));
  return is_integral ? "div" : "to_int";
}

/* NULL if the head is the operator's own. */
static const char *open_application(Context *context, Term term, Terms *children) {
  const TermInfo *info = term_info(context, term);
  if (info->kind == OP_AT_MOST) return open_bound(context, term, children);
  if (info->kind == OP_SUM) return open_sum(context, info, children);
  if (info->kind == OP_FLOOR) return open_floor(context, term, children);
  if (info->kind == OP_BITS_SUM) return open_bits_sum(context, info, children);
  if (term < 0 && info->kind != OP_AND) {
    PUSH(*children, -term);
    return "not";
  }
  EACH (child, info->children) PUSH(*children, term_signed(child, term > 0));
  if (info->kind == OP_AND) return term > 0 ? "and" : "or";
  if (info->kind != OP_APPLY || info->symbol > SYMBOL_DIVIDE_ZERO) return NULL;
  PUSH(*children, term_small_number(context, 0, info->sort));
  return info->symbol == SYMBOL_DIV_ZERO ? "div" : info->symbol == SYMBOL_MOD_ZERO ? "mod" : "/";
}

static Term take_apart(Call *call) {
  Context *context = context_of(call);
  if (kind_of(context, call->term) != SENTE_APPLICATION)
    return refuse(call, "this term is no application");
  const char *head = open_application(context, call->term, &call->list);
  if (call->lists) return TERM_TRUE;
  if (head) text_add(&call->solver->text, head);
  else print_operator(context, &call->solver->text, call->term);
  return TERM_TRUE;
}

const char *sente_head(sente_solver *solver, sente_term term) {
  return call_for_text(&(Call){.solver = solver, .work = take_apart}, &term);
}

bool sente_children(sente_solver *solver, sente_term term, size_t *count,
                    const sente_term **children) {
  return call_for_list(&(Call){.solver = solver, .work = take_apart}, &term, count, children);
}

static Term open_quantifier(Call *call) {
  Context *context = context_of(call);
  if (term_kind(context, call->term) != OP_EXISTS)
    return refuse(call, "this term is no quantifier");
  term_bound_variables(context, call->term, &call->list);
  EACH_PLACE (variable, call->list)
    *variable = term_variable(context, NULL, term_sort(context, *variable), 0);
  return term_signed(term_instantiate(context, abs(call->term), call->list.items), call->term > 0);
}

sente_term sente_open(sente_solver *solver, sente_term quantifier, size_t *count,
                      const sente_term **constants) {
  Call call = {.solver = solver, .work = open_quantifier, .exports = true};
  return call_for_list(&call, &quantifier, count, constants) ? call.handle : SENTE_NO_TERM;
}

static Term list_constants(Call *call) {
  term_constants(context_of(call), TERMS(call->term), &call->list);
  return TERM_TRUE;
}

bool sente_constants(sente_solver *solver, sente_term term, size_t *count,
                     const sente_term **constants) {
  return call_for_list(&(Call){.solver = solver, .work = list_constants}, &term, count, constants);
}

static Term substitute(Call *call) {
  Context *context = context_of(call);
  SCOPED Map replacements = {0};
  for (size_t i = 0; i < call->list.count; i += 2) {
    Term constant = call->list.items[i], value = call->list.items[i + 1];
    if (kind_of(context, constant) != SENTE_CONSTANT || map_get(&replacements, constant))
      return refuse(call, "a substitution replaces constants, each once");
    value = coerce(context, value, term_sort(context, constant), "this substitution",
                   &session_of(call)->error);
    if (!value) return 0;
    /* It may hold a quantifier of the term itself, which must not come to nest in itself. */
    SCOPED Map renaming = {0};
    map_set(&replacements, constant, term_substitute_apart(context, value, &renaming));
  }
  return term_replace(context, call->term, &replacements);
}

sente_term sente_substitute(sente_solver *solver, sente_term term, size_t count,
                            const sente_term *pairs) {
  return call_for_term(&(Call){.solver = solver, .work = substitute}, &term, 2 * count, pairs);
}
