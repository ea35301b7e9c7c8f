/* The table of terms. Terms are immutable and hash-consed: equal structure, equal handle. A term is
 * younger, and so has a larger handle, than its children. Build them through build.h and linear.h.
 *
 * Variables have names, not indices. A bound variable may be bound by several quantifiers, but
 * never by two that nest, so one assignment can serve a whole branch of the game. */
#pragma once

#include "core/sort.h"

/* Each has a row in operator.c. The order matters in two ways, which `term_is_application` and
 * `shape_is_linear` state.
 */
typedef enum {
  OP_TRUE,
  OP_VARIABLE, /* a declared constant or a bound variable */
  OP_AND,      /* `or` is a negated `and` of negations */
  OP_EXISTS,   /* variables, then the body; `forall` is a negated `exists` */
  OP_EQUAL,
  OP_ITE,       /* never of sort Bool */
  OP_AT_MOST,   /* linear form <= 0 */
  OP_SUM,       /* linear form; a numeral if it has no children */
  OP_FLOOR,     /* floor of a linear form: div, mod, divisible and to_int */
  OP_APPLY,     /* of an uninterpreted function */
  OP_NONLINEAR, /* see nonlinear.h */
  OP_ALGEBRAIC, /* an irrational number; see algebraic.h */
  /* Of t, c0, ..., cn: that c0 + ... + cn * z ^ n has a real root number |symbol|, counted from 1
   * and from below, and that t is at most that; or with a negative symbol, at least. */
  OP_ROOT_BOUND,
  OP_DISTINCT, /* of many terms without bound variables; any other is spelled out in pairs */
  OP_CONSTRUCT,
  OP_SELECTOR,
  OP_TESTER, /* its symbol is the constructor */
  OP_READ,
  OP_STORE,
  OP_CONSTANT_ARRAY,
  OP_BITS_SUM, /* see modular.h; a numeral if it has no children */
  OP_BITS_PRODUCT,
  OP_BITS_QUOTIENT,
  OP_BITS_REMAINDER,
  OP_BITS_AT_MOST,
  OP_SIGNED_AT_MOST,
  OP_TO_INTEGER, /* unsigned */
  OP_FROM_INTEGER,
  OP_BITS_NOT, /* see bits.h */
  OP_BITS_AND,
  OP_BITS_OR,
  OP_BITS_XOR,
  OP_SHIFT_LEFT,
  OP_SHIFT_RIGHT,
  OP_SHIFT_SIGNED,
  OP_CONCAT,
  OP_EXTRACT, /* its `symbol` is the position of its lowest bit */
  OP_SIGN_EXTEND,
  OP_ELEMENT, /* value number `symbol` of an uninterpreted sort */
  /* No formula holds any of these: */
  OP_TUPLE,    /* a list of terms that serves as a key or a hint */
  OP_CALL,     /* of the predicate `symbol` of a Horn system; see solver/horn/system.h */
  OP_LAMBDA,   /* while a term is read; see solver/smtlib/lambdas.h */
  OP_OPEN_SUM, /* likewise; see sums.h there */
  OPERATOR_COUNT
} Operator;

enum {
  /* These hold of a term when they hold of a subterm. */
  HAS_QUANTIFIER = 1U << 0U,
  HAS_ITE = 1U << 1U,
  HAS_THEORY = 1U << 2U, /* anything but arithmetic and Booleans */
  HAS_BOUND = 1U << 3U,  /* a bound variable, in or out of its quantifier */
  HAS_FUNCTION = 1U << 4U,
  HAS_PRIVATE = 1U << 5U, /* a variable that must not leave the theory that made it */
  HAS_NONLINEAR = 1U << 6U,
  HAS_PARAMETER = 1U << 7U, /* a sort that mentions a sort parameter */
  HAS_SELECTOR = 1U << 8U,
  HAS_BITS = 1U << 9U,
  HAS_CONVERSION = 1U << 10U, /* between bit-vectors and integers */
  HAS_STRUCTURE = 1U << 11U,  /* a function, array, datatype or uninterpreted sort */
  INHERITED = (1U << 12U) - 1,
  IS_VALUE = 1U << 12U,    /* a numeral, truth value or element, or constructors over such */
  IS_INTEGRAL = 1U << 13U, /* a linear form whose leaves are all of sort Int */
};

