/* A model: values for variables, interpretations for functions, and evaluation.
 *
 * It is total: what was never assigned has its sort's default value. A quantified formula is not
 * evaluated; it is assigned, like a variable. Selectors on the wrong constructor are interpreted
 * like functions. Results are cached until the next change. */
#pragma once

#include "core/rewrite.h"
#include "core/value.h"

typedef struct {
  uint64_t epoch;     /* when it was last evaluated; ASSIGNED never expires */
  Term value;         /* unless it is a number; of an irrational one, once that is known */
  bool is_irrational; /* or made of such; then `number` means nothing. See irrational.h. */
  bool exact;         /* `approximation` is an integer and equals `number` */
  double approximation;
  fmpq number;
} Slot;

/* A function is a finite table with a default, unless `body` defines it over `parameters`. */
typedef struct {
  Symbol symbol;
  Terms entries; /* applications to values */
  Term otherwise, body;
  Terms parameters;
} Interpretation;

typedef struct {
  Context *context;
  VECTOR(Slot *) pages; /* by term, so that slots stay where they are */
  uint64_t epoch;
  Terms assigned;
  VECTOR(Interpretation *) functions;
  Map function_numbers, definitions;
  Map results;        /* entry -> value */
  Term indexed_array; /* the last long array value that was read twice in a row */
  Term last_array;
  Map indexed_cells;
  /* Evaluation knows nothing of these four; see solver/models/templates.h. */
  Map array_functions; /* an array that has no finite value -> the function that gives its cells */
  Terms recursive;     /* pairs of the head and the body of a recursive function */
  Terms lambdas;       /* that those are given; see solver/models/definitions.h */
  Terms witnesses;     /* for the `exists` over them: instances, as core/journal.h writes them */
  Map universe;        /* uninterpreted sort -> number of elements */
} Model;

Model *model_create(Context *context);
void model_destroy(Model *model);
void model_clear(Model *model);

void model_assign(Model *model, Term variable, Term value);
void model_assign_number(Model *model, Term variable, const fmpq *value);
/* For a variable that is in no term yet, so that the cached results stay good. */
void model_extend(Model *model, Term variable, Term value);
/* From now on the variable has whatever value the term has. Definitions must form no cycle. */
void model_define(Model *model, Term variable, Term definition);
Interpretation *model_interpretation(Model *model, Symbol function);
/* `entry` applies a function or selector to values. */
void model_set_entry(Model *model, Term entry, Term value);
/* Drops the cached results; call it after changing an interpretation directly. */
void model_touch(Model *model);
int32_t model_universe_size(const Model *model, Sort sort);

/* Whether some variable has an irrational value. Only the functions here can cope with that. */
bool model_is_irrational(Model *model);
bool model_holds(Model *model, Term formula);
bool model_holds_all(Model *model, const Terms *formulas);
Term model_value(Model *model, Term term);
/* `value_read`, in constant time for a long array that is read often. */
Term model_read(Model *model, Term array, Term index);
/* Valid until the next change. */
const Slot *model_number_slot(Model *model, Term term);
static inline const fmpq *model_number(Model *model, Term term) {
  return &model_number_slot(model, term)->number;
}
/* A term without the function that equals function(arguments) in this model, whatever values the
 * arguments take. For a selector it holds on the wrong constructors only. */
Term model_expand(Model *model, Symbol function, const Term *arguments);

/* For the operators' evaluation: */
/* Whether the term's value is at hand. */
bool model_knows(Model *model, Term term);
/* The definition that the term has, or else itself. */
Term model_follow_definition(Model *model, Term term);
/* The value of a linear form, times its denominator. */
void model_numerator(Model *model, const TermInfo *info, fmpq *sum);
