/* All the preprocessing of one check, and the way back from its model. */
#pragma once

#include "core/model.h"
#include "solver/prep/term_sets.h"

typedef struct {
  Term formula; /* equisatisfiable with the input, for any values of its Boolean constants */
  Terms macros;
  TermSets *sets;
  bool has_gap; /* it took a step that the journal cannot describe */
} Prepared;

/* `cache` is that of prep/simplify.h. */
Prepared prepare(Context *context, Term formula, Map *cache);
void prepared_release(Prepared *prepared);
/* Turns a model of the prepared formula into one of the input. */
void prepared_restore_model(const Prepared *prepared, Model *model);