struct TermInfo {
  uint8_t kind;
  uint16_t flags;
  Sort sort;
  Symbol symbol;
  uint32_t hash, depth;

  struct {
    const Term *items;
    size_t count;
  } children;
  /* Of a linear form: a coefficient for each child, the constant, and a positive denominator. */
  const fmpz *numbers;
  Term *free_variables; /* cache for rewrite.h: a count, negative if the list is partial, and the
                           list */
};

static inline const TermInfo *term_info(const Context *context, Term term) {
  return context->terms.items[abs(term)];
}
static inline Operator term_kind(const Context *context, Term term) {
  return (Operator)term_info(context, term)->kind;
}
static inline Sort term_sort(const Context *context, Term term) {
  return term_info(context, term)->sort;
}
static inline SortKind term_sort_kind(const Context *context, Term term) {
  return sort_info(context, term_sort(context, term))->kind;
}
static inline Term term_child(const Context *context, Term term, size_t index) {
  return term_info(context, term)->children.items[index];
}
/* The list belongs to the term. */
static inline Terms term_children(const Context *context, Term term) {
  const TermInfo *info = term_info(context, term);
  return (Terms){(Term *)info->children.items, info->children.count, 0};
}
static inline bool term_has(const Context *context, Term term, unsigned flags) {
  return term_info(context, term)->flags & flags;
}
static inline Term term_body(const Context *context, Term quantifier) {
  return LAST(term_info(context, quantifier)->children);
}
static inline bool term_is_exists(const Context *context, Term formula) {
  return formula > 0 && term_kind(context, formula) == OP_EXISTS;
}
/* Whether its operator is neither logic nor linear arithmetic, and so is the egraph's business. */
static inline bool term_is_application(const Context *context, Term term) {
  return term_kind(context, term) >= OP_APPLY;
}
/* Whether `symbol` is one, and not a number. */
static inline bool shape_has_symbol(const TermInfo *info) {
  return info->symbol && info->kind != OP_ELEMENT && info->kind != OP_EXTRACT &&
         info->kind != OP_ALGEBRAIC && info->kind != OP_ROOT_BOUND;
}
/* Whether it is a sum, floor or atom of linear arithmetic. */
static inline bool shape_is_linear(const TermInfo *info) {
  return info->kind >= OP_AT_MOST && info->kind <= OP_FLOOR;
}
static inline bool term_is_numeral(const Context *context, Term term) {
  return term_kind(context, term) == OP_SUM && !term_info(context, term)->children.count;
}
static inline bool term_is_equivalence(const Context *context, Term term) {
  return term_kind(context, term) == OP_EQUAL &&
         term_sort(context, term_child(context, term, 0)) == SORT_BOOL;
}
static inline SymbolInfo *variable_info(const Context *context, Term variable) {
  return symbol_info(context, term_info(context, variable)->symbol);
}
static inline Term term_signed(Term formula, bool truth) { return truth ? formula : -formula; }

void terms_initialize(Context *context);
void term_forget_newest(Context *context);

/* The term with exactly this shape, unsimplified. `numbers` is NULL unless it is a linear form. */
Term term_intern(Context *context, Operator kind, Sort sort, Symbol symbol, const Term *children,
                 size_t count, const fmpz *numbers);
/* The flags that follow from an operator and its children. */
unsigned term_derive_flags(const Context *context, const TermInfo *info);
/* A new variable. `flags` is 0 for a constant, else HAS_BOUND or HAS_PRIVATE; `name` may be NULL.
 */
Term term_variable(Context *context, const char *name, Sort sort, unsigned flags);
Term term_tuple(Context *context, Symbol label, const Terms *items);
/* Appends the variables that a quantifier binds. */
void term_bound_variables(const Context *context, Term quantifier, Terms *variables);
/* Appends the variables of the run of `exists` that a formula starts with, and returns the rest. */
Term term_open_run(const Context *context, Term formula, Terms *variables);
/* Whether two terms differ in nothing but their children. */
bool term_same_operator(const TermInfo *first, const TermInfo *second);
