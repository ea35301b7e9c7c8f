/* Sorts and symbols.
 *
 * A sort is a family applied to argument sorts, and equal sorts have equal handles. A family is
 * itself a sort, applied to its own parameters. Each instance of a datatype has constructors and
 * selectors of its own, so nothing past the reader meets polymorphism. */
#pragma once

#include "core/context.h"

enum { SORT_SIZE_CAP = 1 << 30 };

/* The first two are scalars: their values have no parts. */
typedef enum {
  KIND_BASIC,
  KIND_BITS,
  KIND_ARRAY,
  KIND_DATATYPE,
  KIND_UNINTERPRETED,
  KIND_PARAMETER
} SortKind;

struct SortInfo {
  SortKind kind;
  char *name;
  const char *theory; /* see foreign.h; the name is then printed as it stands */
  Sort family;
  Sorts arguments;
  Symbols constructors;
  Symbol base;      /* a constructor that does not need a value of this sort */
  uint32_t size;    /* the fewest values it can have, up to SORT_SIZE_CAP; 0 until measured */
  uint32_t width;   /* of a bit-vector; else 0 */
  uint32_t depth;   /* of the sort expression */
  bool polymorphic; /* it mentions a parameter */
  bool complete;    /* the next two are known */
  bool infinite;    /* in every model */
  bool open; /* its values hold elements of an uninterpreted sort, whose number a model picks */
};

typedef enum { SYMBOL_FREE, SYMBOL_CONSTRUCTOR, SYMBOL_SELECTOR } SymbolKind;

struct SymbolInfo {
  SymbolKind kind;
  char *name; /* NULL for one that the solver made up */
  Sorts domain;
  Sort range;
  const char *theory; /* see foreign.h; the name is then printed as it stands */
  Term axiom;         /* optional, of such a one */
  bool is_exact;      /* that says all that there is to say */
  Term exact_where;   /* optional, over its variables: there it says all */
  Symbol constructor; /* of a selector */
  Symbol generic;     /* of an instance of a polymorphic symbol: that symbol */
  Symbol instance;    /* of a polymorphic symbol, its newest instance; of that, the one before */
  int32_t weight;     /* of the label of hints */
  int32_t serial;     /* of an input variable: its place among all that the reader has met */
  Term enclosing;     /* of a bound input variable: the one bound just before it, in scope */
};

static inline SortInfo *sort_info(const Context *context, Sort sort) {
  return context->sorts.items[sort];
}
static inline SymbolInfo *symbol_info(const Context *context, Symbol symbol) {
  return context->symbols.items[symbol];
}
static inline bool sort_is_number(Sort sort) { return sort == SORT_INT || sort == SORT_REAL; }
static inline Sort sort_index(const Context *context, Sort array) {
  return sort_info(context, array)->arguments.items[0];
}
static inline Sort sort_element(const Context *context, Sort array) {
  return sort_info(context, array)->arguments.items[1];
}
/* A constructor's selectors follow it in the table. */
static inline Symbol constructor_selector(Symbol constructor, size_t field) {
  return constructor + 1 + (Symbol)field;
}

void sorts_initialize(Context *context);
void sort_forget_newest(Context *context);
void symbol_forget_newest(Context *context);

/* A new family with `arity` fresh parameters, or a new parameter. */
Sort sort_declare(Context *context, SortKind kind, const char *name, size_t arity);
/* An instance of a datatype is usable only after `sorts_complete`. */
Sort sort_apply(Context *context, Sort family, const Sort *arguments);

Sort sort_substitute(Context *context, Sort sort, const Map *parameters);
/* Extends `parameters` so that `pattern` becomes `sort`, if it can. */
bool sort_match(const Context *context, Sort pattern, Sort sort, Map *parameters);
Symbol sort_add_constructor(Context *context, Sort datatype, const char *name, const Sorts *fields,
                            const char *const *selectors);
/* Gives the sorts from `first` on their constructors and sizes. Fails for a datatype without a
 * finite value, with endlessly many instances, or that recurs through an array's index. */
bool sorts_complete(Context *context, Sort first, Text *error);

/* `name` and `domain` may be NULL. */
Symbol symbol_declare(Context *context, const char *name, const Sorts *domain, Sort range);
/* The instance of a polymorphic function, constant, constructor or selector, for which
 * `parameters` gives the sorts. Those that it needs must be complete. */
Symbol symbol_instantiate(Context *context, Symbol symbol, const Map *parameters);
