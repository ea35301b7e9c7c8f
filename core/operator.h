/* The table of operators: all that the core knows of one stands in its row. */
#pragma once

#include "core/model.h"

/* Who gives it its meaning in a search. */
typedef enum {
  OWNER_LOGIC,
  OWNER_ARITHMETIC,
  OWNER_BITS,
  OWNER_FUNCTIONS,
  OWNER_DATATYPES,
  OWNER_ARRAYS,
  OWNER_NONE
} Owner;

typedef struct {
  /* As SMT-LIB writes it before its arguments, with @ for the term's symbol, # for its sort,
   * and % for its indices. */
  const char *name;
  /* The sort of the result and then those of the arguments: B is Bool, N a number, V a bit-vector,
   * D a datatype, A an array, I and E its index and element, T one sort throughout, and ? any. A
   * star repeats the last any number of times. NULL if the symbol's declaration gives them. */
  const char *sorts;
  Owner owner;
  unsigned flags; /* that its terms have by themselves; IS_VALUE if the children are values */
  /* It over other children, simplified. NULL if there is nothing to simplify. */
  Term (*build)(Context *context, const TermInfo *like, const Terms *children);
  /* NULL if it has no value, or is a linear form, which the model computes in place. */
  Term (*evaluate)(Model *model, Term term, const TermInfo *info);
} OperatorInfo;

extern const OperatorInfo operator_table[OPERATOR_COUNT];

static inline const OperatorInfo *operator_of(const TermInfo *info) {
  assert(operator_table[info->kind].name);
  return &operator_table[info->kind];
}
bool term_is_well_sorted(const Context *context, const TermInfo *info);
