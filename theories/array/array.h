/* Extensional arrays on the egraph.
 *
 * A read passes through a store, up and down, on the assumption that two indices in different
 * classes differ. So a lemma names only indices, as with weak equivalence (Christ and Hoenicke),
 * and the reads in between never reach the SAT solver. Backgrounds are compared by a read at one
 * private index that no store uses; over a small index sort, by reads at every value instead. */
#pragma once

#include "theories/array/runs.h"
#include "theories/lemmas.h"

typedef struct {
  const Map *universe; /* if set, uninterpreted sorts have just these elements */
  Map spare_indices;   /* index sort -> its private index */
  Map witnesses;       /* equation -> an index at which its sides differ, if they do */
  Runs runs;           /* as `arrays_define` last found them */
} Arrays;

void arrays_release(Arrays *arrays);
/* That a store holds its element at its index. */
Equation arrays_written_cell(Egraph *egraph, Node store);
/* One pass of what follows for sure: each store and constant array gets its defining reads. */
void arrays_define(Arrays *arrays, Egraph *egraph, Lemmas *lemmas);
/* One pass of read-over-write. Indices that are to be equal must have been merged. */
void arrays_propagate(Arrays *arrays, Egraph *egraph, Lemmas *lemmas);
/* The lemma that two arrays are equal or differ at their witness. */
Term arrays_extensionality(Arrays *arrays, Context *context, Term left, Term right);
/* Whether this is the private index, which stands for "everywhere else". */
bool arrays_is_spare(const Arrays *arrays, const Context *context, Term index);
