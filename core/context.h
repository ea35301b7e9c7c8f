/* What all parts of one solver share: its sorts, symbols and terms, options, counters and budget.
 * Contexts share nothing with each other. Handles are indices from 1; 0 means "none". */
#pragma once

#include "core/budget.h"
#include "core/map.h"
#include "core/number.h"

/* Handles are enumerations, so that the compiler refuses one kind for another; only the built-in
 * ones have names. A negative member makes each of them a signed 32-bit integer. */
typedef enum { SORT_INVALID = -1, SORT_BOOL = 1, SORT_INT, SORT_REAL, SORT_ARRAY_FAMILY } Sort;
/* SMT-LIB leaves division by zero open, so it is one uninterpreted function for each operator. */
typedef enum {
  SYMBOL_INVALID = -1,
  SYMBOL_DIV_ZERO = 1,
  SYMBOL_MOD_ZERO,
  SYMBOL_DIVIDE_ZERO,
  SYMBOL_PRODUCT, /* these five name the operators of nonlinear.h */
  SYMBOL_DIV,
  SYMBOL_MOD,
  SYMBOL_DIVIDE,
  SYMBOL_POWER
} Symbol;
/* A formula's negation is its handle with the other sign. */
typedef enum { TERM_FALSE = -1, TERM_TRUE = 1 } Term;
typedef Integers Sorts;
typedef Integers Symbols;
typedef Integers Terms;

typedef struct SortInfo SortInfo;
typedef struct SymbolInfo SymbolInfo;
typedef struct TermInfo TermInfo;
typedef struct Journal Journal;
typedef struct Algebra Algebra;

typedef struct {
  VECTOR(SortInfo *) sorts;
  VECTOR(SymbolInfo *) symbols;
  VECTOR(TermInfo *) terms;
  /* Open addressing. The hashes lie here too, so that a search reads no term but the right one. */
  struct Bucket {
    uint32_t hash;
    Term term;
  } * buckets;
  size_t bucket_count;
  Map hints;        /* see hints.h */
  Map bit_sorts;    /* width -> sort; see bits.c */
  bool has_foreign; /* see foreign.h */
  Algebra *algebra; /* NULL until an irrational number may arise; see algebraic.h */
  Journal *journal; /* NULL unless a certificate is wanted; see journal.h */
  unsigned
      lane; /* which of several threads on one problem this is; odd ones favour other methods */
  uint32_t nesting_limit;                         /* that the stack has room for; see stack.h */
  void (*comment)(void *state, const char *line); /* optional: gets the lines of trace.h */
  void *comment_state;
  Options options;
  Statistics statistics;
  Budget budget;
} Context;

/* How many terms and symbols a context held at some moment. */
typedef struct {
  size_t terms, symbols;
} Watermark;

Context *context_create(void);
/* A context in which every handle means the same. Its budget is a copy too, but reports nothing. */
Context *context_clone(const Context *context);
/* Exchanges the sorts, symbols, terms and hints of two contexts. */
void context_swap_tables(Context *first, Context *second);
void context_destroy(Context *context);
Watermark context_watermark(const Context *context);
/* Forgets what was made since `mark`, apart from the symbols of datatypes. The caller has dropped
 * every handle to it. */
void context_shrink(Context *context, Watermark mark);

static inline bool out_of_budget(Context *context) { return budget_spent(&context->budget); }
