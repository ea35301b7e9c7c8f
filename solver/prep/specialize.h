/* Writes a model into a term: what is left speaks of the `own` variables and of values only.
 * Functions, arrays and wrong-constructor selectors at unknown arguments become `ite` tables. */
#pragma once

#include "core/model.h"

typedef struct {
  Model *model;
  const Map *own; /* if NULL, all bound variables stay, and it rewrites inside quantifiers too */
  const Terms *indices; /* optional: values at which the problem reads arrays */
  Map done;
  Terms preferences; /* one formula for each unknown argument: it is a point that the problem talks
                        of */
} Specializer;

void specializer_release(Specializer *specializer);
Term specialize(Specializer *specializer, Term term);
