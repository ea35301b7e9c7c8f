/* A player's search in pure arithmetic: values for its own variables, at fixed values of the rest.
 *
 * It is lemmas on demand around a moving point. After each SAT model, only the chosen atoms that
 * are needed and false at the point go to the theory, which moves the point; so theory problems
 * stay tiny. Atoms over outer variables are assumptions, and each lemma says in such atoms why it
 * holds, so it stays valid when the outer values change. Formulas must have passed through
 * prep/lower.h. */
#pragma once

#include "core/model.h"

typedef struct Search Search;

/* `own` must outlive it. If it is NULL, every variable is the player's own. With an `order`
 * other than 0 the atoms are polynomials over the reals, and coverings in that order of the
 * variables take the place of the moving point. */
Search *search_create(Context *context, const Map *own, int order);
void search_destroy(Search *search);
void search_assert(Search *search, Term formula);
/* VERDICT_SAT assigns the own variables, and a claimed truth to each quantifier, so that formulas
 * and assumptions hold in `model`. VERDICT_UNSAT appends to `core` assumptions and outer literals,
 * true in the model, under which there is no solution. */
Verdict search_solve(Search *search, Model *model, const Terms *assumptions, Terms *core);
